import { type Document, documentFrom, parseDocument } from '../../sdk/internal/parse/document.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { isClaim } from '../../spec/generated/claim.js';
import { isParsedFile } from '../../spec/generated/parsed-file.js';
import type { Claim } from '../../spec/index.ts';
import { describeSchemaErrors, type SchemaError } from '../../spec/validator.ts';
import type { ListedFile } from '../files/listing.ts';
import type { ExtensionOf } from '../runtime/plugin.ts';
import type { PluginRun } from '../runtime/run.ts';
import { Pack } from '../sandbox/pack.ts';
import { parentOf } from '../text/paths.ts';
import type { FoundMarker, MarkerFinder } from './markers.ts';
import { usualFolder, usualPath, withActualPaths } from './moved-folder.ts';
import { isNeeded } from './needs.ts';

export type Provider = ExtensionOf<'provider'>;

interface Read {
  file: ListedFile;
  text: string;
}

export interface Answer {
  provider: Provider;
  claim: Claim;
  /** From the schema of the claimed kind. */
  errors: SchemaError[];
  /** The path that was asked about, which may be an alias. */
  path: string;
}

export interface Classification {
  answers: Answer[];
  /** False if a provider failed or was skipped, so that the outcome is not remembered. */
  isComplete: boolean;
}

export function isMarkdown(path: string): boolean {
  return path.toLowerCase().endsWith('.md');
}

export function isOffered(provider: Provider, path: string): boolean {
  return (
    (isMarkdown(path) && provider.metadata.readsMarkdown !== false) ||
    (provider.metadata.fileSuffixes ?? []).some((suffix) => path.toLowerCase().endsWith(suffix.toLowerCase()))
  );
}

function isAsked(provider: Provider, path: string, { file, text }: Read, markersIn: MarkerFinder): boolean {
  return (
    isOffered(provider, path) &&
    isNeeded(provider, { path: usualPath(path, file.moved), markers: markersIn(parentOf(path)), text })
  );
}

/** For files that are not Markdown. One that every provider declined gets nothing. */
export async function parseWithProviders<File extends Read>(
  files: File[],
  providers: Provider[],
  markersIn: MarkerFinder,
  run: PluginRun,
): Promise<Map<File, Document | 'failed'>> {
  const verdicts = new Map<File, Document | 'failed'>();
  // A built-in must not take over a file that someone has installed a provider for.
  const isBuiltIn = ({ plugin }: Provider) => Number(plugin.source === 'built-in');
  for (const provider of providers.toSorted((a, b) => isBuiltIn(a) - isBuiltIn(b))) {
    const due = files.filter(
      (one) =>
        typeof verdicts.get(one) !== 'object' &&
        isOffered(provider, one.file.path) &&
        [one.file.path, ...one.file.aliases].some((path) => isAsked(provider, path, one, markersIn)),
    );
    if (!provider.methods.includes('parse')) {
      for (const one of due) verdicts.set(one, parseDocument(one.text));
      continue;
    }
    const items = due.map(({ file: { path, moved }, text }) => ({
      input: { path: usualPath(path, moved), text },
      node: path,
    }));
    const outcomes = await run.callEach(provider, 'parse', items);
    for (const [index, one] of due.entries()) {
      const outcome = outcomes[index];
      if (outcome?.ok && outcome.value === null) continue;
      const parsed = outcome?.ok && isParsedFile(outcome.value) ? outcome.value : undefined;
      verdicts.set(one, parsed ? documentFrom(parsed, one.text) : 'failed');
      if (parsed || !outcome?.ok) continue;
      const why = `\`parse\` returned a wrong shape: ${describeSchemaErrors(isParsedFile.errors)}`;
      run.rejectOutput(provider, why, one.file.path);
    }
  }
  return verdicts;
}

