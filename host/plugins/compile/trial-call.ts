import type { Security } from '../../../spec/index.ts';
import { type ItemOutcome, readOutcomes } from '../../runtime/outcomes.ts';
import type { Sandbox } from '../../sandbox/call.ts';
import type { GuestCall, Operation } from '../../sandbox/guest-protocol.ts';
import { LIMITS, msForCode } from '../../sandbox/limits.ts';

export type TrialCall = (call: {
  module: string;
  code: string;
  op: Operation;
  item: unknown;
  timeoutMs?: number;
}) => Promise<ItemOutcome>;

const NOTHING_YET = JSON.stringify({
  error: { name: 'PermissionDeniedError', message: 'Nothing outside the sandbox can be reached while a module loads.' },
});

/** Calls into a plugin whose kind is not known yet, and which therefore gets no capability at all. */
export function trialCaller(sandbox: Sandbox, plugin: string, raised: Security['limits'] = {}): TrialCall {
  const memoryMb = Math.max(LIMITS.memoryMb, raised.memoryMb ?? 0);
  return async ({ module, code, op, item, timeoutMs }) => {
    const loadTimeoutMs = Math.max(LIMITS.loadMs + msForCode(code), raised.timeoutMs ?? 0);
    const outcome = await sandbox({
      plugin,
      module,
      code: () => `{}\n${code}`,
      request: JSON.stringify({ op, items: [item], config: {}, errorsAllowed: 1 } satisfies GuestCall),
      limits: { timeoutMs: timeoutMs ?? loadTimeoutMs, loadTimeoutMs, memoryMb, outputBytes: LIMITS.outputBytes },
      env: {},
      fixedClock: true,
      onRequest: async () => NOTHING_YET,
      onLog: () => {},
      onEnvRead: () => {},
    });
    const outcomes = readOutcomes(outcome, 1);
    return Array.isArray(outcomes) ? outcomes[0] : outcomes;
  };
}
