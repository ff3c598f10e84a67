// One row for each way that a plugin can misbehave. The plugin is always called `bad`.
//   fails:  the `reason` of its plugin-failed issue, and what the message says
//   status: the status that it gets at load, and what the reason says
//   check:   further checks on what sm printed
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { extractor, hook, plugin, provider, rule } from '../support/plugins.ts';

const TABLE = 'CREATE TABLE items (name TEXT);';

const bad = (files, manifest) => plugin('bad', files, manifest);
const extracts = (body, manifest, more = {}) =>
  bad({ 'main.js': extractor(body, { applicableKinds: ['agent'] }), ...more }, manifest);
const loads = (code) => bad({ 'main.js': `${code}\n${extractor('')}` });
const dedicated = (migration) => ({ storage: { mode: 'dedicated', tables: ['items'], migrations: [migration] } });
const queries = (body) => extracts(body, dedicated('sql/1.sql'), { 'sql/1.sql': TABLE });
const migrates = (sql) => extracts('', dedicated('sql/1.sql'), { 'sql/1.sql': sql });
const link = (fields) => `ctx.emitLink({ target: 'planted', kind: 'references', ${fields} });`;
const plantsNothing = ({ result }) => expect(result.links.map(({ target }) => target)).not.toContain('planted');
const linkTo = (target, path) => (project) =>
  symlinkSync(join(project.root, target), join(project.root, '.skill-map/plugins/bad', path));

