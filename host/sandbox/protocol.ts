// The messages between the host and a sandbox process. Each is a small JSON header and a text payload.
import { isRecord } from '../../sdk/internal/values.ts';

export const FAILURE_REASONS = ['timeout', 'memory', 'crash', 'output', 'error'] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];

export interface CallLimits {
  timeoutMs: number;
  /** When set, the call may last this long in all, and `timeoutMs` counts only the time that it runs. */
  waitMs?: number | undefined;
  loadTimeoutMs: number;
  memoryMb: number;
  /** What the isolate's young generation may take beside `memoryMb`. */
  youngMb?: number | undefined;
  outputBytes: number;
}

export interface CallHeader {
  type: 'call';
  id: number;
  plugin: string;
  module: string;
  pack: number | undefined;
  limits: CallLimits;
  /** The variables that this call may read. */
  env: Record<string, string>;
  fixedClock: boolean;
}

export type HostMessage =
  | { type: 'module'; plugin: string; module: string }
  | { type: 'pack'; id: number; lengths: number[] }
  | { type: 'drop-pack'; id: number }
  | { type: 'drop-plugin'; plugin: string }
  | { type: 'answer'; id: number; ticket: number }
  | CallHeader;

/** `id` is the call's. The payload of `ready` is the kernel's missing layers. After a `fatal` failure the process kills itself. */
export type SandboxMessage =
  | { type: 'ready' }
  | { type: 'request'; id: number; ticket: number }
  | { type: 'log'; id: number }
  | { type: 'env'; id: number }
  | { type: 'done'; id: number; ms: number; residentBytes: number; memoryBytes: number }
  | { type: 'failed'; id: number; ms: number; residentBytes: number; reason: FailureReason; fatal: boolean };

/** The process runs untrusted code, so the host believes nothing about the shape of what it sends. */
export function isSandboxMessage(header: unknown): header is SandboxMessage {
  if (!isRecord(header)) return false;
  const numbers = (...keys: string[]) => keys.every((key) => Number.isFinite(header[key]) && Number(header[key]) >= 0);
  switch (header.type) {
    case 'ready':
      return true;
    case 'request':
      return numbers('id', 'ticket');
    case 'log':
    case 'env':
      return numbers('id');
    case 'done':
      return numbers('id', 'ms', 'residentBytes', 'memoryBytes');
    case 'failed':
      return (
        numbers('id', 'ms', 'residentBytes') &&
        typeof header.fatal === 'boolean' &&
        FAILURE_REASONS.some((r) => r === header.reason)
      );
    default:
      return false;
  }
}
