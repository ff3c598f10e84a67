// What the code inside an isolate and the code outside agree on. Only strings cross.
import type { FileContext } from '../../sdk/contexts.ts';

export type Operation =
  'describe' | 'classify' | 'parse' | 'extract' | 'checkFile' | 'evaluate' | 'format' | 'run' | 'on' | 'validate';

/** One call runs the operation once for each item. */
export interface GuestCall {
  op: Operation;
  items: unknown[];
  config: Record<string, unknown>;
  store?: { mode: 'kv' | 'dedicated'; tablePrefix: string } | undefined;
  /** For `checkFile`: the members of `ctx` that its files share. */
  fileSetup?: Pick<FileContext, 'ruleOptions' | 'configFile'> | undefined;
  /** Stop after this many items have thrown. */
  errorsAllowed: number;
}

export interface GuestError {
  name: string;
  message: string;
  stack: string;
}

export type ItemResult = [ok: 1, value: unknown] | [ok: 0, error: GuestError];

/** The guest's only way out. It answers with `''` unless the signal asks for something. */
export type Send = (signal: GuestSignal, text: string) => string;
export type GuestSignal = 'result' | 'request' | 'log' | 'env' | 'env-names' | 'library' | 'wake-in';

/** The only way in. */
export type Dispatch = (command: GuestCommand, text: string, packLengths?: string, ...packText: string[]) => void;
export type GuestCommand = 'load' | 'call' | 'answer' | 'wake';

export const LIBRARIES = ['url', 'encoding', 'clone', 'schema-helpers'] as const;
export type LibraryName = (typeof LIBRARIES)[number];

/** The name under which a plugin's bundle appears in stacks. */
export const BUNDLE_NAME = 'sm:extension';

/** Starts a bundle that holds CommonJS which is not in strict mode. */
export const SLOPPY_BUNDLE = '/* sloppy */';

/** The plugin's folder, as its `fs` and `__dirname` have it. */
export const PLUGIN_ROOT = '/plugin';
export type EmbeddedFiles = Record<string, string | { base64: string }>;

/** Starts a log line about something of Node's that a library reached for and did not get. */
export const SANDBOX_NOTE = 'sandbox:';

/** Strings per document in a pack for extractors, and their order. For `checkFile`, the file's text follows them. */
export const DOCUMENT_PARTS = [
  'node',
  'inSearchRoot',
  'roots',
  'body',
  'hidden',
  'links',
  'headings',
  'codeSpans',
] as const;
export const GRAPH_PARTS = ['nodes', 'links', 'issues', 'unresolved', 'names', 'frontmatterProblems'] as const;

export const KV_SCHEMA = 'kv';
export const REPORT_SCHEMA = 'report';
export const kindSchemaKey = (kind: string): string => `kind:${kind}`;
export const tableSchemaKey = (table: string): string => `table:${table}`;
