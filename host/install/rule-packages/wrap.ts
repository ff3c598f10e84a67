// Makes a plugin of rule packages: the family's adapter and all that they need, in one module, with their notices.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import satisfies from 'semver/functions/satisfies.js';
import { isRecord, valueAt } from '../../../sdk/internal/values.ts';
import type { PluginManifest } from '../../../spec/index.ts';
import { NOTICES_FILE, noticesFor } from '../../authoring/notices.ts';
import { librariesIn, standaloneModule } from '../../authoring/standalone-module.ts';
import { explainBuildFailure } from '../../plugins/compile/bundle.ts';
import { MANIFEST_FILE } from '../../plugins/discover.ts';
import { readPluginFile } from '../../plugins/plugin-files.ts';
import { describeDiagnostic } from '../../runtime/plugin.ts';
import { installFailure } from '../failures.ts';
import type { FetchRequest } from '../sources/source.ts';
import { adapterSource, familyOfTool, isEngine } from './families.ts';
import type { Member, RuleSet } from './members.ts';
import { fetchTree, resolveTree, type Tree } from './tree.ts';

export interface Wrapped {
  /** The plugin's folder. */
  dir: string;
  tree: Tree;
}

/** With `locked`, exactly those dependencies are fetched. */
export async function wrapRuleSet(set: RuleSet, id: string, outer: FetchRequest, locked?: Tree): Promise<Wrapped> {
  const request = { ...outer, staging: mkdtempSync(join(outer.staging, 'rules-')) };
  const source = join(request.staging, 'source');
  mkdirSync(source);
  const tree = await fetchTree(locked ?? (await resolveTree(dependenciesOf(set), request)), source, request);
  for (const { name, dir, type } of set.members.filter(({ type }) => type !== 'npm')) {
    if (type === 'folder') undoCheckoutLineEnds(dir);
    cpSync(dir, join(source, 'node_modules', name), { recursive: true });
  }
  writeFileSync(join(source, 'adapter.js'), adapterSource(set.family));
  writeFileSync(join(source, 'rules.js'), entryFor(set));

  const { code, ending, inputs } = await standaloneModule(source, 'rules.js', { asNode: true }).catch(
    (error: unknown) => {
      const causes = explainBuildFailure(error, 'rules.js').slice(0, 3).map(describeDiagnostic);
      throw cannotWork(causes.join('\n'));
    },
  );
  const manifest: PluginManifest = {
    id,
    version: set.members[0].version,
    specCompat: '^1.0.0',
    description: set.members.map(({ name, version }) => `${name} ${version}`).join(', '),
    extensions: [`rules${ending}`],
  };
  const dir = join(request.staging, 'plugin');
  mkdirSync(dir);
  writeFileSync(join(dir, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(join(dir, `rules${ending}`), code);
  writeFileSync(join(dir, NOTICES_FILE), noticesFor(librariesIn(source, [...inputs.keys()])).replaceAll('\r', ''));
  return { dir, tree };
}

/** In our staged copy, so that every teammate's checkout of a folder makes the bundle that was locked. */
function undoCheckoutLineEnds(dir: string): void {
  for (const entry of readdirSync(dir, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (!entry.isFile()) continue;
    const bytes = readPluginFile(path);
    // The copy is read-only if the original is.
    rmSync(path);
    writeFileSync(path, bytes);
  }
}

/** An HTTP client fails on one of these as it loads, before it could be refused a request. */
const LACKS_HTTP_GLOBAL =
  /\b(ReadableStream|Request|Response|Headers|FormData|XMLHttpRequest|WebSocket) is not defined/;

export function cannotWork(why: string, advice?: string) {
  const fix = LACKS_HTTP_GLOBAL.test(why) ? 'HTTP clients need that global, and no rule may use the network.' : advice;
  return installFailure('cannot-work', `it cannot work in the sandbox: ${why}`, fix);
}

function dependenciesOf({ family, members }: RuleSet): Record<string, string> {
  const unfit = members.find(
    ({ name, version }) => isEngine(family, name) && !satisfies(version, family.engine[name] ?? ''),
  );
  if (unfit)
    throw cannotWork(`sm's adapter needs ${unfit.name} ${family.engine[unfit.name]}, and this is ${unfit.version}`);
  const listed = ({ npmManifest }: Member, key: string) =>
    Object.entries(isRecord(npmManifest[key]) ? npmManifest[key] : {}).map(
      ([name, range]) => [name, String(range)] as const,
    );
  const peers = members.flatMap((member) =>
    listed(member, 'peerDependencies').filter(
      ([name]) => !familyOfTool(name) && !valueAt(member.npmManifest, ['peerDependenciesMeta', name, 'optional']),
    ),
  );
  const own = members.flatMap((member) =>
    member.type === 'npm' ? [[member.name, member.version] as const] : listed(member, 'dependencies'),
  );
  return { ...Object.fromEntries(peers), ...family.engine, ...Object.fromEntries(own) };
}

function entryFor({ family, members }: RuleSet): string {
  const held = members.filter(({ name }) => !isEngine(family, name));
  const homepages = held.map(({ name, npmManifest: { homepage } }) => [
    name,
    typeof homepage === 'string' ? homepage : undefined,
  ]);
  const facts = {
    version: members[0].version,
    named: members.map(({ name }) => name),
    homepages: Object.fromEntries(homepages),
  };
  return [
    "import { createRule } from './adapter.js';",
    ...held.map(({ name }, index) => `import * as package${index} from ${JSON.stringify(name)};`),
    `const packages = [${held.map(({ name }, index) => `{ name: ${JSON.stringify(name)}, exports: package${index} }`)}];`,
    `export default createRule({ ...${JSON.stringify(facts)}, packages });`,
  ].join('\n');
}
