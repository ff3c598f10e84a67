import type { Issue, Link, ScanResult } from '../../spec/index.ts';
import type { Listing } from '../files/listing.ts';
import type { Plugin } from '../runtime/plugin.ts';
import type { FileRecord } from '../scan/record.ts';
import type { Source } from './source.ts';

/** One version of a file that is open in the editor. */
export interface OpenFile {
  uri: string;
  version: number;
  /** See `Addresses.pathsOf`. */
  paths: string[];
  source: Source;
}

/** What one scan found, and the unsaved texts that it found it in. */
export interface Snapshot {
  texts: Map<string, string>;
  result: ScanResult;
  /** Those outside the baseline. */
  issues: Issue[];
  records: Map<string, FileRecord>;
  listing: Listing;
  plugins: Plugin[];
}

/** An open file, with a scan of exactly its text. */
export interface View extends OpenFile {
  path: string;
  snapshot: Snapshot;
}

/** Undefined for a file that the scan passed over. */
export function pathIn({ records }: Snapshot, { paths }: OpenFile): string | undefined {
  return paths.find((path) => records.has(path));
}

export function viewOf(snapshot: Snapshot, file: OpenFile): View | undefined {
  const path = pathIn(snapshot, file);
  return path !== undefined && snapshot.texts.get(path) === file.source.text ? { ...file, path, snapshot } : undefined;
}

export function linksFrom({ result }: Snapshot, path: string): Link[] {
  return result.links.filter(({ source }) => source === path);
}
