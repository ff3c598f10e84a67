// Libraries that were written for Node, from a plugin's folder and again after `pack` and `install`.
import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { plugin, probe, probed, under } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

/** Each must give what it gives in Node. */
const LIKE_NODE = {
  assert: `const fails = (check) => { try { check(); } catch (error) { return error.code; } };
    return [fails(() => m.deepStrictEqual({ a: [1] }, { a: [1] })), fails(() => m(false)), fails(() => m.strict.equal(1, '1'))];`,
  'assert/strict': 'try { m.deepEqual([1], ["1"]); } catch (error) { return error.code; }',
  async_hooks: 'const store = new m.AsyncLocalStorage(); return store.run(7, () => store.getStore());',
  buffer: `return [m.Buffer.from('é🍵').toString('base64'), m.Buffer.byteLength('é'), Buffer.isBuffer(m.Buffer.alloc(1)),
    Buffer.concat([Buffer.from('61', 'hex'), Buffer.from('Yg==', 'base64')]).toString()];`,
  console: 'return typeof m.warn;',
  crypto: `return [...['md5', 'sha1', 'sha256', 'sha512'].map((name) => m.createHash(name).update('té').update('a').digest('hex')),
    m.createHmac('sha256', 'key').update('tea').digest('base64url'), m.hash('sha1', 'tea')];`,
  diagnostics_channel: "return m.channel('tea').hasSubscribers;",
  events: `function Old() { m.call(this); } Object.setPrototypeOf(Old.prototype, m.EventEmitter.prototype);
    const old = new Old(), heard = m.once(old, 'tea'); old.emit('tea', 1); return heard;`,
  module: "return m.builtinModules.includes('fs');",
  os: 'return [m.EOL, typeof m.homedir(), typeof m.tmpdir(), typeof m.platform()];',
  perf_hooks: "m.performance.mark('a'); m.performance.measure('b', 'a'); return typeof m.performance.now();",
  process: 'return [typeof m.cwd(), await new Promise((resolve) => m.nextTick(resolve, 1))];',
  querystring: "return [m.parse('a=1&a=2&b=%C3%A9'), m.stringify({ a: 'b c' })];",
  stream: `const upper = new m.Transform({ transform: (chunk, _, done) => done(null, String(chunk).toUpperCase()) });
    let text = ''; for await (const chunk of m.Readable.from(['a', 'b']).pipe(upper)) text += chunk; return text;`,
  'stream/promises': `const { Readable, Writable } = require('node:stream'), seen = [];
    await m.pipeline(Readable.from(['a']), new Writable({ write(chunk, _, done) { seen.push(String(chunk)); done(); } })); return seen;`,
  string_decoder:
    "const d = new m.StringDecoder('utf8'); return [d.write(Buffer.from([0xc3])), d.write(Buffer.from([0xa9]))];",
  timers: 'return new Promise((resolve) => m.setImmediate(resolve, 2));',
  'timers/promises': "return m.setTimeout(1, 'late');",
  tty: 'return m.isatty(99);',
  url: `return [m.fileURLToPath('file:///a%20b/c'), m.pathToFileURL('/a b').href, 
    m.format({ host: 'a.example', query: { c: 1 } }), new m.URL('b', 'https://a.example').href];`,
  util: `return [m.format('%s %d %j', 'a', 1, {}), m.inspect({ a: [1] }), m.isDeepStrictEqual([1], [1]),
    await m.promisify((done) => done(null, 3))(), new m.TextEncoder().encode('é').length];`,
  zlib: `return String(m.gunzipSync(Buffer.from('${gzipSync('tea').toString('base64')}', 'base64')));`,
  'util/types': 'return [m.isRegExp(/a/), m.isDate(1)];',
};
const sourceOf = (name) => `const m = require('node:${name}'); ${LIKE_NODE[name]}`;

const library = (name, files, manifest = {}) =>
  under(`node_modules/${name}`, { 'package.json': { name, version: '1.0.0', ...manifest }, ...files });

const LIBRARIES = {
  ...library('sloppy', {
    'index.js': 'leaked = 010; module.exports = [leaked, (function () { return typeof this; })()];',
  }),
  ...library('with-with', { 'index.js': 'with ({ cups: 2 }) module.exports = cups;' }),
  ...library('umd', {
    'index.js': `(function (root, make) {
      if (typeof require === 'function' && typeof module === 'object') module.exports = make(); else root.umd = make();
    })(this, function () { return 'umd'; });`,
  }),
  ...library(
    'mapped',
    { 'index.js': "module.exports = [require('./native'), require('fs')];", 'native.js': "throw new Error('ran');" },
    { browser: { './native.js': false, fs: false } },
  ),
  ...library(
    'paged',
    { 'node.js': "module.exports = 'no page';", 'dom.js': "module.exports = document.createElement('i');" },
    { exports: { browser: './dom.js', default: './node.js' } },
  ),
  ...library(
    'pageless',
    {
      'node.js': "module.exports = 'node';",
      'web.js': "// Like document.title\nconst window = { name: 'browser' }; module.exports = window.name;",
    },
    { exports: { browser: './web.js', default: './node.js' } },
  ),
  ...library(
    'requiring',
    {
      'index.js': `import { createRequire } from 'node:module'; const load = createRequire(import.meta.url);
        export default [load('./helper.cjs'), load('./' + 'data.json')];`,
      'helper.cjs': "module.exports = 'helper';",
      'data.json': { cups: 3 },
    },
    { type: 'module' },
  ),
  ...library('wordy', {
    'index.js': "module.exports = require('fs').readFileSync(require('path').join(__dirname, 'words.txt'), 'utf8');",
    'words.txt': 'oolong',
  }),
};

