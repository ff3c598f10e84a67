// All that the pipeline needs from outside. It imports no file system, database or process API itself.
import type { ScanResult } from '../../spec/index.ts';
import type { Settings } from '../config/defaults.ts';
import type { Events } from '../plugins/events.ts';
import type { Extension, Plugin } from '../plugins/plugin.ts';
import type { PluginRun } from '../plugins/run.ts';
import type { Reporter } from '../reporter.ts';
import type { FileRecord } from './record.ts';

/** A platform's folder that the user keeps elsewhere. Both paths start at the root. */
export interface MovedFolder {
  actual: string;
  usual: string;
}

export interface ListedFile {
  path: string;
  /** The scanned folder that holds it. */
  root: string;
  /** Other paths that reach it through symbolic links. */
  aliases: string[];
  moved?: MovedFolder | undefined;
}

export interface Listing {
  /** The candidates for nodes, in order of path. */
  files: ListedFile[];
  /** Every file and folder that was seen, ignored or not. */
  entries: Set<string>;
  /** Changes with anything that the walk saw. */
  digest: string;
  /** The folders that were walked. */
  folders: Set<string>;
  /** The symbolic links in them, followed or not. */
  links?: Set<string>;
  /** The folders and links in them that the walk did not go into. */
  unwalked?: Set<string>;
  wouldIgnore?(path: string): boolean;
  /** The files of any type in a folder and below it, in order, without those that are ignored. */
  filesUnder(folder: string, isWanted?: (path: string) => boolean): string[];
}

export interface FileStamp {
  size: number;
  isFile: boolean;
  /** Stays the same only while the content does. Undefined when the file is too fresh to tell. */
  signature: string | undefined;
}

export interface Files {
  walk(roots: string[], suffixes: string[]): Listing;
  stamp(path: string): FileStamp;
  /** Reads a file that `walk` has just listed. */
  readListed(path: string, onGuess?: (how: string) => void): string;
  /** Reads a file of any type that `filesUnder` has listed, if it starts with these characters. */
  readRaw(path: string, start: string): string | undefined;
  /** Reads any path, as long as it really is in the project and could be a node. */
  read(path: string): string;
  /** Reads a linter's configuration, which must really be in the project. */
  readConfig(path: string): string;
  contains(path: string): boolean;
  /** Where a path leads, if that exists and is in the project. */
  realPath(path: string): string | undefined;
}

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
