// One suite for both stores. Each case is source text, so that it can run here on the fake and in the sandbox on the real one.
import { loadPlugin, makeFakeStorage } from 'skill-map-host/testkit';
import { afterAll, describe, expect, test } from 'vitest';
import { action, pluginFiles, under } from '../support/plugins.ts';
import { temporaryFolder, writeFiles } from '../support/project.ts';

const PRELUDE = `const failure = (call) => call.then(() => 'accepted', (error) => error.name);
  const keys = async (options) => (await store.list(options)).map(({ key }) => key);`;

const CONTRACT = [
  ['a missing key is null', "return store.get('absent');", null],
  [
    'a value is replaced',
    "await store.set('a', 1); await store.set('a', [false, null]); return store.get('a');",
    [false, null],
  ],
  [
    'a value is a copy',
    "const v = { n: 1 }; await store.set('b', v); v.n = 2; (await store.get('b')).n = 3; return store.get('b');",
    { n: 1 },
  ],
  [
    'a value goes through JSON',
    "await store.set('c', [new Date(0), NaN]); return typeof (await store.get('c'))[0];",
    'string',
  ],
  [
    'delete says whether there was a row',
    "await store.set('d', 0); return [await store.delete('d'), await store.delete('d')];",
    [true, false],
  ],
  [
    'each node has its own entries',
    `await store.set('e', 1); await store.set('e', 2, { nodePath: 'a.md' });
     return [await store.get('e', { nodePath: null }), await store.get('e', { nodePath: 'a.md' }), await store.delete('e', { nodePath: 'b.md' })];`,
    [1, 2, false],
  ],
  [
    'list gives entries',
    `await store.set('f', 1); await store.set('f', 2, { nodePath: 'f.md' });
     return [...(await store.list({ prefix: 'f' })), ...(await store.list({ nodePath: 'f.md' }))];`,
    [
      { key: 'f', value: 1, nodePath: null, updatedAt: expect.any(Number) },
      { key: 'f', value: 2, nodePath: 'f.md', updatedAt: expect.any(Number) },
    ],
  ],
  [
    'a prefix is plain text, and keys are in order of their bytes',
    "for (const key of ['g%😀', 'g%ｚ', 'g%a', 'g%B', 'gx', 'G%']) await store.set(key, 1); return keys({ prefix: 'g%' });",
    ['g%B', 'g%a', 'g%ｚ', 'g%😀'],
  ],
  ['__proto__ is a key like any other', "await store.set('__proto__', 1); return store.get('__proto__');", 1],
  [
    'a key is 1 to 256 bytes',
    "return Promise.all([store.get(''), store.delete(7), store.set('é'.repeat(129), 1), store.list({ prefix: 7 }), store.set('é'.repeat(128), 1)].map(failure));",
    [...Array(4).fill('KvKeyInvalidError'), 'accepted'],
  ],
  ['a node is named by its path', "return failure(store.get('a', { nodePath: 7 }));", 'KvKeyInvalidError'],
  [
    'what JSON would lose is refused',
    "const loop = {}; loop.loop = loop; return Promise.all([undefined, { a: undefined }, () => {}, 1n, loop].map((v) => failure(store.set('h', v))));",
    Array(5).fill('KvValueNotSerializableError'),
  ],
  [
    'a value may take 1 MiB',
    "return [await failure(store.set('i', 'x'.repeat(2 ** 20 - 2))), await failure(store.set('i', 'x'.repeat(2 ** 20 - 1)))];",
    ['accepted', 'KvValueTooLargeError'],
  ],
  [
    'a value may be nested 500 deep',
    "let v = 1; for (let i = 0; i < 501; i++) v = [v]; return [await failure(store.set('j', v)), await failure(store.set('j', v[0]))];",
    ['KvOperationFailedError', 'accepted'],
  ],
  ['there are these methods and no transaction', 'return Object.keys(store).sort();', ['delete', 'get', 'list', 'set']],
];

const sources = CONTRACT.map(([, body]) => `async (store) => { ${PRELUDE} ${body} }`);
const folder = temporaryFolder();
const files = {
  'action.js': action(`return { value: await [${sources}][ctx.args.index](ctx.store) };`),
  'schemas/report.json': {},
};
writeFiles(folder, under('keeper', pluginFiles('keeper', files, { storage: { mode: 'kv' } })));
const real = await loadPlugin(`${folder}/keeper`, { files: { 'a.md': '' } });
afterAll(() => real.close());

describe.each([
  ['fake', (index) => new Function(`return ${sources[index]}`)()(makeFakeStorage())],
  ['real', async (index) => (await real.runJob('worker', 'a.md', { index })).value],
])('the %s store', (_name, runCase) => {
  for (const [index, [name, , expected]] of CONTRACT.entries())
    test(name, async () => expect(await runCase(index)).toEqual(expected));
});
