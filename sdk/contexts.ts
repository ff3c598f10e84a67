import type {
  Claim,
  ClaimProblem,
  Edit,
  EmittedLink,
  Enrichment,
  Explanation,
  FileReport,
  HookTrigger,
  Issue,
  Link,
  LinkKind,
  Node,
  ScanStats,
  Severity,
} from '../spec/index.ts';
import type { AnyStore, DefaultStore } from './store.ts';

export type Frontmatter = Record<string, unknown>;

/** Callable as `ctx.log(…)` too. Lines go to stderr: `warn` and `error` always, the others with `-v`. */
export type Logger = Log & Record<'debug' | 'info' | 'warn' | 'error', Log>;
type Log = (...values: unknown[]) => void;

export interface RunnerCall {
  prompt: string;
  action?: string;
  metadata?: Record<string, unknown>;
}

export interface RunnerResponse {
  text: string;
  /** The text as JSON, when it is JSON. */
  data?: unknown;
}

export interface Runner {
  run(call: RunnerCall): Promise<RunnerResponse>;
}

export interface BaseContext<S extends AnyStore = DefaultStore> {
  /** `plugins.<id>.config` from the settings, and for a rule its `options`. */
  config: Record<string, unknown>;
  log: Logger;
  /** Present when `plugin.json` declares `storage`. Name its type, as in `defineRule<KvStore>`, and it is never undefined. */
  store: S;
}

interface ModelAccess {
  /** Present in probabilistic mode. Needs the `runner` grant. */
  runner?: Runner;
}

interface FileAccess {
  /** Reads a text file of the project. Needs a matching `files` grant. */
  readFile(path: string): Promise<string>;
}

export interface Marker {
  /** The folder that holds the marker; `''` is the project root. */
  dir: string;
  /** The folder of the next such marker further up, if there is one. */
  above?: string;
  /** The marker's top-level `name`, when it is a JSON file that has one. */
  name?: string;
  /** Its JSON, when it is a scanned file: one that some provider's `fileSuffixes` cover. Null if it does not parse. */
  value?: unknown;
}

export interface ProviderContext<S extends AnyStore = DefaultStore> extends BaseContext<S> {
  /** The nearest of each declared marker above the path. */
  markers: Record<string, Marker | undefined>;
  /** The scanned folder that holds the path; `''` is the project root. */
  root: string;
  /** The start of a Markdown file as it was typed: its frontmatter, or the first 2,000 characters if it has none. */
  head: string;
  /** Why the frontmatter could not be read as it stands. */
  problems: ClaimProblem[];
}

/** Lines and columns count from 1 and offsets from 0, all from the start of the body. */
export interface BodyLocation {
  line: number;
  column: number;
  offset: number;
}

export interface MarkdownLink {
  /** The destination with Markdown's escapes undone, still percent-encoded. */
  href: string;
  image: boolean;
  offset: number;
}

export interface Heading {
  depth: number;
  text: string;
  offset: number;
}

export interface CodeSpan {
  text: string;
  offset: number;
}

/** One node, as the host's single parse found it. Offsets count from the start of the body. */
interface ParsedNode {
  /** Its link counts are not known yet. */
  node: Node;
  body: string;
  frontmatter: Frontmatter;
  /** The body with code and comments replaced by spaces, so offsets are the same. */
  prose: string;
  links: MarkdownLink[];
  headings: Heading[];
  codeSpans: CodeSpan[];
  /** Whether a provider gave the node a `searchRoot`, as a vault does. */
  inSearchRoot: boolean;
  /** The skill, plugin and project that the node is in, as its providers gave them. */
  roots: NonNullable<Claim['roots']>;
}

export interface ExtractorContext<S extends AnyStore = DefaultStore, Kind extends LinkKind = LinkKind>
  extends BaseContext<S>,
    ModelAccess,
    ParsedNode {
  /** Turns an offset in the body into a link's `location`. */
  locate(offset: number): BodyLocation;
  emitLink(link: EmittedLink & { kind: Kind }): void;
  enrichNode(facts: Enrichment): void;
}

export interface ConfigFile {
  path: string;
  /** Parsed, and merged over the project's files that it `extends`. */
  value: Record<string, unknown>;
}

