// Threat: a plugin takes the machine's time or memory.
import { type Extension, isProbabilistic, type Plugin } from '../plugins/plugin.ts';
import type { Operation } from '../sandbox/guest-protocol.ts';
import { LIMITS, memoryForInput, outputForInput } from '../sandbox/limits.ts';
import type { CallLimits } from '../sandbox/protocol.ts';
import type { Permission } from './permission.ts';

export const limitsPermission: Permission = {
  key: 'limits',
  entries: ({ limits: { memoryMb, timeoutMs } = {} }) => [
    ...(memoryMb ? [`${memoryMb} MB of memory`] : []),
    ...(timeoutMs ? [`${timeoutMs / 1000} s for each call`] : []),
  ],
  explain: (amounts) => `use up to ${amounts.join(' and ')}`,
};

function raisedLimits({ grant, manifest }: Plugin): { memoryMb: number; timeoutMs: number } {
  return { memoryMb: 0, timeoutMs: 0, ...(grant === 'granted' && manifest?.security?.limits) };
}

export function limitsFor(
  extension: Extension,
  op: Operation,
  size: { nodeCount: number; inputChars: number; deadlineMs?: number | undefined },
): CallLimits {
  const raised = raisedLimits(extension.plugin);
  const timeoutMs = Math.max(raised.timeoutMs, defaultTimeoutMs(extension, op, size.nodeCount));
  return {
    timeoutMs: Math.min(timeoutMs, size.deadlineMs ?? timeoutMs),
    waitMs: isProbabilistic(extension) && extension.plugin.manifest?.security?.runner ? size.deadlineMs : undefined,
    loadTimeoutMs: Math.max(raised.timeoutMs, LIMITS.loadMs),
    memoryMb: Math.max(raised.memoryMb, LIMITS.memoryMb) + memoryForInput(size.inputChars),
    outputBytes: outputForInput(size.inputChars),
  };
}

function defaultTimeoutMs({ metadata }: Extension, op: Operation, nodeCount: number): number {
  if (op === 'on') return LIMITS.hookMs;
  if (op === 'evaluate' || op === 'format') return LIMITS.graphMs + LIMITS.graphMsPerNode * nodeCount;
  if (op !== 'run' || metadata.kind !== 'action') return LIMITS.perNodeMs;
  const expectedMs = metadata.expectedDurationSeconds ? metadata.expectedDurationSeconds * 1000 : LIMITS.actionMs;
  return Math.min(expectedMs, LIMITS.actionMsWithoutGrant);
}

export function scanBudgetMs(plugin: Plugin, nodeCount: number): number {
  return LIMITS.scanBudgetMs + LIMITS.scanBudgetMsPerNode * nodeCount + grantedExtraMs(plugin);
}

/** A grant of time is the user's word, so it adds to the plugin's budget and to the whole command's. */
export function grantedExtraMs(plugin: Plugin): number {
  return raisedLimits(plugin).timeoutMs * LIMITS.failuresPerScan;
}