/** Asks the providers about the files that they need, under each path that reaches it. */
export async function classify(
  batch: (Read & { document: Document })[],
  providers: Provider[],
  markersIn: MarkerFinder,
  run: PluginRun,
): Promise<Classification[]> {
  const results = batch.map((): Classification => ({ answers: [], isComplete: true }));
  const values = new Map<FoundMarker, number>();
  const count = batch.reduce((sum, { file }) => sum + 1 + file.aliases.length, 0);
  const describe = (marker: FoundMarker, { moved }: ListedFile) => {
    const [dir, above] = [usualFolder(marker.dir, moved), usualFolder(marker.above, moved)];
    if (dir === undefined) return undefined;
    const { name, json } = marker.content();
    if (json !== undefined && !values.has(marker)) values.set(marker, count + values.size);
    return { dir, above, name, valueAt: values.get(marker) };
  };
  const questions = batch.flatMap(({ file, document, text }, position) =>
    [file.path, ...file.aliases].map((path) => ({
      path,
      result: results[position] as Classification,
      read: { file, text },
      json: JSON.stringify({
        path: usualPath(path, file.moved),
        frontmatter: document.frontmatter.fields,
        root: usualPath(file.root, file.moved),
        markers: Object.fromEntries(
          Object.entries(markersIn(parentOf(path))).map(([name, marker]) => [name, describe(marker, file)]),
        ),
        head: document.head,
        problems: document.frontmatter.problems,
      }),
    })),
  );
  const pack = new Pack([
    ...questions.map(({ json }) => json),
    ...values.keys().map((marker) => marker.content().json ?? ''),
  ]);
  const asked = await Promise.all(
    providers.map(async (provider) => {
      const items = questions.flatMap((question, input) =>
        isAsked(provider, question.path, question.read, markersIn) ? { input, node: question.path, question } : [],
      );
      return { provider, items, outcomes: await run.callEach(provider, 'classify', items, { pack }) };
    }),
  );
  run.release(pack);
  for (const { provider, items, outcomes } of asked) {
    for (const [position, { question }] of items.entries()) {
      const outcome = outcomes[position];
      if (outcome?.ok && outcome.value === null) continue;
      const answer = outcome?.ok ? readAnswer(outcome.value, provider, question.path, run) : undefined;
      if (answer)
        question.result.answers.push({ ...answer, claim: withActualPaths(answer.claim, question.read.file.moved) });
      else question.result.isComplete = false;
    }
  }
  return results;
}

function readAnswer(value: unknown, provider: Provider, path: string, run: PluginRun): Answer | undefined {
  const { claim, errors } = isRecord(value) ? value : {};
  if (!isClaim(claim)) {
    run.rejectOutput(provider, `\`classify\` returned a wrong shape: ${describeSchemaErrors(isClaim.errors)}`, path);
    return undefined;
  }
  if (claim.kind !== undefined && !Object.hasOwn(provider.metadata.kinds, claim.kind)) {
    run.rejectOutput(provider, `the kind \`${claim.kind}\` is not in its \`kinds\``, path);
    return undefined;
  }
  return { provider, claim, path, errors: readSchemaErrors(errors) };
}

export function readSchemaErrors(errors: unknown): SchemaError[] {
  const isError = (error: unknown): error is SchemaError =>
    isRecord(error) &&
    isRecord(error.params) &&
    [error.instancePath, error.keyword, error.message].every((part) => typeof part === 'string');
  // Parameters are only ever shown, and showing an arbitrary object can throw.
  const asText = (value: unknown): unknown => (isRecord(value) || Array.isArray(value) ? JSON.stringify(value) : value);
  return (Array.isArray(errors) ? errors.slice(0, 100) : []).filter(isError).map((error) => {
    const params = Object.entries(error.params).map(([key, value]) => [
      key,
      Array.isArray(value) ? value.map(asText) : asText(value),
    ]);
    return { ...error, params: Object.fromEntries(params) };
  });
}

/** The claim that stands, or the providers that contest the file. Claims through different links do not contest. */
export function decide(answers: Answer[]): { winner?: Answer | undefined; contested?: string[] } {
  const claims = answers.filter(({ claim }) => claim.kind !== undefined);
  const firm = claims.filter(({ claim }) => claim.fallback === undefined);
  const rivals = firm.filter(({ path }) => path === firm[0]?.path);
  // One file may serve two platforms, and the user has nothing to mend in that.
  const areOurs = rivals.every(({ provider }) => provider.plugin.source === 'built-in');
  if (rivals.length > 1 && !areOurs) return { contested: rivals.map(({ provider }) => provider.id) };
  return { winner: firm[0] ?? claims.toSorted((a, b) => (b.claim.fallback ?? 0) - (a.claim.fallback ?? 0))[0] };
}
