import { expect, test } from 'vitest';
import { APPENDIX_B } from '../policy/appendix-b.ts';
import { createProject } from '../support/project.ts';
import { governed } from './manifests.ts';

const policy = (id, effect, where, action = 'tool.call') => ({ id, effect, action, where });

async function ask(manifest, context = {}) {
  const project = createProject({ 'a.agents.json': manifest, 'context.json': context });
  const args = ['agents', 'policy', 'a.agents.json', '--action', 'tool.call', '--context', 'context.json', '--json'];
  const { code, stdout, stderr } = await project.sm(...args);
  return { code, stderr, ...JSON.parse(stdout) };
}

test('the sandbox gives each expression of Appendix B the same verdicts as the host', async () => {
  // Each case gets a branch of one context to itself.
  const cases = APPENDIX_B.flatMap(([where, yes, no], index) => [
    [`yes${index}`, where, yes],
    [`no${index}`, where, no],
  ]);
  const policies = cases.map(([id, where]) =>
    policy(id, 'audit', where.replace(/\b(tool|message|agent|runtime|context)\./g, `${id}.$&`)),
  );
  const { decision, matched } = await ask(
    governed(policies),
    Object.fromEntries(cases.map(([id, , context]) => [id, context])),
  );
  expect([decision, matched]).toEqual(['allow', APPENDIX_B.map((_case, index) => `yes${index}`)]);
});

test.concurrent.each([
  ['no match allows', [policy('a', 'deny', 'false'), policy('b', 'deny', 'true', 'message.send')], 'allow', []],
  ['deny wins', [policy('a', 'allow'), policy('b', 'deny'), policy('c', 'notify')], 'deny', ['a', 'b', 'c']],
  ['one allow is enough', [policy('a', 'allow', 'false'), policy('b', 'allow')], 'allow', ['b']],
  ['allows are a closed list', [policy('a', 'allow', 'false')], 'deny', []],
  ['what does not parse denies', [policy('a', 'allow'), policy('b', 'audit', 'tool.id ==')], 'deny', ['a', 'b']],
  ['an unknown effect denies', [policy('a', 'block', 'false')], 'deny', []],
  ['a misspelled where denies', [{ ...policy('a', 'allow'), were: 'false' }], 'deny', []],
  ['the manifest supplies `agent`', [policy('a', 'deny', "agent.name == 'guard'")], 'deny', ['a']],
])('%s', async (_name, policies, decision, matched) => {
  expect(await ask(governed(policies))).toMatchObject({ decision, matched, code: decision === 'deny' ? 1 : 0 });
});

test('a manifest that does not parse denies, and a context that is not an object is an error', async () => {
  expect(await ask('{ "policies": [')).toMatchObject({
    decision: 'deny',
    stderr: expect.stringContaining('a.agents.json:1'),
  });
  expect(await ask(governed([]), [1])).toMatchObject({
    code: 2,
    error: { message: 'The context must be a JSON object.' },
  });
});
