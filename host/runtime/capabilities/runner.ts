// Threat: a plugin spends the user's model budget.
import { plural } from '../../../sdk/internal/plural.ts';
import { isProbabilistic } from '../plugin.ts';
import { type Caller, type Method, textArgument } from './caller.ts';
import type { Permission } from './permission.ts';

export const runnerPermission: Permission = {
  key: 'runner',
  entries: ({ runner }) => (runner ? ['model calls'] : []),
  explain: () => 'send prompts to your model when you run its jobs, at your cost',
};

const callsMade = new WeakMap<Caller, number>();

async function runner(args: Record<string, unknown>, caller: Caller): Promise<unknown> {
  const refuse = (why: string) => caller.refuse('runner', 'model calls', why);
  const prompt = textArgument(args, 'prompt');
  if (!caller.granted.runner) refuse('`ctx.runner` needs `security.runner` in plugin.json.');
  const run = caller.services.runner;
  if (!run || !isProbabilistic(caller.extension))
    return refuse('`security.runner` is only for probabilistic extensions in a job.');
  const call = (callsMade.get(caller) ?? 0) + 1;
  const cap = caller.environment.config.settings.jobs.maxRunnerCalls;
  callsMade.set(caller, call);
  if (call > cap) refuse(`A job may call the runner ${plural(cap, 'time')} (\`jobs.maxRunnerCalls\`).`);
  await caller.authorize('runner', 'model calls', 'runner.call', { runner: { call, prompt_length: prompt.length } });
  return run({ prompt }, caller.signal);
}

export const methods: Record<string, Method> = { runner };
