// All that the pipeline needs from outside. It imports no file system, database or process API itself.
import type { ScanResult } from '../../spec/index.ts';
import type { Settings } from '../config/defaults.ts';
import type { Files, Listing } from '../files/listing.ts';
import type { Reporter } from '../reporter.ts';
import type { Events } from '../runtime/events.ts';
import type { Extension, Plugin } from '../runtime/plugin.ts';
import type { PluginRun } from '../runtime/run.ts';
import type { FileRecord } from './record.ts';

export interface ScanPorts {
  settings: Settings;
  plugins: Plugin[];
  run: PluginRun;
  files: Files;
  events: Events;
  report: Reporter;
  countTokens(text: string): number;
  /** Lets messages to and from the sandbox through during long work. */
  breathe(): Promise<void>;
  /** Saves the graph and the result that `complete` makes of it, in one transaction. */
  store(graph: Pick<ScanResult, 'nodes' | 'links'>, records: Map<string, FileRecord>, complete: Completion): ScanResult;
}

/** Renames show only against what is stored, so their issues are known only inside the transaction. */
export type Completion = (renameIssues: ScanResult['issues']) => ScanResult;

export interface ScanRequest {
  scope: ScanResult['scope'];
  roots: string[];
  scannedBy: NonNullable<ScanResult['scannedBy']>;
  /** What an earlier scan learned. It may be empty. */
  previous: Map<string, FileRecord>;
  /** Whether an extension's earlier results are set aside. */
  isRedone(extension: Extension): boolean;
  /** Look afresh at these nodes, and take the others from `previous`. */
  only?: Set<string> | undefined;
  /** Where files that are gone went to, so that links to them can be mended. */
  renames?: Map<string, string> | undefined;
  /** An earlier walk that is known to hold still. */
  listing?: Listing | undefined;
  onListed?: ((listing: Listing) => void) | undefined;
}
