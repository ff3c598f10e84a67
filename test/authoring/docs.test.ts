// Follows each page as a reader would: a block under a file's name is that file, `sh` is run, and `text` is what it printed.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadPlugin } from 'skill-map-host/testkit';
import { expect, test, vi } from 'vitest';
import { run, tsc } from '../support/consumer.ts';
import { action, extractor, fileRule, formatter, hook, plugin, provider, rule } from '../support/plugins.ts';
import { createProject, REPOSITORY, SM } from '../support/project.ts';

// One test runs every command on a page.
vi.setConfig({ testTimeout: 300_000 });

const BLOCK = /(?:^`([^`\n]+)`\n\n)?^```(\w+)\n([\s\S]*?)^```$/gm;
const page = (name) => readFileSync(join(REPOSITORY, 'docs', name), 'utf8');

test.each(['plugin-guide.md', 'testkit.md', 'library.md'])('the code in %s runs and type-checks', async (name) => {
  const project = createProject({ 'package.json': { type: 'module' } });
  mkdirSync(join(project.root, 'node_modules'));
  symlinkSync(REPOSITORY, join(project.root, 'node_modules/skill-map-host'));
  const env = { ...project.env, PATH: `${dirname(process.execPath)}:${process.env.PATH}`, SM };
  const sources = [];
  let printed;
  for (const [, file, language, text] of page(name).matchAll(BLOCK)) {
    if (file) {
      project.write({ [file]: text });
      if (/\.m?[jt]s$/.test(file)) sources.push(file);
    } else if (language === 'sh') {
      printed = await run('sh', ['-ec', `sm() { node "$SM" "$@"; }\n${text}`], { cwd: project.root, env });
      expect(printed.code, printed.output).toBe(0);
    } else {
      expect(language, 'a block that nothing runs').toBe('text');
      expect(printed.stdout).toContain(text);
    }
  }
  const types = ['--types', 'node', '--typeRoots', join(REPOSITORY, 'node_modules/@types'), '--skipLibCheck'];
  const flags = ['--strict', '--noEmit', '--checkJs', '--allowImportingTsExtensions', '--module', 'nodenext'];
  expect(await tsc(project.root, ...flags, ...types, ...sources)).toMatchObject({ code: 0, output: '' });
});

test('the ctx reference lists exactly what each kind is handed', async () => {
  const tell = (kind, result = '') => `ctx.log.warn('${kind}:', Object.keys(ctx).sort().join(' ')); ${result}`;
  const project = createProject(
    plugin(
      'all',
      {
        'provider.js': provider(tell('Provider')),
        'extractor.js': extractor(tell('Extractor')),
        'rule.js': rule(tell('Rule', 'return [];')),
        'file-rule.js': fileRule(tell('Rule for one file'), { id: 'single' }),
        'formatter.js': formatter(tell('Formatter', "return '';")),
        'action.js': action(tell('Action', 'return {};')),
        'hook.js': hook(tell('Hook')),
        'schemas/report.json': {},
      },
      { storage: { mode: 'kv' } },
    ),
  );
  const loaded = await loadPlugin(join(project.root, '.skill-map/plugins/all'), { files: { 'a.md': '# A\n' } });
  await loaded.format('custom');
  await loaded.runJob('worker', 'a.md');
  await loaded.close();
  const membersOf = (title) => {
    const [, table] = new RegExp(`^## ${title}\\n[\\s\\S]*?^\\| Member .*\\n((?:\\|.*\\n)+)`, 'm').exec(page('ctx.md'));
    // These two are for probabilistic mode only.
    return [...table.matchAll(/^\| ([^|]+)/gm)]
      .flatMap(([, cell]) => cell.match(/(?<=`)\w+/g))
      .filter((member) => !['runner', 'prompt'].includes(member));
  };
  for (const kind of ['Provider', 'Extractor', 'Rule for one file', 'Rule', 'Formatter', 'Action', 'Hook']) {
    const documented = [...membersOf('Every kind'), ...membersOf(kind)].sort().join(' ');
    expect(loaded.logs.find((line) => line.includes(`${kind}:`)).split(': ')[1]).toBe(documented);
  }
});
