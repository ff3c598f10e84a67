// Builds the `ctx` of each kind of extension and calls its method.
import type { Runner } from '../../../sdk/contexts.ts';
import { createLocator } from '../../../sdk/internal/locator.ts';
import { type Outline, proseOf } from '../../../sdk/internal/outline.ts';
import type { RawFile, RawFileContext } from '../../../sdk/internal/raw-file.ts';
import { isRecord } from '../../../sdk/internal/values.ts';
import type { Node } from '../../../spec/index.ts';
import { DOCUMENT_PARTS, type GRAPH_PARTS, type GuestCall, kindSchemaKey, type Operation } from '../guest-protocol.ts';
import { parse, request } from './bridge.ts';
import { lazyMembers } from './lazy.ts';
import { log } from './log.ts';
import { type PackReader, readGraphPart } from './pack.ts';
import { schemaErrors } from './schemas.ts';
import { createStore } from './stores.ts';

export interface LoadedModule {
  default?: unknown;
}

interface Invocation<Item = never> {
  module: LoadedModule;
  request: GuestCall;
  item: Item;
  pack: PackReader;
}

type Extension = Record<string, unknown>;

function invoke({ module }: Invocation<unknown>, method: string, ...args: unknown[]): unknown {
  const extension = module.default as Record<string, (...args: unknown[]) => unknown>;
  return extension[method]?.(...args);
}

const runner: Runner = { run: (call) => request('runner', call) };
const readFile = (path: string) => request('readFile', { path });

function baseContext({ module, request: call }: Invocation<unknown>): Record<string, unknown> {
  const ctx: Record<string, unknown> = { config: call.config, log };
  if (call.store) ctx.store = createStore(call.store);
  if ((module.default as Extension).mode === 'probabilistic') ctx.runner = runner;
  return ctx;
}

function graphContext(invocation: Invocation<unknown>, parts: readonly (typeof GRAPH_PARTS)[number][]) {
  const computers = parts.map((part) => [part, () => readGraphPart(invocation.pack, part)]);
  return Object.assign(lazyMembers(Object.fromEntries(computers))(null), baseContext(invocation));
}

function describe({ module }: Invocation): unknown {
  const extension = module.default;
  if (!isRecord(extension)) return null;
  const metadata = Object.fromEntries(Object.entries(extension).filter(([, value]) => typeof value !== 'function'));
  const methods = ['classify', 'parse', 'extract', 'checkFile', 'evaluate', 'format', 'run', 'on'];
  return { metadata, methods: methods.filter((name) => typeof extension[name] === 'function') };
}

const markerValues = new WeakMap<PackReader, Map<number, unknown>>();

/** A marker is above many files, so its JSON is sent once, and parsed once when it is first read. */
function addValue(marker: { valueAt?: number }, pack: PackReader): void {
  const { valueAt } = marker;
  if (valueAt === undefined) return;
  delete marker.valueAt;
  const values = markerValues.get(pack) ?? new Map<number, unknown>();
  markerValues.set(pack, values);
  const get = () => values.get(valueAt) ?? values.set(valueAt, parse(pack(valueAt))).get(valueAt);
  Object.defineProperty(marker, 'value', { get });
}

async function classify(invocation: Invocation<number>): Promise<unknown> {
  const { path, frontmatter, markers, ...facts } = parse(invocation.pack(invocation.item));
  for (const marker of Object.values<{ valueAt?: number }>(markers)) addValue(marker, invocation.pack);
  const ctx = Object.assign(baseContext(invocation), facts, { markers });
  const answer = await invoke(invocation, 'classify', path, frontmatter, ctx);
  if (!answer) return null;
  const claim = (typeof answer === 'string' ? { kind: answer } : answer) as { kind?: unknown };
  return { claim, errors: schemaErrors(kindSchemaKey(String(claim.kind)), frontmatter) };
}

interface DocumentInput {
  scope: unknown;
  body: string;
  part(name: (typeof DOCUMENT_PARTS)[number]): string;
}

const outlined =
  (name: keyof Outline) =>
  ({ body, part }: DocumentInput) =>
    body ? parse(part(name)) : [];

