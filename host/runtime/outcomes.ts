import { isDeeperThan } from '../../sdk/internal/values.ts';
import { type SandboxOutcome, toGuestError } from '../sandbox/call.ts';
import type { FailureReason } from '../sandbox/protocol.ts';

export interface Failed {
  ok: false;
  reason: FailureReason;
  message: string;
  stack?: string | undefined;
}

export type ItemOutcome = { ok: true; value: unknown } | Failed;

/** Deeper data would overflow the stack of whatever walks it later, `JSON.stringify` included. */
const MAX_DEPTH = 128;

const GARBLED: Failed = { ok: false, reason: 'output', message: 'returned something that is not a result' };

/** The outcome of each item that ran, or the failure of the call as a whole. */
export function readOutcomes(outcome: SandboxOutcome, itemCount: number): [ItemOutcome, ...ItemOutcome[]] | Failed {
  if (!outcome.ok) return outcome;
  let results: unknown;
  try {
    results = JSON.parse(outcome.result);
  } catch {
    return GARBLED;
  }
  if (!Array.isArray(results) || results.length === 0 || results.length > itemCount || !results.every(Array.isArray))
    return GARBLED;
  if (isDeeperThan(results, MAX_DEPTH))
    return { ...GARBLED, message: `returned data nested more than ${MAX_DEPTH} deep` };
  const outcomes = results.map(
    ([ok, value]): ItemOutcome =>
      ok === 1 ? { ok: true, value } : { ok: false, reason: 'error', ...toGuestError(value) },
  );
  return outcomes as [ItemOutcome, ...ItemOutcome[]];
}
