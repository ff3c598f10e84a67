// Makes an npm tarball that needs nothing else. Only what the plugin names or its `fs` can read goes in.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import valid from 'semver/functions/valid.js';
import { createSync, WriteEntry } from 'tar';
import { isRecord } from '../../sdk/internal/values.ts';
import type { PluginManifest } from '../../spec/index.ts';
import { causeOf, SmError } from '../errors.ts';
import { realPathInside, relativePath } from '../files/confine.ts';
import { readJsonFile } from '../files/json-file.ts';
import { bundleExtensions } from '../plugins/compile/bundle.ts';
import { Describer } from '../plugins/compile/describe.ts';
import { packageOf } from '../plugins/compile/embedded-files.ts';
import { trialCaller } from '../plugins/compile/trial-call.ts';
import { MANIFEST_FILE } from '../plugins/discover.ts';
import { readManifest } from '../plugins/manifest.ts';
import { checkPackageSize } from '../plugins/plugin-files.ts';
import { type Diagnostic, describeDiagnostic } from '../runtime/plugin.ts';
import type { SandboxPool } from '../sandbox/pool.ts';
import { NOTICES_FILE, noticesFor } from './notices.ts';
import { librariesIn, standaloneModule } from './standalone-module.ts';

export interface Package {
  name: string;
  version: string;
  /** As npm names a tarball. */
  fileName: string;
  files: string[];
  /** The plugin's own data files, which go inside a module that uses `fs`. */
  embedded: string[];
  tarball: Buffer;
}

const DOCUMENTS = /^(readme|licen[sc]e|changelog|notice|third-party-notices)(\.(md|txt))?$/i;
const NPM_NAME = /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][a-z0-9._-]*$/;
const DESCRIPTIVE_FIELDS = ['description', 'license', 'author', 'homepage', 'repository', 'bugs', 'funding'];
/** npm's own date for every entry, so that the same source gives the same bytes. */
const ENTRY_TIME = new Date('1985-10-26T08:15:00Z');

export async function packPlugin(dir: string, pool: SandboxPool): Promise<Package> {
  const { manifest, diagnostics } = readManifest(dir);
  if (!manifest || diagnostics.length > 0) throw cannotPack(diagnostics);
  const npmManifest = npmManifestFor(dir, manifest);
  const {
    bundles,
    inputs,
    diagnostics: unbundled,
  } = await bundleExtensions(dir, manifest.extensions, { boundary: parse(dir).root });
  if (unbundled.length > 0) throw cannotPack(unbundled);
  const libraries = librariesIn(dir, Object.keys(inputs));

  // Only the modules know which schemas and prompts they name. They load with no permission at all.
  const isolate = `pack:${manifest.id}`;
  const describer = new Describer(
    dir,
    manifest,
    trialCaller((call) => pool.call('shared', call), isolate),
  );
  await describer.describe(bundles);
  if (describer.diagnostics.length > 0) throw cannotPack(describer.diagnostics);

  const files = new Map<string, string | Buffer>();
  for (const path of [...describer.resources, ...readdirSync(dir).filter((name) => DOCUMENTS.test(name))])
    if (existsSync(join(dir, path))) files.set(relativePath(dir, join(dir, path)), readOwnFile(dir, path));
  const extensions: string[] = [];
  const embedded = new Set<string>();
  for (const { file } of bundles) {
    const { code, ending, dataFiles } = await standaloneModule(dir, file, { boundary: parse(dir).root });
    for (const path of dataFiles.filter((data) => !packageOf(data))) embedded.add(path);
    const packed = file.replace(/(\.\w+)?$/, ending);
    if (files.has(packed))
      throw new SmError('pack-failed', `Two extensions would become ${packed}.`, { fix: 'Rename one.' });
    files.set(packed, code);
    extensions.push(packed);
  }
  if (libraries.length > 0)
    files.set(NOTICES_FILE, [files.get(NOTICES_FILE), noticesFor(libraries)].filter(Boolean).join('\n'));
  // `$schema` is a path on the author's machine.
  files.set(MANIFEST_FILE, `${JSON.stringify({ ...manifest, $schema: undefined, extensions }, null, 2)}\n`);
  files.set('package.json', `${JSON.stringify(npmManifest, null, 2)}\n`);
  checkPackageSize(
    files.values().reduce((bytes, content) => bytes + Buffer.byteLength(content), 0),
    files.size,
  );

  const { name, version } = npmManifest;
  const fileName = `${name.replace('@', '').replace('/', '-')}-${version}.tgz`;
  return { name, version, fileName, files: [...files.keys()].sort(), embedded: [...embedded], tarball: archive(files) };
}

function cannotPack(diagnostics: Diagnostic[]): SmError {
  const lines = diagnostics.map((diagnostic) => {
    const fix = diagnostic.code === 'dependency-missing' ? 'Install it with npm first.' : diagnostic.fix;
    return `${describeDiagnostic(diagnostic)}. ${fix}`;
  });
  return new SmError('pack-failed', ['The plugin cannot be packed:', ...lines].join('\n'));
}

function readOwnFile(dir: string, path: string): Buffer {
  try {
    return readFileSync(realPathInside(dir, path));
  } catch (error) {
    throw new SmError('pack-failed', `${path} cannot be packed: ${causeOf(error)}`);
  }
}

/** The author's package.json gives the name and what describes the package. Scripts and dependencies stay behind. */
function npmManifestFor(dir: string, manifest: PluginManifest) {
  const written = readJsonFile(join(dir, 'package.json'), 'package.json')?.value;
  const own = isRecord(written) ? written : {};
  const { name = `skill-map-plugin-${manifest.id}` } = own;
  if (typeof name !== 'string' || !NPM_NAME.test(name))
    throw new SmError('pack-failed', 'package.json: `name` is not a name that npm accepts.', {
      fix: 'Use lower case.',
    });
  const version = valid(manifest.version);
  if (!version) {
    throw new SmError('pack-failed', `${MANIFEST_FILE}: npm does not accept the version \`${manifest.version}\`.`, {
      fix: 'Use three numbers, such as 1.0.0.',
    });
  }
  const fields: Record<string, unknown> = { ...own, ...manifest };
  const keywords = ['skill-map-plugin', ...(manifest.tags ?? []), ...(Array.isArray(own.keywords) ? own.keywords : [])];
  return {
    name,
    version,
    ...Object.fromEntries(DESCRIPTIVE_FIELDS.map((key) => [key, fields[key]])),
    keywords: [...new Set(keywords)],
    type: 'module',
  };
}

function archive(files: Map<string, string | Buffer>): Buffer {
  const entries = [...files.keys()]
    .sort()
    .map((path) => new WriteEntry({ path: `package/${path}`, mode: 0o644, mtime: ENTRY_TIME }, files.get(path)));
  return Buffer.concat([...createSync({ gzip: true, portable: true }, entries)]);
}
