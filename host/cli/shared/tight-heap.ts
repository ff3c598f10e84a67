import { setFlagsFromString } from 'node:v8';

/**
 * For large scans, and verbs that run for days. Where memory is plentiful, V8 lets the heap reach four times what is alive before it
 * collects, and the process keeps much of that: each rescan's dead graph then looks like a leak.
 */
export function keepHeapTight(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
