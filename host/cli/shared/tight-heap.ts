import { setFlagsFromString } from 'node:v8';

/** Where memory is plentiful, V8 lets the heap reach four times what is alive before it collects, and the process keeps much of that. */
function limitHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

/** For verbs that run for days, where each rescan's dead graph would look like a leak. */
export function keepHeapTight(): void {
  limitHeapGrowth(50);
}

/** Collecting more often takes time, so it is for a scan that is large enough to need it. */
export function fitHeapTo(files: number): void {
  if (files > 5_000) limitHeapGrowth(files > 50_000 ? 10 : 50);
}
