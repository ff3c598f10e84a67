import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultsIn, LAYERS } from '../scripts/layers.ts';
import { REPOSITORY } from './support/project.ts';

const faults = (files) => faultsIn(new Map(Object.entries(files)));

test.each([
  ['a layer above', 'host/store/a.ts', "import { b } from '../scan/b.ts';", 'only what lies below it'],
  ['a neighbour', 'host/lsp/a.ts', "await import('../server/b.ts');", 'only what lies below it'],
  ['the host from the SDK', 'sdk/a.ts', "export type { B } from '../host/scan/b.ts';", 'only what lies below it'],
  ['a platform', 'host/project/a.ts', "import '../../plugins-builtin/claude/b.ts';", 'names no platform'],
  ['the database from the pipeline', 'host/scan/a.ts', "import '../store/b.ts';", 'only its ports'],
  ['anything from a new folder', 'host/extra/a.ts', '', 'is in no layer'],
])('the linter refuses an import of %s', (_what, file, source, why) => {
  expect(faults({ [file]: source })).toEqual([expect.stringContaining(why)]);
});

test('two folders of one layer may not import each other', () => {
  const oneWay = { 'host/cli/verbs/a.ts': "import '../print/b.ts'; import '../../store/c.ts';" };
  expect(faults(oneWay)).toEqual([]);
  expect(faults({ ...oneWay, 'host/cli/print/d.ts': "import '../verbs/e.ts';" })).toEqual([
    expect.stringContaining('host/cli/print/ and host/cli/verbs/ import each other'),
  ]);
});

test('the picture on the architecture page is the list of layers', () => {
  const [, picture] = /^## Layers\n[\s\S]*?^```text\n([\s\S]*?)^```/m.exec(
    readFileSync(join(REPOSITORY, 'docs/architecture.md'), 'utf8'),
  );
  const rows = picture.match(/^.+$/gm).filter((line) => line !== 'host/');
  const namesIn = (row) => row.trim().split(/ {2,}/)[0].split(' ');
  expect(rows.map((row) => namesIn(row).map((name) => (row.startsWith(' ') ? `host/${name}` : name)))).toEqual(LAYERS);
});
