import { describe, expect, test } from 'vitest';
import { findOutage } from '../../host/jobs/runner-outage.ts';
import { extractor, plugin } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { SAFE, useRunner } from '../support/runner.ts';

const result = (text, status = null) =>
  JSON.stringify({ type: 'result', is_error: true, result: text, api_error_status: status });
const LOGGED_OUT = `console.log(${JSON.stringify(result('Not logged in · Please run /login'))}); process.exit(1);`;
const NOTE = 'Our API has a rate limit.';
const summarises = `answer(${JSON.stringify({ ...SAFE, whatItCovers: 'Tea.' })});`;

async function queued(script, files = {}) {
  const project = createProject({ 'a.md': NOTE, 'b.md': 'B', 'c.md': 'C', ...files });
  const calls = useRunner(project, script);
  await project.scan();
  const jobs = await project.json('job', 'submit', 'note-summarizer', '--all');
  return { ...project, calls, jobs };
}

test.each([
  [{ stdout: result('Invalid API key · Fix external API key', 401) }, 'is not logged in'],
  [{ stdout: result('API Error: Request rejected (429) · slow down', 429) }, 'has reached a rate or usage limit'],
  [{ stdout: result('Credit balance is too low', 400) }, 'is out of credit'],
  [{ stdout: result('API Error: 529 Busy') }, 'is overloaded'],
  [{ stdout: "You've hit your 5-hour limit · resets 5am\n" }, 'has reached a rate or usage limit'],
  [{ stderr: 'starting\nError: 429 Too Many Requests' }, 'has reached a rate or usage limit'],
  [{ stderr: "Error code: 429 - {'type': 'insufficient_quota'}" }, 'is out of credit'],
  [{ stderr: 'HTTP 401' }, 'is not logged in'],
  [{ stderr: "error: unknown option '--safe-mode'" }, 'does not know the flag --safe-mode'],
  [{ stderr: "error: unknown option '--not-ours'" }, undefined],
  [{ stdout: result('Prompt is too long · ~300000 tokens (limit 200000)', 400) }, undefined],
  [{ stdout: 'The note is about a rate limit.' }, undefined],
  [{ stdout: 'It says: not logged in.', stderr: 'It says: not logged in.\ncrashed' }, undefined],
  [{ stderr: `${NOTE}\ncrashed` }, undefined],
  [{ stderr: 'TypeError: x is undefined\n  at main.js:429:1' }, undefined],
])('a runner that fails with %j: %s', (output, state) => {
  expect(findOutage({ stdout: '', stderr: '', ...output }, `Read:\n${NOTE}\n`, ['--safe-mode'])?.state).toBe(state);
});

describe.concurrent('a runner that cannot serve', () => {
  test('stops the drain, and its jobs run later in the same order', async () => {
    const project = await queued(`if (prompt.includes('id="b.md"')) { ${LOGGED_OUT} } ${summarises}`);
    expect(await project.sm('job', 'run', '--all')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/runner-unavailable.*is not logged in, so 2 jobs stay queued.*\n.*Please run/),
    });
    const untouched = { status: 'queued', runner: null, claimedAt: null, expiresAt: null };
    expect(await project.json('job', 'list')).toMatchObject([{ status: 'completed' }, untouched, untouched]);
    expect([project.calls().length, (await project.json('history')).length]).toEqual([2, 1]);

    useRunner(project, summarises);
    const { code, stdout } = await project.sm('job', 'run', '--all');
    expect([code, stdout.match(/\w\.md/g)]).toEqual([0, ['b.md', 'c.md']]);
  });

  test('leaves the job queued though the plugin catches the error, and is not asked again', async () => {
    const body = `for (const prompt of ['one', 'two']) await ctx.runner.run({ prompt }).catch(() => {});
      ctx.enrichNode({ guessed: true });`;
    const project = await queued(
      "console.error('Rate limit reached');",
      plugin('lab', { 'main.js': extractor(body, { mode: 'probabilistic' }) }, { security: { runner: true } }),
    );
    await project.sm('plugins', 'grant', 'lab', '--yes');
    expect(await project.sm('refresh', 'a.md')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('usage limit, so a job stays queued'),
    });
    expect(await project.json('job', 'list', '--action', 'finder')).toMatchObject([{ status: 'queued' }]);
    expect([project.calls().length, (await project.json('show', 'a.md')).enrichments]).toEqual([1, []]);
  });

  test('is not one whose model speaks of limits, or that got through after a retry', async () => {
    const report = JSON.stringify({ ...SAFE, whatItCovers: 'Not logged in: rate limit' });
    const project = await queued(`console.error('Error: 429, trying again'); answer(${report});`);
    expect((await project.sm('job', 'run', '--all')).code).toBe(0);
    expect(await project.json('job', 'status')).toMatchObject({ completed: 3 });
  });
});
