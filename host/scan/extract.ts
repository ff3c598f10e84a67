import type { Document } from '../../sdk/internal/parse/document.ts';
import { isRecord, snug } from '../../sdk/internal/values.ts';
import { isEmittedLink } from '../../spec/generated/emitted-link.js';
import { isEnrichment } from '../../spec/generated/enrichment.js';
import type { Claim, EmittedLink, Location, Node } from '../../spec/index.ts';
import { describeSchemaErrors } from '../../spec/validator.ts';
import { mayEditUnasked } from '../runtime/edits.ts';
import type { ExtensionOf } from '../runtime/plugin.ts';
import type { CallOptions, PluginRun } from '../runtime/run.ts';
import { DOCUMENT_PARTS } from '../sandbox/guest-protocol.ts';
import { Pack } from '../sandbox/pack.ts';
import { cacheKey } from '../text/hash.ts';
import type { Markers } from './markers.ts';
import { isNeeded } from './needs.ts';
import type { Extraction, FoundLink } from './record.ts';

export type Extractor = ExtensionOf<'extractor'>;

export interface Subject {
  node: Node;
  document: Document;
  inSearchRoot: boolean;
  roots?: Claim['roots'];
  markers?: Markers;
  /** What is already known; new results are added to it. */
  extractions: Record<string, Extraction>;
}

export function appliesTo({ metadata }: Extractor, node: Node): boolean {
  return metadata.applicableKinds?.includes(node.kind) ?? true;
}

export function extractorKey(extractor: Extractor, run: PluginRun): string {
  return cacheKey(run.identityOf(extractor)).slice(0, 12);
}

/** Runs each extractor on the subjects that it applies to and has no result for. */
export async function extract(
  subjects: Subject[],
  extractors: Extractor[],
  run: PluginRun,
  options: CallOptions = {},
): Promise<void> {
  const pack = new Pack(subjects.flatMap(packedParts));
  await Promise.all(
    extractors.map(async (extractor) => {
      const key = extractorKey(extractor, run);
      // Most files have nothing for most extractors, and share this one result.
      const nothing = { key };
      const items = subjects.flatMap((subject, input) => {
        const { node, document, markers = {}, inSearchRoot, extractions } = subject;
        if (!appliesTo(extractor, node) || extractions[extractor.id]) return [];
        const { path, provider } = node;
        if (isNeeded(extractor, { path, markers, text: document.text, provider, inSearchRoot }))
          return { input, node: path, subject };
        extractions[extractor.id] = nothing;
        return [];
      });
      const outcomes = await run.callEach(extractor, 'extract', items, { ...options, pack });
      for (const [position, outcome] of outcomes.entries()) {
        const subject = items[position]?.subject;
        if (!outcome.ok || !subject) continue;
        subject.extractions[extractor.id] =
          outcome.value === null ? nothing : readExtraction(outcome.value, key, extractor, subject, run);
      }
    }),
  );
  run.release(pack);
}

export function packedParts({ node, document, inSearchRoot, roots = {} }: Omit<Subject, 'extractions'>): string[] {
  const values = { node, inSearchRoot, roots, ...document.outline };
  return DOCUMENT_PARTS.map((name) => (name === 'body' ? document.body : JSON.stringify(values[name])));
}

function readExtraction(
  value: unknown,
  key: string,
  extractor: Extractor,
  { node, document }: Subject,
  run: PluginRun,
): Extraction {
  const extraction: Extraction = { key };
  const reject = (why: string) => {
    // Without a key it is not reused, so the next scan reports the fault again.
    extraction.key = '';
    run.rejectOutput(extractor, why, node.path);
  };
  const listOf = (name: string): unknown[] => (isRecord(value) && Array.isArray(value[name]) ? value[name] : []);
  for (const link of listOf('links')) {
    const fault = faultOf(link, extractor, node);
    if (fault) {
      reject(`a link was dropped: ${fault}`);
    } else if (/^https?:\/\//i.test((link as EmittedLink).target)) {
      extraction.urls ??= [];
      extraction.urls.push(normalizeUrl((link as EmittedLink).target));
    } else {
      extraction.links ??= [];
      extraction.links.push(
        toFoundLink(link as EmittedLink, extractor.metadata, node, document, mayEditUnasked(extractor)),
      );
    }
  }
  extraction.links &&= snug(extraction.links);
  for (const facts of listOf('enrichments')) {
    if (isEnrichment(facts)) extraction.enrichment = { ...extraction.enrichment, ...facts };
    else reject(`an enrichment was dropped: ${describeSchemaErrors(isEnrichment.errors)}`);
  }
  return extraction;
}

function faultOf(link: unknown, { metadata }: Extractor, node: Node): string | undefined {
  if (!isEmittedLink(link)) return describeSchemaErrors(isEmittedLink.errors);
  if (link.source !== undefined && link.source !== node.path) return 'its `source` is not the node that was handed in';
  return metadata.emitsLinkKinds.includes(link.kind)
    ? undefined
    : `the kind \`${link.kind}\` is not in \`emitsLinkKinds\``;
}

function normalizeUrl(target: string): string {
  const [address = ''] = target.split('#');
  return URL.parse(address)?.href ?? address;
}

export function toFoundLink(
  emitted: EmittedLink,
  metadata: Pick<Extractor['metadata'], 'id' | 'defaultConfidence'>,
  node: Node,
  document: Document,
  mayEdit: boolean,
): FoundLink {
  const { target, kind, confidence = metadata.defaultConfidence, trigger, raw, lookup, frontmatterKey } = emitted;
  const location = frontmatterKey
    ? document.locateKey(frontmatterKey)
    : emitted.location && inFile(emitted.location, document);
  return {
    source: node.path,
    target: target.toWellFormed(),
    kind,
    confidence,
    sources: [metadata.id],
    ...(trigger && { trigger }),
    ...(location && { location }),
    ...(raw && { raw }),
    ...(lookup && { lookup }),
    ...(!mayEdit && { isThirdParty: true }),
  };
}

function inFile({ line, column, offset }: Location, { bodyLine, bodyOffset }: Document): Location {
  return {
    line: line + bodyLine - 1,
    ...(column && { column }),
    ...(offset !== undefined && { offset: offset + bodyOffset }),
  };
}
