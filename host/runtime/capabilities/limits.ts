// Threat: a plugin takes the machine's time or memory.

import type { Operation } from '../../sandbox/guest-protocol.ts';
import { LIMITS, MB, memoryForFile, memoryForInput, msForCode, outputForInput } from '../../sandbox/limits.ts';
import type { CallLimits } from '../../sandbox/protocol.ts';
import { type Extension, isProbabilistic, type Plugin } from '../plugin.ts';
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

interface CallSize {
  nodeCount: number;
  inputChars: number;
  deadlineMs?: number | undefined;
  lane?: number | undefined;
  /** For `checkFile`, the length of each file. */
  fileChars?: number[] | undefined;
}

export function limitsFor(extension: Extension, op: Operation, size: CallSize): CallLimits {
  const raised = raisedLimits(extension.plugin);
  const timeoutMs = Math.max(raised.timeoutMs, defaultTimeoutMs(extension, op, size));
  const largestFile = Math.max(0, ...(size.fileChars ?? []));
  return {
    timeoutMs: Math.min(timeoutMs, size.deadlineMs ?? timeoutMs),
    waitMs: isProbabilistic(extension) && extension.plugin.manifest?.security?.runner ? size.deadlineMs : undefined,
    loadTimeoutMs: Math.max(raised.timeoutMs, LIMITS.loadMs + msForCode(extension.code())),
    memoryMb: Math.max(raised.memoryMb, LIMITS.memoryMb) + memoryForInput(size.inputChars) + memoryForFile(largestFile),
    // V8's young generation is three times a semi-space.
    youngMb: size.lane === undefined ? 0 : LIMITS.laneSemiSpaceMb * 3,
    outputBytes: outputForInput(size.inputChars),
  };
}

function defaultTimeoutMs(
  { metadata, code }: Extension,
  op: Operation,
  { nodeCount, fileChars = [] }: CallSize,
): number {
  if (op === 'checkFile') {
    const megabytes = fileChars.reduce((sum, chars) => sum + chars, 0) / MB;
    return LIMITS.perFileMs + Math.floor((megabytes * LIMITS.perFileMsPerMb) / 100) * 100 + msForCode(code());
  }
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
