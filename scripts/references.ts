// How many of the working references in a repository's skills, agents and commands does sm link?
// It shares no code with the extractor, and asks the disk about every word that could be a path.
// Usage: npm run references -- <folder>…
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Link, Node } from '../spec/index.ts';

const SM = join(import.meta.dirname, '..', 'host', 'bin', 'sm.cjs');
const TARGET = 0.9;

function folderWith(root: string, path: string, marker: string): string | undefined {
  const folder = posix.dirname(path);
  if (existsSync(join(root, folder, marker))) return folder;
  return folder === '.' ? undefined : folderWith(root, folder, marker);
}

/** For each distinct reference, the files that it could mean. */
function referencesIn(root: string, { path, kind }: Node): Map<string, string[]> {
  const skill = folderWith(root, path, 'SKILL.md');
  if (!path.endsWith('.md') || !(skill || ['agent', 'command'].includes(kind))) return new Map();
  const bases = [posix.dirname(path), skill, folderWith(root, path, '.claude-plugin')].filter((base) => !!base);
  const body = readFileSync(join(root, path), 'utf8').replace(/^---\n.*?\n---\n/s, '');
  const words = body.replace(/\w+:\/\/\S+/g, ' ').match(/[\w./${}<>@-]+\.[a-z]\w*/gi) ?? [];
  const isFile = (file: string) =>
    file !== path && !file.startsWith('..') && existsSync(join(root, file)) && statSync(join(root, file)).isFile();
  const found = words.map((word): [string, string[]] => {
    const written = word.replace(/^.*[}>]\/|^\$\w+\/|^@/, '');
    // A bare `README.md` or `package.json` is the reader's own, unless it lies beside the text.
    const from = written.includes('/') ? [...bases, '.'] : bases.slice(0, 1);
    return [written, from.map((base) => posix.join(base ?? '.', written)).filter(isFile)];
  });
  return new Map(found.filter(([written, files]) => files.length > 0 && !written.startsWith('/')));
}

for (const root of process.argv.slice(2)) {
  const scan = [SM, 'scan', '--dry-run', '--no-tokens', '--json'];
  let output: string;
  try {
    output = execFileSync(process.execPath, scan, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 30, stdio: 'pipe' });
  } catch (error) {
    // A scan that finds an error exits with 1.
    if ((error as { status?: number }).status !== 1) throw error;
    output = (error as { stdout: string }).stdout;
  }
  const { nodes, links } = JSON.parse(output) as { nodes: Node[]; links: Link[] };
  const linked = new Set(links.map(({ source, target }) => `${source} ${target}`));
  const references = nodes.flatMap((node) =>
    [...referencesIn(root, node)].map(([written, files]) => ({ source: node.path, written, files })),
  );
  const missed = references.filter(({ source, files }) => !files.some((file) => linked.has(`${source} ${file}`)));
  for (const { source, written } of missed) console.error(`not linked: ${source}: ${written}`);
  console.log(`${root}: ${references.length - missed.length} of ${references.length} linked`);
  if (missed.length > references.length * (1 - TARGET)) process.exitCode = 1;
}