const ATTEMPT = `const attempt = async (work) => { try { return await work(); } catch (error) { return error.code + ' ' + error.message; } };`;
const OUTSIDE = ['../../../secret.txt', '/proc/self/environ', '.env', 'link.txt', 'linked/secret.txt'];

const EXTENSIONS = {
  modules: probe(
    `return {${Object.keys(LIKE_NODE).map((name) => `'${name}': await (async () => { ${sourceOf(name)} })().catch(String)`)}};`,
  ),
  libraries: `import sloppy from 'sloppy'; import umd from 'umd'; import mapped from 'mapped'; import requiring from 'requiring';
    import wordy from 'wordy'; ${probe('return { sloppy, umd, mapped, requiring, wordy };')}`,
  script: `import cups from 'with-with'; ${probe('return cups;')}`,
  paged: `import paged from 'paged'; ${probe('return paged;')}`,
  pageless: `import pageless from 'pageless'; ${probe('return pageless;')}`,
  files: `import fs from 'node:fs'; import { readFile } from 'node:fs/promises'; ${ATTEMPT}
    ${probe(`return { own: [await readFile(new URL('data/own.txt', import.meta.url), 'utf8'), fs.readdirSync('data'), fs.statSync('data/own.txt').size],
      outside: await Promise.all([...${JSON.stringify(OUTSIDE)}, ctx.config.secret].map((path) => attempt(() => fs.readFileSync(path, 'utf8')))),
      root: await attempt(() => fs.readdirSync('/')), write: await attempt(() => fs.writeFileSync('data/own.txt', '')) };`)}`,
  authority: `import { spawn } from 'node:child_process'; import net from 'net'; ${ATTEMPT}
    ${probe("return [await attempt(() => spawn('true')), await attempt(() => net.connect())];")}`,
};

const author = createProject({
  'secret.txt': 'TOP-SECRET',
  ...plugin('lab', {
    ...Object.fromEntries(
      Object.entries(EXTENSIONS).map(([id, code]) => [`${id}.js`, code.replace('"id":"probe"', `"id":"${id}"`)]),
    ),
    ...LIBRARIES,
    'data/own.txt': 'mine',
    '.env': 'TOP-SECRET',
  }),
});
const settings = { plugins: { lab: { config: { secret: join(author.root, 'secret.txt') } } } };
author.write({ '.skill-map/settings.json': settings });
symlinkSync('../../../secret.txt', join(author.root, '.skill-map/plugins/lab/link.txt'));
symlinkSync('../../..', join(author.root, '.skill-map/plugins/lab/linked'));

async function packedAndInstalled() {
  const user = createProject({ '.skill-map/settings.json': settings });
  const { path } = await author.json('plugins', 'pack', 'lab');
  const { code, stderr } = await user.sm('plugins', 'install', path, '--yes');
  expect(code, stderr).toBe(0);
  return user;
}

describe.each([
  ['in its folder', () => author],
  ['packed and installed', packedAndInstalled],
])('a plugin %s', (_where, open) => {
  let resultOf;
  beforeAll(async () => {
    const { stdout, stderr } = await (await open()).sm('scan', '--json', '--no-tokens');
    const { issues } = JSON.parse(stdout);
    expect(issues.map(({ ruleId }) => ruleId).sort(), stderr).toEqual(Object.keys(EXTENSIONS).sort());
    resultOf = (id) => probed({ issues: issues.filter(({ ruleId }) => ruleId === id) });
  });

  test.each(Object.keys(LIKE_NODE))('has node:%s', async (name) => {
    const inNode = await new Function('require', `return (async () => { ${sourceOf(name)} })();`)(
      createRequire(import.meta.url),
    );
    expect(resultOf('modules')[name]).toEqual(JSON.parse(JSON.stringify(inNode)));
  });

  test('runs sloppy code, UMD, `browser: false`, createRequire, and a library that reads its own list', () => {
    expect(resultOf('libraries')).toEqual({
      sloppy: [8, 'object'],
      umd: 'umd',
      mapped: [{}, {}],
      requiring: ['helper', { cups: 3 }],
      wordy: 'oolong',
    });
    expect(resultOf('script')).toBe(2);
  });

  test("takes Node's variant of a library only where the browser's needs a page", () => {
    expect([resultOf('paged'), resultOf('pageless')]).toEqual(['no page', 'browser']);
  });

  test('reads its own files with fs, and nothing else', () => {
    expect(resultOf('files')).toEqual({
      own: ['mine', ['own.txt'], 4],
      outside: Array(OUTSIDE.length + 1).fill(expect.stringMatching(/^ENOENT .*ctx\.readFile/)),
      root: expect.stringMatching(/^ENOENT/),
      write: expect.stringMatching(/^ERR_ACCESS_DENIED .*ctx\.store/),
    });
  });

  test('may import child_process and net, but not call them', () => {
    expect(resultOf('authority')).toEqual([
      expect.stringMatching(/^ERR_ACCESS_DENIED .*There is no permission/),
      expect.stringMatching(/^ERR_ACCESS_DENIED .*security\.network/),
    ]);
  });
});
