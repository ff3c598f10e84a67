// The disk as a scan sees it.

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

export interface Trace {
  /** Changes with anything that the walk saw. */
  digest: string;
  /** What to read for the digest. Without it, that takes a walk. */
  read?: { folders: string[]; ignoreFiles: string[] };
}

export interface Listing {
  /** The candidates for nodes, in order of path. */
  files: ListedFile[];
  /** Every file and folder that was seen, ignored or not. */
  entries: Set<string>;
  trace(): Trace;
  /** The folders that were walked. */
  folders: Set<string>;
  /** The symbolic links in them, followed or not. */
  links?: Set<string>;
  /** The folders and links in them that the walk did not go into. */
  unwalked?: Set<string>;
  /** Whether an ignore file would keep out a path that is not there. */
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
  retrace(read: NonNullable<Trace['read']>): Trace['digest'];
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
