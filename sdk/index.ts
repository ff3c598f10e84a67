export type {
  Claim,
  ClaimProblem,
  Confidence,
  Edit,
  EmittedLink,
  Enrichment,
  Explanation,
  FileReport,
  HookTrigger,
  Issue,
  KindDeclaration,
  Link,
  LinkKind,
  Node,
  NodeName,
  ParsedFile,
  PluginManifest,
  Report,
  ReportedIssue,
  ScanResult,
  Severity,
} from '../spec/index.ts';
export type * from './contexts.ts';
export * from './errors.ts';
export * from './extensions.ts';
export { normalizeTrigger } from './normalize-trigger.ts';
export type {
  DedicatedStore,
  KvEntry,
  KvScope,
  KvStore,
  SqlDatabase,
  SqlParams,
  SqlStatements,
  SqlValue,
  Store,
} from './store.ts';
