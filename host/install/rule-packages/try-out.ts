// Runs newly wrapped rules on a small file, so that a package which needs what the sandbox lacks says so now.

import { parseDocument } from '../../../sdk/internal/parse/document.ts';
import type { PluginManifest } from '../../../spec/index.ts';
import { ProjectFiles } from '../../files/project-files.ts';
import type { CompiledPlugin } from '../../plugins/compile/cache.ts';
import type { LockEntry } from '../../plugins/lock-file.ts';
import type { Project } from '../../project/project.ts';
import type { PluginEnvironment } from '../../runtime/environment.ts';
import { isolateName, type Plugin } from '../../runtime/plugin.ts';
import { PluginRun } from '../../runtime/run.ts';
import { PLUGIN_ROOT, SANDBOX_NOTE } from '../../sandbox/guest-protocol.ts';
import { FileChecks, type FileSubject } from '../../scan/file-rules/check.ts';
import type { FileRule } from '../../scan/file-rules/setup.ts';
import { sizeOf } from '../../scan/node-facts.ts';
import { cannotWork } from './wrap.ts';

const NEIGHBOUR = 'neighbouring-file';
const SAMPLE = `# A sample

It has [a link](${NEIGHBOUR}.md), ![an image](${NEIGHBOUR}.png) and [an address](https://example.invalid/page).

- An item with \`code\`
`;

export async function tryOut(
  { dir, manifest, entry }: { dir: string; manifest: PluginManifest; entry: LockEntry },
  compiled: CompiledPlugin,
  project: Project,
): Promise<void> {
  const { id } = manifest;
  const state = { source: 'project', status: 'enabled', statusReason: null, grant: 'not-needed' } as const;
  const plugin: Plugin = {
    id,
    dir,
    manifest,
    hash: entry.contentHash,
    ...state,
    diagnostics: [],
    migrations: [],
    extensions: [],
  };
  const rules = compiled.extensions.map(
    ({ facts, ...sources }) =>
      ({ ...facts, ...sources, id: `${id}/${facts.metadata.id}`, plugin, enabled: true }) as FileRule,
  );
  const said: string[] = [];
  const report = (_level: string, line: string) => void said.push(line);
  const { layout, config, storage, pool } = project;
  const environment: PluginEnvironment = {
    ...{ layout, config, storage, pool, report, env: {} },
    timeForRun: () => project.timeForRun(),
    judge: (...question) => project.judge(...question),
  };
  const run = new PluginRun(environment);
  const files = new ProjectFiles(layout.root, config.settings, report);
  const listing = {
    files: [],
    trace: () => ({ digest: '' }),
    entries: new Set<string>(),
    folders: new Set<string>(),
    filesUnder: () => [],
  };
  const sample = sampleFile();
  try {
    await new FileChecks(rules, listing, { files, report, run, settings: config.settings, plugins: [] }).check([
      sample,
    ]);
  } finally {
    pool.dropPlugin(isolateName(plugin));
  }

  const notes = said.flatMap((line) => line.split(`] ${SANDBOX_NOTE} `).slice(1));
  if (notes.some((note) => note.includes(NEIGHBOUR)))
    throw cannotWork(
      "it reads the project's other files, and a rule sees only the one that it checks",
      "sm's own `broken-ref` checks links. If the package has other rules, switch this one off and install it again.",
    );
  const refused = notes.find((note) => note.includes('is not available'));
  if (refused) throw cannotWork(refused);
  if (run.uses.drain().some(({ capability }) => capability === 'network'))
    throw cannotWork('it uses the network, which no rule may');
  const thrown = Object.values(sample.checks)
    .flatMap(({ issues }) => issues)
    .find(({ message }) => message.includes('This rule threw an exception'));
  const fault = run.failures[0]?.message ?? thrown?.message;
  // Libraries also look for files that they can do without, so only one that the fault names is to blame.
  const wanted = notes
    .map((note) => note.split(' is not among ')[0] ?? '')
    .find((path) => path.startsWith('/') && !path.startsWith(`${PLUGIN_ROOT}/`) && fault?.includes(path));
  if (wanted)
    throw cannotWork(
      `it reads ${wanted.slice(1)}, and a rule sees only the file that it checks`,
      "If one of its options names that file, see whether another takes the file's content.",
    );
  if (fault)
    throw cannotWork(
      `it failed on a sample file: ${fault}`,
      'If it needs options, put them in its configuration file or the settings, and install it again.',
    );
}

function sampleFile(): FileSubject {
  const counts = { linksOutCount: 0, linksInCount: 0, externalRefsCount: 0 };
  const hashes = { bodyHash: '', frontmatterHash: '' };
  const node = {
    path: 'sample.md',
    kind: 'note',
    provider: '',
    frontmatter: {},
    bytes: sizeOf(0, SAMPLE.length),
    ...hashes,
    ...counts,
  };
  return { node, text: SAMPLE, document: parseDocument(SAMPLE), inSearchRoot: false, checks: {} };
}