const documentMembers = lazyMembers<DocumentInput>({
  node: ({ scope, part }) => Object.assign(parse(part('node')), scope === 'body' && { frontmatter: {} }),
  frontmatter: ({ scope }, ctx) => (scope === 'body' ? {} : (ctx.node as Node).frontmatter),
  prose: (input) => proseOf(input.body, outlined('hidden')(input)),
  roots: ({ part }) => parse(part('roots')),
  links: outlined('links'),
  headings: outlined('headings'),
  codeSpans: outlined('codeSpans'),
});

async function extract(invocation: Invocation<number>): Promise<unknown> {
  const { scope } = invocation.module.default as Extension;
  const part: DocumentInput['part'] = (name) =>
    invocation.pack(invocation.item * DOCUMENT_PARTS.length + DOCUMENT_PARTS.indexOf(name));
  const body = scope === 'frontmatter' ? '' : part('body');
  const links: unknown[] = [];
  const enrichments: unknown[] = [];
  const ctx = Object.assign(documentMembers({ scope, body, part }), baseContext(invocation), {
    body,
    inSearchRoot: part('inSearchRoot') === 'true',
    locate: createLocator(body),
    emitLink: (link: object) => void links.push({ ...link }),
    enrichNode: (facts: object) => void enrichments.push({ ...facts }),
  });
  await invoke(invocation, 'extract', ctx);
  return links.length + enrichments.length > 0 ? { links, enrichments } : null;
}

async function checkRawFile(invocation: Invocation<unknown>, file: RawFile, text: string): Promise<unknown> {
  const reports: unknown[] = [];
  const ctx: RawFileContext = { file, text, report: (report) => void reports.push(report) };
  await invoke(invocation, 'checkFile', ctx);
  return reports;
}

async function checkFile(
  invocation: Invocation<{ index: number; bodyOffset: number; file?: RawFile }>,
): Promise<unknown> {
  const { index, bodyOffset, file } = invocation.item;
  if (file) return checkRawFile(invocation, file, invocation.pack(index));
  const first = index * (DOCUMENT_PARTS.length + 1);
  const part: DocumentInput['part'] = (name) => invocation.pack(first + DOCUMENT_PARTS.indexOf(name));
  const [body, text] = [part('body'), invocation.pack(first + DOCUMENT_PARTS.length)];
  const locate = createLocator(text);
  const reports: unknown[] = [];
  const ctx = Object.assign(documentMembers({ scope: undefined, body, part }), baseContext(invocation), {
    ruleOptions: invocation.request.fileSetup?.ruleOptions,
    configFile: invocation.request.fileSetup?.configFile,
    text,
    body,
    bodyLine: text.slice(0, bodyOffset).split('\n').length,
    inSearchRoot: part('inSearchRoot') === 'true',
    locate: (offset: number) => locate(bodyOffset + offset),
    report: (report: object) => void reports.push({ ...report }),
  });
  const returned = await invoke(invocation, 'checkFile', ctx);
  if (Array.isArray(returned) && returned.some(isRecord))
    throw new TypeError('`checkFile` returned a list. Pass each issue to `ctx.report` instead.');
  return reports;
}

function evaluate(invocation: Invocation): unknown {
  const ctx = graphContext(invocation, ['nodes', 'links', 'unresolved', 'names', 'frontmatterProblems']);
  Object.assign(ctx, {
    readFile,
    readBody: (path: string) => request('graph.readBody', { path }),
    bodyLine: (path: string) => request('graph.bodyLine', { path }),
    list: (folder: string) => request('graph.list', { folder }),
    exists: (path: string, heading?: string) => request('graph.exists', { path, heading }),
  });
  return invoke(invocation, 'evaluate', ctx);
}

export const OPERATIONS: Record<Operation, (invocation: Invocation) => unknown> = {
  describe,
  classify,
  extract,
  checkFile,
  evaluate,
  parse: (call: Invocation<{ path: string; text: string }>) => invoke(call, 'parse', call.item.path, call.item.text),
  format: (call: Invocation<object>) =>
    invoke(call, 'format', Object.assign(graphContext(call, ['nodes', 'links', 'issues']), call.item)),
  run: (call: Invocation<object>) => invoke(call, 'run', { ...baseContext(call), ...call.item, readFile }),
  on: async (call) => void (await invoke(call, 'on', { ...baseContext(call), event: call.item, readFile })),
  validate: ({ item }: Invocation<{ schema: string; value: unknown }>) => schemaErrors(item.schema, item.value),
};
