// `npm run bench` runs every part, and `npm run bench -- scans watch` only those.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { community } from './community.ts';
import { rival, scans, watching } from './corpus.ts';
import { editing } from './lsp.ts';
import { USERS_NODE } from './measure.ts';
import { pathological } from './pathological.ts';
import { manyFiles, tenCopies } from './scale.ts';

const PARTS: Record<string, () => Promise<void>> = {
  scans,
  rival,
  community,
  watch: watching,
  lsp: editing,
  copies: tenCopies,
  files: manyFiles,
  pathological,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const launcher = execFileSync(USERS_NODE, ['--version'], { encoding: 'utf8' }).trim();
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}; Node ${launcher}, handing over to ${process.version}\n`,
);
for (const name of wanted) {
  const part = PARTS[name];
  if (!part) throw new Error(`There is no part "${name}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  await part();
}
