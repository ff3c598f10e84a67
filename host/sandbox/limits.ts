export const MB = 1024 * 1024;

export const LIMITS = {
  /** On a busy machine, a deadline stretches up to this many times. */
  busyMachineFactor: 3,
  loadMs: 2_000,
  perNodeMs: 2_000,
  hookMs: 5_000,
  graphMs: 10_000,
  graphMsPerNode: 1,
  actionMs: 30_000,
  actionMsWithoutGrant: 60_000,
  scanBudgetMs: 10_000,
  scanBudgetMsPerNode: 5,
  failuresPerScan: 3,
  /** What a scan's input adds to the time that all third-party code has together. */
  commandMsPerFile: 5,
  commandMsPerMb: 10_000,
  memoryMb: 128,
  /** The watchdog acts between the allowance and twice that, leaving room for what is taken between two looks. */
  watchdogFactor: 1.5,
  /** What a process takes before it has run anything. */
  processMb: 48,
  outputBytes: 16 * MB,
  logBytes: 64 * 1024,
  openRequests: 32,
  storeBytes: 64 * MB,
  packageBytes: 50 * MB,
  packageFiles: 10_000,
} as const;

/** Parsed JSON takes several times its text. Steps of 32 MB keep an isolate from being rebuilt for every call. */
export function memoryForInput(inputChars: number): number {
  return Math.floor((inputChars * 8) / (32 * MB)) * 32;
}

export function outputForInput(inputChars: number): number {
  return LIMITS.outputBytes + inputChars * 2;
}
