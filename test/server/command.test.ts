import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { listen } from '../support/http.ts';
import { createProject, until } from '../support/project.ts';
import { serve } from '../support/server.ts';

/** A project whose browser is a script that notes the address. */
function withBrowser(files = {}) {
  const script = '#!/bin/sh\necho "$1" > "$HOME/opened"\n';
  const project = createProject({ ...files, '../bin/xdg-open': script, '../bin/open': script });
  for (const name of ['xdg-open', 'open']) chmodSync(join(project.root, '../bin', name), 0o755);
  const env = { PATH: join(project.root, '../bin') + delimiter + process.env.PATH, HOME: join(project.root, '..') };
  return { ...project, start: (args) => project.start(args, { env }) };
}

test('a pipe gets two lines on stderr and nothing on stdout', async () => {
  const project = createProject({ 'a.md': 'A' });
  const { url, stop } = await serve(project);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(await stop()).toEqual({
    code: 0,
    stdout: '',
    stderr:
      `sm serve: listening on ${url} (scope=project, db=${project.root}/.skill-map/skill-map.db)\n` +
      `sm serve: visit ${url}/ in your browser. Press Ctrl+C to stop.\n`,
  });
});

test('it opens the browser unless told not to', async () => {
  const project = withBrowser();
  const { child, output, done } = project.start(['serve', '--port', '0', '--no-watcher']);
  try {
    const address = await until(() => project.has('../opened') && project.read('../opened').trim());
    expect(output.stderr).toContain(`opening ${address} in your browser`);
  } finally {
    child.kill();
    await done;
  }
});

test('with no browser to start, it says so and serves', async () => {
  const project = createProject();
  const { child, output, done } = project.start(['serve', '--port', '0', '--no-watcher'], {
    env: { PATH: project.root },
  });
  await until(() => output.stderr.includes('No browser could be started')).finally(() => child.kill());
  expect((await done).code).toBe(0);
});

test('bare `sm` serves an initialised project', async () => {
  const { child, output, done } = withBrowser({ '.skill-map/settings.json': {} }).start([]);
  await until(() => output.stderr);
  child.kill();
  // The default port may be taken on this machine, which shows as well that it tried.
  expect((await done).stderr).toMatch(/(listening on http:\/\/|Cannot listen on )127\.0\.0\.1:4242/);
});

test('bare `sm` elsewhere, the home folder included, gives one line and exits 2', async () => {
  const project = createProject();
  project.writeHome({ '.skill-map/settings.json': {} });
  for (const cwd of [project.root, project.home])
    expect(await project.sm({ cwd })).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/^.*`sm init`.*`sm --help`.*\n$/),
    });
});

test.each([
  [['--host', '0.0.0.0'], 2, /not a loopback address/],
  [['--host', '0.0.0.0', '--dev-cors'], 2, /not a loopback address/],
  [['--port', '70000'], 2, /from 0 to 65535/],
  [['--scope', 'team'], 2, /project, global/],
  [['--no-built-ins'], 2, /needs --no-watcher/],
  [['--ui-dist', 'absent'], 2, /no index\.html/],
  [['--db', 'absent.db'], 5, /no database absent\.db/],
  [['--db', 'a.md'], 2, /a\.md/],
])('%j exits %i', async (flags, code, message) => {
  const result = await createProject({ 'a.md': 'A' }).sm('serve', '--no-open', '--port', '0', ...flags);
  expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toContain('listening');
});

test('a port in use exits 2', async () => {
  const { port } = await listen();
  expect(await createProject().sm('serve', '--no-open', '--port', String(port))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`127.0.0.1:${port}: the port is in use`),
  });
});

test('--ui-dist serves another page', async () => {
  const server = await serve(createProject({ 'ui/index.html': 'Mine' }), '--no-watcher', '--ui-dist', 'ui');
  expect((await server.send('/deep/link')).text).toBe('Mine');
});
