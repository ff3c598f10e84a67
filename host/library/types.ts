import type { PluginManifest, ScanResult } from '../../spec/index.ts';

export interface OpenOptions {
  /** The project's folder. The default is the working folder. */
  cwd?: string;
  /** The folder whose `.skill-map/` holds the user's settings, plugins and grants. The default is their home. */
  home?: string;
  /** Folders of plugins to use instead of the project's and the user's. */
  pluginDirs?: string[];
  /** Write nothing into the project, and run no hooks. */
  dryRun?: boolean;
  /** Gets what `sm` would print on stderr. */
  onLog?: (level: 'error' | 'warn' | 'info' | 'debug', message: string) => void;
}

/** An entry of `sm plugins list --json`. */
export interface PluginInfo {
  id: string;
  path: string;
  manifest: PluginManifest | null;
  status: 'enabled' | 'disabled' | 'incompatible-spec' | 'invalid-manifest' | 'load-error' | 'id-collision';
  statusReason: string | null;
}

export interface OpenedProject {
  plugins(): Promise<PluginInfo[]>;
  /** What is known of files that have not changed is reused; with `changed`, also from plugins with a store or a grant. */
  scan(options?: { changed?: boolean }): Promise<ScanResult>;
  /** Waits for the calls that are under way, then ends the sandbox and closes the database. */
  close(): Promise<void>;
}
