// A call into the sandbox, as the host sees it.
import { isRecord } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import type { Pack } from './pack.ts';
import type { CallLimits, FailureReason } from './protocol.ts';

export interface SandboxCall {
  /** Calls with the same `plugin` share an isolate, and those with the same `module` a context. */
  plugin: string;
  module: string;
  code(): string;
  request: string;
  pack?: Pack | undefined;
  limits: CallLimits;
  env: Record<string, string>;
  fixedClock: boolean;
  /** For a rule for one file: which of the processes that run side by side takes it. */
  lane?: number | undefined;
  /** It may start an SQL process, which takes memory too. */
  usesSql?: boolean | undefined;
  /** Ends the call as a timeout, with the reason's message. */
  signal?: AbortSignal | undefined;
  /** Resolves to the JSON of the answer, and never rejects. */
  onRequest(request: string): Promise<string>;
  onLog(line: string): void;
  onEnvRead(name: string): void;
}

export type SandboxOutcome =
  | { ok: true; ms: number; memoryBytes: number; result: string }
  | { ok: false; ms: number; reason: FailureReason; message: string; stack?: string };

export type Sandbox = (call: SandboxCall) => Promise<SandboxOutcome>;

export function closedDuringCall(): SmError {
  return new SmError('closed', 'The project was closed during a call.');
}

export function toGuestError(error: unknown): { message: string; stack?: string } {
  if (!isRecord(error) || typeof error.message !== 'string') return { message: 'threw something that is not an error' };
  const name = typeof error.name === 'string' && error.name !== 'Error' ? `${error.name.slice(0, 100)}: ` : '';
  const message = name + error.message.slice(0, 2000);
  return typeof error.stack === 'string' ? { message, stack: error.stack.slice(0, 8000) } : { message };
}
