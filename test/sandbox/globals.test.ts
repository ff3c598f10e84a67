import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { extractor, hook, plugin, probe, probed } from '../support/plugins.ts';
import { createProject, REPOSITORY } from '../support/project.ts';

const run = async (body, imports = '') =>
  probed(await createProject(plugin('lab', { 'main.js': imports + probe(body) })).scan());

describe.concurrent('determinism', () => {
  test('a rule gives the same bytes in any time zone and locale', async () => {
    const body = `return [Date.now(), new Date().toString(), Date(), Math.random(), Math.random(), performance.now(), performance.timeOrigin,
      new Date().toLocaleString(), (1234567.891).toLocaleString(), ['z', 'ä'].sort((a, b) => a.localeCompare(b)), 'I'.toLocaleLowerCase(),
      new Intl.DateTimeFormat(undefined, { timeStyle: 'full' }).format(), new Intl.DateTimeFormat().formatToParts(),
      new (new Date().constructor)().getTime(), Temporal.Now.zonedDateTimeISO().toString(), Temporal.Now.timeZoneId()];`;
    const project = createProject(plugin('lab', { 'main.js': probe(body) }));
    const tokyo = probed(await project.scan({ env: { TZ: 'Asia/Tokyo', LANG: 'sv_SE.UTF-8', LC_ALL: 'sv_SE.UTF-8' } }));
    const lima = probed(await project.scan({ env: { TZ: 'America/Lima', LANG: 'tr_TR.UTF-8' } }));
    expect(lima).toEqual(tokyo);
    expect(tokyo[0]).toBe(Date.UTC(2025, 0, 1));
    expect(tokyo[3]).not.toBe(tokyo[4]);
    expect(tokyo[8]).toBe('1,234,567.891');
  });

  test('randomness starts afresh for each node, so the order of nodes does not matter', async () => {
    const files = plugin('lab', {
      'main.js': extractor("ctx.emitLink({ target: String(Math.random()), kind: 'references' });"),
    });
    const { links } = await createProject({ 'a.md': '', 'b.md': '', ...files }).scan();
    expect(links).toHaveLength(2);
    expect(links[0].target).toBe(links[1].target);
  });

  test('a hook has the real clock', async () => {
    const { stderr } = await createProject(plugin('lab', { 'main.js': hook("console.warn('now', Date.now());") })).sm(
      'scan',
    );
    expect(Math.abs(Number(/now (\d+)/.exec(stderr)[1]) - Date.now())).toBeLessThan(90_000);
  });
});

describe.concurrent('web-standard globals', () => {
  test('behave as they do in Node', async () => {
    const body = `const url = new URL('../b?x=1&y=é#top', 'https://EXAMPLE.com/a/c/');
      url.searchParams.append('z', 'a b');
      const cyclic = { when: new Date(5), map: new Map([[1, new Set([2])]]) };
      cyclic.self = cyclic;
      const copy = structuredClone(cyclic);
      return [url.href, url.searchParams instanceof URLSearchParams, new URL('http://bücher.example').host,
        [...new TextEncoder().encode('é🍵')], new TextDecoder().decode(new Uint8Array([0xc3, 0xa9, 0xff])), btoa('tea'), atob('dGVh'),
        copy !== cyclic && copy.self === copy, copy.when.getTime(), [...copy.map.get(1)],
        path.join('a', '..', 'b'), relative('a/b', 'a/c'), path.posix.extname('x.md')];`;
    const imports = "import path, { relative } from 'node:path';\n";
    const path = (await import('node:path')).posix;
    expect(await run(body, imports)).toEqual(new Function('path', 'relative', body)(path, path.relative));
  });

  test('timers fire in order, move the fixed clock, and can be cleared', async () => {
    const body = `const order = [], start = Date.now();
      setTimeout(() => order.push('late'), 30);
      setTimeout((word) => order.push(word), 10, 'early');
      clearTimeout(setTimeout(() => order.push('never'), 1));
      queueMicrotask(() => order.push('microtask'));
      await new Promise((resolve) => setTimeout(resolve, 40));
      return [order, Date.now() - start];`;
    expect(await run(body)).toEqual([['microtask', 'early', 'late'], 40]);
  });

  test('are enough for zod, yaml, lodash-es and markdown-it', async () => {
    const imports = `import { z } from 'zod'; import YAML from 'yaml'; import { groupBy, cloneDeep, debounce } from 'lodash-es';
      import MarkdownIt from 'markdown-it';\n`;
    const body = `const tea = z.object({ name: z.string(), home: z.url() });
      const debounced = await new Promise((resolve) => debounce(resolve, 10)('settled'));
      return [tea.parse(YAML.parse('name: oolong\\nhome: https://tea.example')), tea.safeParse({ name: 1, home: 'x' }).error.issues.length,
        groupBy(cloneDeep([1, 2, 3]), (n) => n % 2), debounced, new MarkdownIt({ linkify: true }).render('*hi* &amp; https://tea.com')];`;
    const project = createProject(plugin('lab', { 'main.js': imports + probe(body) }));
    const { dependencies } = await import('markdown-it/package.json', { with: { type: 'json' } }).then(
      (manifest) => manifest.default,
    );
    for (const name of ['zod', 'yaml', 'lodash-es', 'markdown-it', ...Object.keys(dependencies)]) {
      cpSync(join(REPOSITORY, 'node_modules', name), join(project.root, '.skill-map/plugins/lab/node_modules', name), {
        recursive: true,
      });
    }
    expect(probed(await project.scan())).toEqual([
      { name: 'oolong', home: 'https://tea.example' },
      2,
      { 0: [2], 1: [1, 3] },
      'settled',
      '<p><em>hi</em> &amp; <a href="https://tea.com">https://tea.com</a></p>\n',
    ]);
  });
});

test("a stack points at the plugin's own TypeScript", async () => {
  const helper =
    'interface Cup {\n  full: boolean;\n}\n\nexport function spill(cup: Cup): never {\n  throw new Error(`spilled ${cup.full}`);\n}\n';
  const main = `import { spill } from './lib/helper.ts';\n${probe('spill({ full: true });')}`;
  const project = createProject(plugin('lab', { 'main.ts': main, 'lib/helper.ts': helper }));
  const { stderr } = await project.sm('scan');
  expect(stderr).toMatch(/spilled true\n\s+at spill \(lib\/helper\.ts:6:9\)\n\s+at main\.ts:5:/);
  const [health] = (await project.json('plugins', 'doctor', 'lab')).plugins;
  expect(health.diagnostics).toMatchObject([{ code: 'failed-error', file: 'lib/helper.ts', line: 6 }]);
});
