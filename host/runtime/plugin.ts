import type {
  ActionMetadata,
  ExtractorMetadata,
  FormatterMetadata,
  HookMetadata,
  PluginManifest,
  ProviderMetadata,
  RuleMetadata,
  Severity,
} from '../../spec/index.ts';
import type { Placement } from '../sandbox/pool.ts';

export type PluginStatus =
  'enabled' | 'disabled' | 'incompatible-spec' | 'invalid-manifest' | 'load-error' | 'id-collision';
export type PluginSource = 'built-in' | 'project' | 'global';

export type Metadata =
  ProviderMetadata | ExtractorMetadata | RuleMetadata | FormatterMetadata | ActionMetadata | HookMetadata;
export type ExtensionKind = Metadata['kind'];

export interface Diagnostic {
  code: string;
  severity: Severity;
  message: string;
  fix: string;
  /** Inside the plugin's folder. */
  file?: string;
  line?: number;
}

export interface Plugin {
  id: string;
  /** Its folder's real path. */
  dir: string;
  source: PluginSource;
  manifest: PluginManifest | null;
  status: PluginStatus;
  statusReason: string | null;
  diagnostics: Diagnostic[];
  /** Of its files, and of the dependencies that its bundles hold. Empty until they have been read. */
  hash: string;
  grant: 'not-needed' | 'granted' | 'missing' | 'outdated';
  /** Where the lock file says that it came from. */
  installedFrom?: string;
  migrations: Migration[];
  extensions: Extension[];
}

export interface Migration {
  file: string;
  sql: string;
}

/** What is known of an extension without running it again. */
export interface ExtensionFacts<M extends Metadata = Metadata> {
  file: string;
  metadata: M;
  methods: string[];
  promptTemplate?: string;
  /** An action's report schema and those that it refers to, for the prompt. */
  reportSchemas?: object[];
  /** For each kind of a provider, the frontmatter keys that its schema names. */
  knownFields?: Record<string, string[]>;
}

export interface Extension<M extends Metadata = Metadata> extends ExtensionFacts<M> {
  /** Qualified: `<plugin>/<extension>`. */
  id: string;
  plugin: Plugin;
  enabled: boolean;
  code(): string;
  sourceMap(): string;
}

export type ExtensionOf<Kind extends ExtensionKind> = Extension<Extract<Metadata, { kind: Kind }>>;

export function problem(code: string, message: string, fix: string, file?: string, line?: number): Diagnostic {
  return { code, severity: 'error', message, fix, ...(file && { file }), ...(line && { line }) };
}

export function warning(...details: Parameters<typeof problem>): Diagnostic {
  return { ...problem(...details), severity: 'warn' };
}

/** For a plugin that may be sound, but that one of the whole command's limits kept out. */
export function overLimit(message: string): Diagnostic {
  return problem('command-limit', message, 'Disable some plugins, or raise the limit with `sm config set -g`.');
}

export function describeDiagnostic({ file, line, message }: Diagnostic): string {
  return file ? `${file}${line ? `:${line}` : ''}: ${message}` : message;
}

export function isProbabilistic({ metadata }: ExtensionFacts): boolean {
  return 'mode' in metadata && metadata.mode === 'probabilistic';
}

/** A rule with both methods is one for the graph, whose `checkFile` is its own helper. */
export function isFileRule({ metadata, methods }: { metadata: { kind?: unknown }; methods: string[] }): boolean {
  return metadata.kind === 'rule' && methods.includes('checkFile') && !methods.includes('evaluate');
}

/** It should be running and is not. A plugin that the user switched off is not broken. */
export function isBroken(plugin: Plugin): boolean {
  return (
    plugin.status !== 'enabled' &&
    (plugin.status !== 'disabled' || plugin.diagnostics.some(({ code }) => /^(grant|policy)-/.test(code)))
  );
}

export function enabledExtensions<Kind extends ExtensionKind>(plugins: Plugin[], kind: Kind): ExtensionOf<Kind>[] {
  return plugins
    .flatMap((plugin) => (plugin.status === 'enabled' ? plugin.extensions : []))
    .filter((extension): extension is ExtensionOf<Kind> => extension.enabled && extension.metadata.kind === kind);
}

/** A changed plugin gets a new isolate. */
export function isolateName(plugin: Plugin): string {
  return `${plugin.id}@${plugin.hash}`;
}

export function placementOf(plugin: Plugin): Placement {
  if (plugin.grant === 'granted') return 'alone';
  return plugin.source === 'built-in' ? 'built-in' : 'shared';
}
