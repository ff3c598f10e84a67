// Compares rule packages in sm with their own tools: node scripts/community/main.ts <scratch folder> [name ...]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { mapAFewAtOnce } from '../../sdk/internal/concurrency.ts';
import { CASES } from './cases.ts';
import { compare } from './compare.ts';
import { OWN_TOOLS } from './own-tools.ts';

const INSTALLS_AT_ONCE = 2;

const [folder, ...names] = process.argv.slice(2);
const unknown = names.find((name) => !CASES.some((entry) => entry.name === name));
if (!folder || unknown) {
  console.error(unknown ? `${unknown} is not in cases.ts.` : 'Usage: main.ts <scratch folder> [package ...]');
  process.exit(2);
}
const scratch = resolve(folder);
const cases = CASES.filter(({ name }) => names.length === 0 || names.includes(name));

// What is there already stays, so that a second run compares the same versions.
const missing = cases
  .flatMap(({ family, name, companions = [] }) => [...OWN_TOOLS[family].packages, name, ...companions])
  .filter((name) => !existsSync(join(scratch, 'node_modules', name)));
if (missing.length > 0) {
  mkdirSync(scratch, { recursive: true });
  if (!existsSync(join(scratch, 'package.json'))) writeFileSync(join(scratch, 'package.json'), '{"private":true}\n');
  const flags = ['--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--no-fund'];
  execFileSync('npm', ['install', ...flags, ...new Set(missing)], { cwd: scratch, stdio: 'inherit' });
}

const results = await mapAFewAtOnce(cases, INSTALLS_AT_ONCE, async (entry) => {
  const result = await compare(entry, scratch);
  console.log([entry.name, result.version, result.verdict, result.detail].join('\t'));
  return result;
});
console.log(`${results.filter(({ verdict }) => verdict === 'agrees').length} of ${cases.length} agree.`);
