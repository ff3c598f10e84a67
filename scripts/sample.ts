// A seeded sample of a scan's warnings and errors, to be read and labelled.
// Usage: sm scan --dry-run --json | node scripts/sample.ts
import { createHash } from 'node:crypto';
import { json } from 'node:stream/consumers';
import type { Issue } from '../spec/index.ts';

const SEED = 'sm';
const SIZE = 20;

const { issues } = (await json(process.stdin)) as { issues: Issue[] };
const lines = issues
  .filter(({ severity }) => severity !== 'info')
  .map(
    ({ nodeIds, data, severity, ruleId, message }) => `${nodeIds[0]}:${data?.line} ${severity} ${ruleId} ${message}`,
  );
const rank = (line: string) =>
  createHash('sha256')
    .update(SEED + line)
    .digest('hex');
const sample = lines.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1)).slice(0, SIZE);
console.log([`${sample.length} of ${lines.length}`, ...sample.sort().map((line) => JSON.stringify(line))].join('\n'));
