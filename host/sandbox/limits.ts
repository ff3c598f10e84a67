export const MB = 1024 * 1024;

export const LIMITS = {
  /** On a busy machine, a deadline stretches up to this many times. */
  busyMachineFactor: 3,
  loadMs: 2_000,
  perNodeMs: 2_000,
  /** A rule for one file has this, and more for each megabyte of the file. */
  perFileMs: 3_000,
  perFileMsPerMb: 30_000,
  /** A bundle takes longer to load, and its first call to warm up, the larger it is. */
  msPerMbOfCode: 2_000,
  hookMs: 5_000,
  graphMs: 10_000,
  graphMsPerNode: 1,
  actionMs: 30_000,
  actionMsWithoutGrant: 60_000,
  scanBudgetMs: 10_000,
  scanBudgetMsPerNode: 5,
  failuresPerScan: 3,
  /** A rule for one file is given up after this many timeouts and crashes, if they outnumber the files that it passed. */
  costlyFailures: 5,
  failuresNamed: 20,
  /** The most processes that rules for one file run in side by side. */
  lanes: 8,
  memoryPerByteChecked: 128,
  /** Parsers make much short-lived garbage, and in the young generation of a 128 MB isolate they run at half speed. */
  laneSemiSpaceMb: 32,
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

/** A sandbox process's own thread only passes messages on, yet V8 would let its young generation grow to 64 MB and more. */
export const SMALL_OWN_NURSERY = '--max-semi-space-size=2';

/** Parsed JSON takes several times its text. Steps of 32 MB keep an isolate from being rebuilt for every call. */
export function memoryForInput(inputChars: number): number {
  return Math.floor((inputChars * 8) / (32 * MB)) * 32;
}

/** A syntax tree takes hundreds of times its text. */
export function memoryForFile(chars: number): number {
  return Math.floor((chars * 512) / (64 * MB)) * 64;
}

export function outputForInput(inputChars: number): number {
  return LIMITS.outputBytes + inputChars * 2;
}

/** In whole seconds, so that a small plugin has the plain limit. */
export function msForCode(code: string): number {
  return Math.floor((code.length / MB) * (LIMITS.msPerMbOfCode / 1000)) * 1000;
}
