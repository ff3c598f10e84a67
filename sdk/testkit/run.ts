// These call the author's own object in the test's process: quick, and open to a debugger, but with no sandbox.

import type { Claim, Enrichment, FileReport, HookTrigger, Issue, Link } from '../../spec/index.ts';
import type {
  ActionContext,
  ExtractorContext,
  FileContext,
  FormatterContext,
  Frontmatter,
  HookContext,
  HookEvent,
  ProviderContext,
  RuleContext,
} from '../contexts.ts';
import type { Action, Extractor, FileRule, Formatter, Hook, Provider, Rule } from '../extensions.ts';
import { createLocator } from '../internal/locator.ts';
import { parseDocument } from '../internal/parse/document.ts';
import type { AnyStore, DefaultStore } from '../store.ts';
import { node, scanResult } from './builders.ts';
import { baseContext, makeExtractorContext, makeFormatterContext, makeRuleContext, refuseToRead } from './contexts.ts';
import { withDefaults } from './with-defaults.ts';

export interface IRunExtractorOptions<S extends AnyStore = DefaultStore> {
  body?: string;
  frontmatter?: Frontmatter;
  context?: Partial<ExtractorContext<S>>;
}

export interface IRunExtractorResult {
  links: Link[];
  enrichments: Enrichment[];
}

export interface IRunRuleOptions<S extends AnyStore = DefaultStore> {
  /** What `ctx.readBody` gives, by the path of a node in `context.nodes`. */
  bodies?: Record<string, string>;
  context?: Partial<RuleContext<S>>;
}

export interface IRunFormatterOptions<S extends AnyStore = DefaultStore> {
  context?: Partial<FormatterContext<S>>;
}

/** Links get the `source`, `confidence` and `sources` that they leave out. Their targets are not resolved. */
export async function runExtractorOnFixture<S extends AnyStore = DefaultStore>(
  extractor: Extractor<S>,
  { body, frontmatter, context = {} }: IRunExtractorOptions<S> = {},
): Promise<IRunExtractorResult> {
  const result: IRunExtractorResult = { links: [], enrichments: [] };
  const ctx: ExtractorContext<S> = makeExtractorContext<S>({
    ...withDefaults({ body, frontmatter }, context),
    emitLink(link) {
      const { target, kind } = link;
      const { id, defaultConfidence: confidence } = extractor;
      result.links.push(withDefaults<Link>(link, { source: ctx.node.path, target, kind, confidence, sources: [id] }));
      context.emitLink?.(link);
    },
    enrichNode(facts) {
      result.enrichments.push({ ...facts });
      context.enrichNode?.(facts);
    },
  });
  await extractor.extract(ctx);
  return result;
}

/** Issues get the `ruleId` and `severity` that they leave out. */
export async function runRuleOnGraph<S extends AnyStore = DefaultStore>(
  rule: Rule<S>,
  { context, bodies }: IRunRuleOptions<S> = {},
): Promise<Issue[]> {
  const reported = await rule.evaluate(makeRuleContext(context, bodies));
  if (!Array.isArray(reported)) throw new TypeError(`\`evaluate\` of ${rule.id} must return a list of issues.`);
  return reported.map((issue) => ({
    ...issue,
    ruleId: issue.ruleId ?? rule.emitsRuleIds?.[0] ?? rule.id,
    severity: issue.severity ?? rule.defaultSeverity ?? 'warn',
  }));
}

/** Returns what the rule reported, with the `ruleId`, `severity` and place that it left out. */
export async function runRuleOnFile<S extends AnyStore = DefaultStore>(
  rule: FileRule<S>,
  { text: given, path, context }: { text: string; path?: string; context?: Partial<FileContext<S>> },
): Promise<FileReport[]> {
  const text = given.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const { body, bodyLine, bodyOffset, frontmatter } = parseDocument(text);
  const {
    emitLink: _emitLink,
    enrichNode: _enrichNode,
    ...parsed
  } = makeExtractorContext<S>({
    body,
    node: node({ path, frontmatter: frontmatter.fields }),
    frontmatter: frontmatter.fields,
  });
  const locate = createLocator(text);
  const reports: FileReport[] = [];
  const defaults = { ruleId: rule.emitsRuleIds?.[0] ?? rule.id, severity: rule.defaultSeverity ?? 'warn' };
  await rule.checkFile(
    withDefaults<FileContext<S>>(context, {
      ...parsed,
      text,
      bodyLine,
      ruleOptions: {},
      configFile: undefined,
      locate: (offset) => locate(bodyOffset + offset),
      report: (report) => {
        const place = report.line === undefined && report.offset !== undefined && locate(report.offset);
        reports.push({ ...defaults, ...report, ...place });
      },
    }),
  );
  return reports;
}

/** Returns what `format` does: a string, or a promise of one if it is async. */
export function runFormatterOnGraph<
  S extends AnyStore = DefaultStore,
  Output extends string | Promise<string> = string,
>(formatter: Formatter<S, Output>, { context }: IRunFormatterOptions<S> = {}): Output {
  return formatter.format(makeFormatterContext(context));
}

/** A bare kind comes back as `{ kind }`, and no claim as null. */
export async function runProviderOnFile<S extends AnyStore = DefaultStore>(
  provider: Provider<S>,
  {
    path,
    frontmatter = {},
    context,
  }: { path: string; frontmatter?: Frontmatter; context?: Partial<ProviderContext<S>> },
): Promise<Claim | null> {
  const ctx = withDefaults<ProviderContext<S>>(context, {
    ...baseContext<S>(),
    markers: {},
    root: '',
    head: '',
    problems: [],
  });
  const answer = await provider.classify(path, frontmatter, ctx);
  if (!answer) return null;
  return typeof answer === 'string' ? { kind: answer } : answer;
}

/** Returns the report, which is not checked against its schema. */
export async function runActionOnNode<S extends AnyStore = DefaultStore>(
  action: Action<S>,
  { body, args, context }: { body?: string; args?: Record<string, unknown>; context?: Partial<ActionContext<S>> } = {},
): Promise<Record<string, unknown>> {
  if (!action.run) throw new TypeError(`${action.id} has no \`run\` method. Test its prompt with \`loadPlugin\`.`);
  const defaults = {
    ...baseContext<S>(),
    node: node(),
    body: '',
    fileText: body ?? context?.body ?? '',
    bodyLine: 1,
    args: {},
    readFile: refuseToRead,
  };
  return { ...(await action.run(withDefaults<ActionContext<S>>({ body, args }, withDefaults(context, defaults)))) };
}

/** `type` defaults to the hook's first trigger. The hook's `filter` is not applied. */
export async function runHookOnEvent<S extends AnyStore = DefaultStore>(
  hook: Hook<S>,
  {
    type = hook.triggers[0],
    data = type === 'scan.completed' ? { stats: scanResult().stats } : {},
    context,
  }: { type?: HookTrigger; data?: Record<string, unknown>; context?: Partial<HookContext<S>> } = {},
): Promise<void> {
  if (!type || !hook.triggers.includes(type))
    throw new TypeError(`${hook.id} would never get ${type}: its triggers are ${hook.triggers.join(', ')}.`);
  const event = { type, timestamp: 0, runId: 'r-testkit', jobId: null, data } as HookEvent;
  await hook.on(withDefaults<HookContext<S>>(context, { ...baseContext<S>(), event, readFile: refuseToRead }));
}
