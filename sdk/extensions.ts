import type {
  ActionMetadata,
  Claim,
  ExtractorMetadata,
  FormatterMetadata,
  HookMetadata,
  HookTrigger,
  LinkKind,
  ParsedFile,
  ProviderMetadata,
  ReportedIssue,
  RuleMetadata,
} from '../spec/index.ts';
import type {
  ActionContext,
  ExtractorContext,
  FileContext,
  FormatterContext,
  Frontmatter,
  HookContext,
  ProviderContext,
  RuleContext,
} from './contexts.ts';
import type { AnyStore, DefaultStore } from './store.ts';

type Awaitable<T> = T | Promise<T>;

export interface Provider<S extends AnyStore = DefaultStore> extends ProviderMetadata {
  /** A kind, a claim with names, or nothing for a file that is not this platform's. */
  classify(
    path: string,
    frontmatter: Frontmatter,
    ctx: ProviderContext<S>,
  ): Awaitable<string | Claim | null | undefined>;
  /** Reads a file with one of the `fileSuffixes`. Without it, such a file is read as Markdown. */
  parse?(path: string, text: string): Awaitable<ParsedFile | null>;
}

export interface Extractor<S extends AnyStore = DefaultStore, Kind extends LinkKind = LinkKind>
  extends ExtractorMetadata {
  /** The kinds that `ctx.emitLink` takes. */
  emitsLinkKinds: Kind[];
  extract(ctx: ExtractorContext<S, NoInfer<Kind>>): Awaitable<void>;
}

export interface Rule<S extends AnyStore = DefaultStore> extends RuleMetadata {
  evaluate(ctx: RuleContext<S>): Awaitable<ReportedIssue[]>;
}

export interface FileRule<S extends AnyStore = DefaultStore> extends RuleMetadata {
  /** Its reports are kept by the file's content, so it must carry nothing from one file to the next. */
  checkFile(ctx: FileContext<S>): Awaitable<void>;
}

export interface Formatter<S extends AnyStore = DefaultStore, Output extends Awaitable<string> = Awaitable<string>>
  extends FormatterMetadata {
  format(ctx: FormatterContext<S>): Output;
}

export interface Action<S extends AnyStore = DefaultStore> extends ActionMetadata {
  /** Returns the report. A probabilistic action may leave it out, and its prompt goes to the runner. */
  run?(ctx: ActionContext<S>): Awaitable<object>;
}

export interface Hook<S extends AnyStore = DefaultStore, Trigger extends HookTrigger = HookTrigger>
  extends HookMetadata {
  triggers: Trigger[];
  on(ctx: HookContext<S, NoInfer<Trigger>>): Awaitable<void>;
}

/** The helpers fill in `kind`; stating it anyway is allowed. */
type Definition<T extends { kind: string }> = Omit<T, 'kind'> & Partial<Pick<T, 'kind'>>;

export function defineProvider<S extends AnyStore = DefaultStore>(provider: Definition<Provider<S>>): Provider<S> {
  return { ...provider, kind: 'provider' };
}

export function defineExtractor<S extends AnyStore = DefaultStore, Kind extends LinkKind = LinkKind>(
  extractor: Definition<Extractor<S, Kind>>,
): Extractor<S, Kind> {
  return { ...extractor, kind: 'extractor' };
}

export function defineRule<S extends AnyStore = DefaultStore>(rule: Definition<FileRule<S>>): FileRule<S>;
export function defineRule<S extends AnyStore = DefaultStore>(rule: Definition<Rule<S>>): Rule<S>;
export function defineRule(rule: Definition<Rule> | Definition<FileRule>): Rule | FileRule {
  return { ...rule, kind: 'rule' };
}

export function defineFormatter<
  S extends AnyStore = DefaultStore,
  Output extends Awaitable<string> = Awaitable<string>,
>(formatter: Definition<Formatter<S, Output>>): Formatter<S, Output> {
  return { ...formatter, kind: 'formatter' };
}

export function defineAction<S extends AnyStore = DefaultStore>(action: Definition<Action<S>>): Action<S> {
  return { ...action, kind: 'action' };
}

export function defineHook<S extends AnyStore = DefaultStore, Trigger extends HookTrigger = HookTrigger>(
  hook: Definition<Hook<S, Trigger>>,
): Hook<S, Trigger> {
  return { ...hook, kind: 'hook' };
}
