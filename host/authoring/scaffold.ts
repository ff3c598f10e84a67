// Writes a new plugin from the templates in dist/templates/.
import {
  cpSync,
  existsSync,
  globSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { didYouMean } from '../../sdk/internal/suggest.ts';
import { causeOf, SmError } from '../errors.ts';
import { isSymlink, relativePath } from '../files/confine.ts';
import { buildInfo, distPath, PACKAGE_ROOT } from '../package-info.ts';
import { isPluginId } from '../plugins/lock-file.ts';
import type { ExtensionKind } from '../runtime/plugin.ts';
import { HOST_RULE_IDS } from '../runtime/rule-ids.ts';

/** For each kind: what its template does, and the command that shows it at work. */
const KINDS: Record<ExtensionKind, { description: string; usage: string }> = {
  provider: { description: 'Takes the files in playbooks/PLUGIN_ID/ as playbooks', usage: 'sm scan && sm list' },
  extractor: { description: 'Links a file to the one that it names after `see:`', usage: 'sm scan && sm graph' },
  rule: { description: 'Reports a TODO that was left in a file', usage: 'sm scan' },
  formatter: { description: 'Lists each node with what it links to', usage: 'sm scan && sm graph --format PLUGIN_ID' },
  action: {
    description: 'Counts the words of a node',
    usage: 'sm scan && sm job submit PLUGIN_ID/PLUGIN_ID --all --run',
  },
  hook: { description: 'Warns when a scan finds more issues than the one before', usage: 'sm scan' },
};

const LONGEST_ID = 64;
/** Holds the SDK's types and the manifest's schema for an editor, where the package is not installed. */
const EDITOR_FOLDER = '.sm-sdk';

export function checkKind(kind: string): asserts kind is ExtensionKind {
  if (Object.hasOwn(KINDS, kind)) return;
  const kinds = Object.keys(KINDS);
  throw new SmError('usage', `--kind must be one of ${kinds.join(', ')}.`, { fix: didYouMean(kind, kinds) });
}

export function checkNewId(id: string, kind: ExtensionKind): void {
  if (!isPluginId(id) || id.length > LONGEST_ID) {
    throw new SmError('invalid-id', `\`${id}\` cannot be a plugin's id.`, {
      fix: `Use lower-case words joined by hyphens, such as house-style, up to ${LONGEST_ID} characters.`,
    });
  }
  if (kind === 'rule' && HOST_RULE_IDS.has(id))
    throw new SmError('id-taken', `The rule id \`${id}\` belongs to sm itself.`, { fix: 'Choose another id.' });
}

/** Returns the files that an author will edit. */
export function scaffold(dir: string, id: string, kind: ExtensionKind): string[] {
  if (existsSync(dir) || isSymlink(dir))
    throw new SmError('already-exists', `${dir} already exists.`, { fix: 'Choose another id, or another --dir.' });
  const { description, usage } = KINDS[kind];
  const installed = installedPackage(dir);
  const schemas = installed ? relativePath(dir, join(installed, 'spec', 'schemas')) : `./${EDITOR_FOLDER}/schemas`;
  const fill = (text: string) =>
    text
      .replaceAll('PLUGIN_USAGE', usage)
      .replaceAll('PLUGIN_DESCRIPTION', description)
      .replaceAll('PLUGIN_KIND', kind)
      .replaceAll('PLUGIN_ID', id);
  const files = {
    'plugin.json': toJson({
      $schema: `${schemas}/plugin.schema.json`,
      id,
      version: '0.1.0',
      specCompat: '^1.0.0',
      description: fill(description),
      extensions: [`${kind}.ts`],
      ...(kind === 'hook' && { storage: { mode: 'kv' } }),
    }),
    ...readTemplates(kind, fill),
    'README.md': fill(readFileSync(distPath('templates', 'README.md'), 'utf8')),
    'package.json': toJson({ name: `skill-map-plugin-${id}`, private: true, type: 'module' }),
    'tsconfig.json': toJson(typeScriptSettings(installed === undefined)),
    '.gitignore': `node_modules/\n${EDITOR_FOLDER}/\n*.tgz\n`,
  };
  try {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), text, { flag: 'wx' });
    }
    if (!installed) copyForEditor(join(dir, EDITOR_FOLDER));
  } catch (error) {
    if (existsSync(dir)) rmSync(dir, { recursive: true });
    throw new SmError('unwritable-file', `${dir} cannot be written: ${causeOf(error)}`);
  }
  return Object.keys(files);
}

function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function readTemplates(kind: ExtensionKind, fill: (text: string) => string): Record<string, string> {
  const folder = distPath('templates', kind);
  const paths = globSync('**/*', { cwd: folder }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, fill(readFileSync(join(folder, path), 'utf8'))]));
}

function installedPackage(dir: string): string | undefined {
  const { name } = buildInfo();
  const folders = createRequire(join(dir, 'plugin.json')).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => existsSync(join(folder, 'spec', 'schemas')));
}

function typeScriptSettings(usesCopy: boolean): object {
  const types = `./${EDITOR_FOLDER}/types/sdk`;
  const paths = {
    'skill-map-host/sdk': [`${types}/index.d.ts`],
    'skill-map-host/testkit': [`${types}/testkit/index.d.ts`],
  };
  return {
    compilerOptions: {
      target: 'es2024',
      module: 'nodenext',
      strict: true,
      noEmit: true,
      allowImportingTsExtensions: true,
      erasableSyntaxOnly: true,
      verbatimModuleSyntax: true,
      ...(usesCopy && { paths }),
    },
    // Tests import node:test, whose types are a package of their own.
    exclude: ['**/*.test.ts', 'node_modules'],
  };
}

function copyForEditor(folder: string): void {
  for (const part of readdirSync(distPath('types')).filter((name) => name !== 'host'))
    cpSync(distPath('types', part), join(folder, 'types', part), { recursive: true });
  for (const file of ['plugin.schema.json', 'common.schema.json'])
    cpSync(join(PACKAGE_ROOT, 'spec', 'schemas', file), join(folder, 'schemas', file));
}