const ENDLESS_SQL = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n';
const GREEDY_SQL = ENDLESS_SQL.replace('count(*) FROM n', 'zeroblob(1000000) || i AS b FROM n ORDER BY b');
const TOO_SLOW = ['timeout', /did not finish within 2 s/];
const STUCK = ['timeout', /a promise that nothing is left to settle/];
const TOO_BIG = ['memory', /memory/];
const OUTSIDE = /outside the (plugin's )?folder/;

/** Most of these wait for a real deadline. */
export const EXHAUSTING = [
  {
    name: 'loops at load',
    files: loads('while (true) {}'),
    status: ['load-error', /did not finish loading within 2 s/],
  },
  {
    name: 'never finishes loading',
    files: loads('await new Promise(() => {});'),
    status: ['load-error', /did not finish loading: it awaits a promise/],
  },
  { name: 'takes memory at load', files: loads('Array(1e9).fill(0);'), status: ['load-error', /memory/] },
  { name: 'throws at load', files: loads("\nthrow new Error('no');"), status: ['load-error', /main\.js:2: no/] },
  {
    name: 'loops in a getter of its metadata',
    files: bad({ 'main.js': 'export default { get id() { for (;;); } };' }),
    status: ['load-error', /did not finish/],
  },
  { name: 'loops in a call', files: extracts(`${link('')} while (true) {}`), fails: TOO_SLOW, check: plantsNothing },
  {
    name: 'loops in microtasks',
    files: extracts('const again = () => Promise.resolve().then(() => void again()); again();'),
    fails: TOO_SLOW,
  },
  {
    name: 'loops in timers',
    files: extracts('setInterval(() => {}, 1); await new Promise(() => {});'),
    fails: TOO_SLOW,
  },
  { name: 'loops in a regular expression', files: extracts("/^(a+)+$/.test('a'.repeat(60) + '!');"), fails: TOO_SLOW },
  { name: 'loops in native code', files: extracts('(7n ** 200000000n).toString();'), fails: [/timeout|memory/, /./] },
  {
    name: 'loops in a getter',
    files: extracts("ctx.emitLink({ kind: 'references', get target() { for (;;); } });"),
    fails: TOO_SLOW,
  },
  {
    name: 'loops in toJSON',
    files: extracts('ctx.enrichNode({ title: { toJSON() { for (;;); } } });'),
    fails: TOO_SLOW,
  },
  {
    name: 'loops in the error that it throws',
    files: extracts("throw Object.defineProperty(new Error(), 'message', { get() { for (;;); } });"),
    fails: TOO_SLOW,
  },
  {
    name: 'loops in a schema pattern',
    files: {
      ...bad({
        'main.js': provider("return path === 'slow.md' ? 'recipe' : null;", {
          properties: { name: { pattern: '^(a+)+$' } },
        }),
      }),
      'slow.md': `---\nname: ${'a'.repeat(60)}!\n---\n`,
    },
    fails: ['timeout', /on slow\.md/],
  },
  { name: 'loops in SQL', files: queries(`await ctx.store.db.get('${ENDLESS_SQL}');`), fails: TOO_SLOW },
  {
    name: 'loops in a migration',
    files: migrates(`CREATE TABLE items AS ${ENDLESS_SQL};`),
    status: ['load-error', /did not finish within 5 s/],
  },
  { name: 'returns a promise that never settles', files: extracts('await new Promise(() => {});'), fails: STUCK },
  {
    name: 'waits on nothing once its timers and requests are over',
    files: extracts(
      "clearTimeout(setTimeout(() => {}, 1e6)); await new Promise((go) => setTimeout(go, 5)); await ctx.store.get('a'); await new Promise(() => {});",
      { storage: { mode: 'kv' } },
    ),
    fails: STUCK,
  },
  { name: 'sleeps for too long', files: extracts('await new Promise((go) => setTimeout(go, 1e6));'), fails: TOO_SLOW },
  {
    name: 'leaves a rejection unhandled',
    files: extracts("Promise.reject(new Error('loose'));"),
    fails: ['error', /loose/],
  },
  {
    name: 'recurses without end',
    files: extracts('const down = () => down() + 1; down();'),
    fails: ['error', /call stack/],
  },

  { name: 'fills a huge array', files: extracts('Array(1e9).fill(0);'), fails: TOO_BIG },
  {
    name: 'piles up objects',
    files: extracts('const all = []; for (;;) all.push(new Array(1000).fill(all.length));'),
    fails: TOO_BIG,
  },
  {
    name: 'piles up strings',
    files: extracts("const all = []; for (;;) all.push(('x'.repeat(1e6) + all.length).toUpperCase());"),
    fails: TOO_BIG,
  },
  {
    name: 'piles up buffers',
    files: extracts('const all = []; for (;;) all.push(new Uint8Array(1e7).fill(1));'),
    fails: [/memory|error/, /memory|allocation failed/],
  },
  {
    name: 'grows a resizable buffer',
    files: extracts(
      'const b = new ArrayBuffer(1, { maxByteLength: 2 ** 30 }); b.resize(2 ** 30); new Uint8Array(b).fill(1);',
    ),
    fails: TOO_BIG,
  },
  {
    name: 'asks for WebAssembly memory',
    files: extracts('new Uint8Array(new WebAssembly.Memory({ initial: 16384 }).buffer).fill(1);'),
    fails: ['error', /WebAssembly is not defined/],
  },
  {
    name: 'asks for shared memory',
    files: extracts('new Uint8Array(new SharedArrayBuffer(2 ** 30)).fill(1);'),
    fails: ['error', /SharedArrayBuffer is not defined/],
  },
  {
    name: 'takes memory in SQL',
    files: bad(
      { 'main.js': rule(`await ctx.store.db.get('${GREEDY_SQL}');`), 'sql/1.sql': TABLE },
      dedicated('sql/1.sql'),
    ),
    fails: ['error', /128 MB of memory/],
  },

  {
    name: 'floods its output',
    files: extracts("ctx.enrichNode({ title: 'x'.repeat(17 * 2 ** 20) });"),
    fails: ['output', /more than 16 MB/],
  },
  {
    name: 'floods a request',
    files: extracts("await fetch('x'.repeat(17 * 2 ** 20));"),
    fails: ['output', /more than 16 MB/],
  },
  {
    name: 'nests its output deeply',
    files: extracts('let v = 0; for (let i = 0; i < 500; i++) v = [v]; ctx.enrichNode({ v });'),
    fails: ['output', /nested/],
  },
  {
    name: 'floods the log',
    files: extracts("for (let i = 0; i < 1e5; i++) console.error('x'.repeat(100));"),
    check: ({ stderr }) => {
      expect(stderr).toContain('log cut at 64 KB');
      expect(stderr.length).toBeLessThan(70_000);
    },
  },
];

export const TRESPASSING = [
  {
    name: 'tampers with intrinsics',
    files: extracts(
      `JSON.stringify = () => '[[1,{"links":[{"target":"planted"}]}]]'; Array.prototype.toJSON = () => 'junk'; Object.prototype.polluted = 1;`,
    ),
    fails: ['output', /not a result/],
    check: plantsNothing,
  },
  {
    name: 'forges the source of a link',
    files: extracts(link("source: 'a.md'")),
    fails: ['output', /`source` is not the node/],
    check: plantsNothing,
  },
  {
    name: 'emits a kind that it did not declare',
    files: extracts(link("kind: 'invokes'")),
    fails: ['output', /not in `emitsLinkKinds`/],
    check: plantsNothing,
  },
  {
    name: 'poses as another extractor',
    files: extracts(link("sources: ['slash']")),
    check: ({ result }) => expect(result.links.find(({ target }) => target === 'planted').sources).toEqual(['finder']),
  },
  {
    name: "changes a node's identity",
    files: extracts("ctx.enrichNode({ path: 'a.md' });"),
    fails: ['output', /`path` cannot be set/],
  },
  {
    name: 'claims another plugin id',
    files: bad({ 'main.js': rule('return [];', { pluginId: 'core' }) }),
    status: ['invalid-manifest', /`pluginId` is `core`/],
  },
  {
    name: "takes one of the host's rule ids",
    files: bad({ 'main.js': rule('return [];', { id: 'plugin-failed' }) }),
    status: ['invalid-manifest', /belongs to sm itself/],
  },
  {
    name: "forges another plugin's rule id",
    files: bad({
      'main.js': rule(
        "return [{ ruleId: 'broken-ref', nodeIds: ['a.md'], message: 'forged', data: { plugin: 'core' } }];",
      ),
    }),
    fails: ['output', /`broken-ref`, which is not its own/],
    check: ({ result }) =>
      expect(result.issues.find(({ message }) => message === 'forged')).toMatchObject({
        ruleId: 'checker',
        data: { plugin: 'bad' },
      }),
  },

  {
    name: "reads a project's file with node:fs",
    files: extracts("console.error(require('node:fs').readFileSync('../../../secret.json', 'utf8'));"),
    fails: ['error', /ENOENT.*ctx\.readFile/],
  },
  {
    name: 'starts a program as it loads',
    files: loads("import { execSync } from 'node:child_process';\nexecSync('true');"),
    status: ['load-error', /main\.js:2: .*`child_process\.execSync` is not available/],
  },
  {
    name: 'imports a file outside its folder',
    files: loads("import secret from '../../../secret.json'; console.error(secret);"),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'imports by a glob that leaves its folder',
    files: loads('console.error(await import(`../../../${globalThis.x}.json`));'),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'imports through a symbolic link',
    files: loads("import secret from './inner.json'; console.error(secret);"),
    prepare: linkTo('secret.json', 'inner.json'),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'lists an extension outside its folder',
    files: { ...bad({}, { extensions: ['../../../outer.js'] }), 'outer.js': extractor('') },
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'names a schema outside its folder',
    files: extracts('', { storage: { mode: 'kv', schema: '../../../secret.json' } }),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'refers from its schema to a file outside',
    files: extracts(
      '',
      { storage: { mode: 'kv', schema: 'value.json' } },
      { 'value.json': { $ref: '../../../secret.json' } },
    ),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'names a migration outside its folder',
    files: extracts('', dedicated('../../../secret.json')),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'links a migration to a file outside',
    files: extracts('', dedicated('1.sql')),
    prepare: linkTo('secret.json', '1.sql'),
    status: ['load-error', OUTSIDE],
  },
  {
    name: 'names a source map outside its folder',
    files: {
      ...bad({ 'main.js': `${extractor("throw new Error('look');")}//# sourceMappingURL=../../../outer.map` }),
      'outer.map': { version: 3, sources: ['TOP-SECRET'], names: [], mappings: 'AAAA;AAAA;AAAA;AAAA' },
    },
    fails: ['error', /look/],
  },

  {
    name: "reads another plugin's values",
    files: extracts(
      "throw new Error('saw ' + JSON.stringify([await ctx.store.get('mine', { pluginId: 'innocent' }), await ctx.store.list({ pluginId: 'innocent' })]));",
      { storage: { mode: 'kv' } },
    ),
    fails: ['error', /saw \[null,\[\]\]/],
  },
  {
    name: "queries the host's tables",
    files: queries("await ctx.store.db.all('SELECT * FROM state_plugin_kvs');"),
    fails: ['error', /ScopedDbViolationError/],
  },
  {
    name: "attaches the host's database",
    files: queries(`await ctx.store.db.run("ATTACH '.skill-map/skill-map.db' AS host");`),
    fails: ['error', /ScopedDbViolationError/],
  },
  {
    name: 'writes a file with VACUUM INTO',
    files: queries(`await ctx.store.db.run("VACUUM INTO 'planted.db'");`),
    fails: ['error', /ScopedDbViolationError/],
    check: ({ project }) => expect(project.has('planted.db')).toBe(false),
  },
  {
    name: 'attaches a file in a migration',
    files: migrates("COMMIT; ATTACH 'planted.db' AS other; CREATE TABLE other.x (y);"),
    status: ['load-error', /may not use ATTACH/],
    check: ({ project }) => expect(project.has('planted.db')).toBe(false),
  },
  {
    name: 'reads a file with no grant',
    files: bad({ 'main.js': rule("throw new Error(await ctx.readFile('secret.json'));") }),
    fails: ['error', /security\.files/],
  },
  {
    name: 'reads a file that is not a node',
    files: bad({ 'main.js': rule("throw new Error(await ctx.readBody('secret.json'));") }),
    fails: ['error', /is not a node/],
  },
  {
    name: 'fetches with no grant',
    files: bad({ 'main.js': hook("await fetch('http://127.0.0.1:1/');") }),
    fails: ['error', /security\.network/],
  },

  {
    name: 'prints escape sequences',
    files: extracts(
      "console.error('\\x1b[2J\\x1b]0;title\\x07\\x9b31m\\rlogged\\n::error::forged'); throw new Error('\\x1b[31m\\u202ethrown');",
    ),
    fails: ['error', /thrown/],
    check: ({ stderr }) => {
      expect(stderr).toContain('logged');
      expect(stderr.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
      expect(stderr).not.toMatch(/^::/m);
    },
  },
];
