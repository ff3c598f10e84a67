import type { Reporter } from '../../reporter.ts';
import type { NpmSettings } from '../npm-settings.ts';

export type Signature = 'verified' | 'unsigned' | 'no-keys' | 'not-applicable';

/** What one command has learnt from registries, so that it asks nothing twice. */
export interface RegistryMemory {
  packuments: Map<string, never>;
  /** By registry. */
  keys: Map<string, Promise<object[]>>;
}

export interface FetchRequest {
  /** An empty folder to work in. */
  staging: string;
  settings: NpmSettings;
  registry: RegistryMemory;
  report: Reporter;
  /** What the lock file promises. */
  integrity?: string | null | undefined;
}

export interface Fetched {
  type: 'npm' | 'tarball' | 'folder' | 'git';
  /** Where the package's files now are. */
  dir: string;
  /** The symbolic links that were left out of `dir`. */
  links: string[];
  /** For the lock file. */
  source: string;
  resolved: string;
  integrity: string | null;
  signature: Signature;
  npmName: string | null;
}
