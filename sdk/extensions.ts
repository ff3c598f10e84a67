import type {
  ActionMetadata,
  Claim,
  ExtractorMetadata,
  FormatterMetadata,
  HookMetadata,
  ParsedFile,
  ProviderMetadata,
  ReportedIssue,
  RuleMetadata,
} from '../spec/index.ts';
import type {
  ActionContext,
  ExtractorContext,
  FormatterContext,
  Frontmatter,
  HookContext,
  ProviderContext,
  RuleContext,
} from './contexts.ts';
import type { KvStore, Store } from './store.ts';

type Awaitable<T> = T | Promise<T>;

export interface Provider<S extends Store = KvStore> extends ProviderMetadata {
  /** A kind, a claim with names, or nothing for a file that is not this platform's. */
  classify(
    path: string,
    frontmatter: Frontmatter,
    ctx: ProviderContext<S>,
  ): Awaitable<string | Claim | null | undefined>;
  /** Reads a file with one of the `fileSuffixes`. Without it, such a file is read as Markdown. */
  parse?(path: string, text: string): Awaitable<ParsedFile | null>;
}

export interface Extractor<S extends Store = KvStore> extends ExtractorMetadata {
  extract(ctx: ExtractorContext<S>): Awaitable<void>;
}

export interface Rule<S extends Store = KvStore> extends RuleMetadata {
  evaluate(ctx: RuleContext<S>): Awaitable<ReportedIssue[]>;
}

export interface Formatter<S extends Store = KvStore> extends FormatterMetadata {
  format(ctx: FormatterContext<S>): Awaitable<string>;
}

export interface Action<S extends Store = KvStore> extends ActionMetadata {
  /** Returns the report. A probabilistic action may leave it out, and its prompt goes to the runner. */
  run?(ctx: ActionContext<S>): Awaitable<object>;
}

export interface Hook<S extends Store = KvStore> extends HookMetadata {
  on(ctx: HookContext<S>): Awaitable<void>;
}

/** The helpers fill in `kind`; stating it anyway is allowed. */
type Definition<T extends { kind: string }> = Omit<T, 'kind'> & Partial<Pick<T, 'kind'>>;

export function defineProvider<S extends Store = KvStore>(provider: Definition<Provider<S>>): Provider<S> {
  return { ...provider, kind: 'provider' };
}

export function defineExtractor<S extends Store = KvStore>(extractor: Definition<Extractor<S>>): Extractor<S> {
  return { ...extractor, kind: 'extractor' };
}

export function defineRule<S extends Store = KvStore>(rule: Definition<Rule<S>>): Rule<S> {
  return { ...rule, kind: 'rule' };
}

export function defineFormatter<S extends Store = KvStore>(formatter: Definition<Formatter<S>>): Formatter<S> {
  return { ...formatter, kind: 'formatter' };
}

export function defineAction<S extends Store = KvStore>(action: Definition<Action<S>>): Action<S> {
  return { ...action, kind: 'action' };
}

export function defineHook<S extends Store = KvStore>(hook: Definition<Hook<S>>): Hook<S> {
  return { ...hook, kind: 'hook' };
}