export interface FileContext<S extends AnyStore = DefaultStore> extends BaseContext<S>, ParsedNode {
  /** The whole file, frontmatter included, with LF line ends and no byte-order mark. */
  text: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  /** Turns an offset in the body into a place in the file, ready for `report`. */
  locate(offset: number): { line: number; column: number; offset: number };
  /** The `options` that the settings give each of its rule ids for this file. */
  ruleOptions: Record<string, Record<string, unknown> | undefined>;
  /** The nearest of its `configFiles` at or above the file. */
  configFile: ConfigFile | undefined;
  report(report: FileReport): void;
}

export interface UnresolvedLink {
  /** Its position in `ctx.links`. */
  index: number;
  missing: 'file' | 'heading' | 'name';
  /** The target as its extractor gave it, with any fragment. */
  written: string;
  /** The nearest file, heading or name that does exist. */
  suggestion?: string;
  /** The path that it surely meant, written as the link would write it. */
  correction?: { path: string; cause: 'case' | 'rename' };
  /** An ignore file covers the missing path, as it does what a build or a run writes. */
  isIgnored?: boolean;
  /** The node that would answer to the name, and why its platform does not load it. */
  notLoaded?: { path: string; reason: string };
  /** What its extractor or provider asked for. */
  severity?: Severity;
}

/** A name that a node answers to. */
export interface RegisteredName {
  name: string;
  path: string;
  provider: string;
  scope: string;
}

export interface FrontmatterProblem {
  path: string;
  type: ClaimProblem['type'];
  /** Where the provider has graded it. */
  severity?: Severity;
  detail?: string;
  message: string;
  line: number;
  column: number;
  fix?: string;
  field?: string;
  /** What surely mends it. */
  edits?: Edit[];
}

export interface RuleContext<S extends AnyStore = DefaultStore> extends BaseContext<S>, ModelAccess, FileAccess {
  nodes: Node[];
  links: Link[];
  unresolved: UnresolvedLink[];
  names: RegisteredName[];
  frontmatterProblems: FrontmatterProblem[];
  readBody(path: string): Promise<string>;
  /** The line of the file on which a node's body starts. */
  bodyLine(path: string): Promise<number>;
  /** Whether a file or folder of the project exists, and with `heading`, whether that node has it. */
  exists(path: string, heading?: string): Promise<boolean>;
  /** The paths of the files in a folder and below it, nodes or not, in order. Ignored files are left out. */
  list(folder: string): Promise<string[]>;
}

export interface RuleDescription extends Explanation {
  id: string;
  /** `sm` for those of the host. */
  plugin: string;
  summary: string;
  severity: Severity;
}

export interface FormatterContext<S extends AnyStore = DefaultStore> extends BaseContext<S> {
  nodes: Node[];
  links: Link[];
  issues: Issue[];
  /** The rules that the issues come from. */
  rules?: RuleDescription[];
  /** Where the project is in its git repository, as in `packages/kit/`; `''` at the top, or outside one. */
  pathInRepository?: string;
}

export interface ActionContext<S extends AnyStore = DefaultStore> extends BaseContext<S>, ModelAccess, FileAccess {
  node: Node;
  body: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  /** The whole file, frontmatter included. */
  fileText: string;
  /** From `sm job submit --args`. */
  args: Record<string, unknown>;
  /** In probabilistic mode: the preamble, the template and the node, ready for `ctx.runner`. */
  prompt?: string;
}

interface EventData {
  'scan.started': { mode: 'full' | 'changed' | 'single'; target: string | null; roots: string[] };
  'scan.completed': { stats: ScanStats };
  'extractor.completed': { extractorId: string };
  'rule.completed': { ruleId: string };
  'action.completed': { actionId: string };
  'job.spawning': { actionId: string };
  'job.completed': { actionId: string; nodeId: string };
  'job.failed': { actionId: string; nodeId: string; reason: string };
}

/** Checking `type` narrows `data`. */
export type HookEvent<Trigger extends HookTrigger = HookTrigger> = {
  [Type in Trigger]: {
    type: Type;
    timestamp: number;
    runId: string;
    jobId: string | null;
    data: EventData[Type] & Record<string, unknown>;
  };
}[Trigger];

export interface HookContext<S extends AnyStore = DefaultStore, Trigger extends HookTrigger = HookTrigger>
  extends BaseContext<S>,
    ModelAccess,
    FileAccess {
  event: HookEvent<Trigger>;
}
