// Threat: a plugin that may only read has the host write for it.
import { didYouMean } from '../../sdk/internal/suggest.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import type { Edit, Issue, Node } from '../../spec/index.ts';
import { SmError } from '../errors.ts';
import { isConfidential } from './confidential.ts';
import type { Extension, Plugin } from './plugin.ts';

/** Returns the edits of an issue that may be applied to its first file: a built-in's, or those of a `trusted` plugin. */
export function editPolicy(plugins: Plugin[], trusted: string[], nodes: Node[]): (issue: Issue) => Edit[] | undefined {
  const sources = new Map<unknown, Plugin['source']>(
    plugins.flatMap(({ id, source, status }) => (status === 'enabled' ? [[id, source]] : [])),
  );
  // A third party is not shown a manifest's text, which may name commands to run.
  const handedOut = new Set(nodes.filter((node) => !isConfidential(node)).map(({ path }) => path));
  return (issue) => {
    const [[path = ''], data] = [issue.nodeIds, issue.data];
    const isAllowed =
      sources.get(data?.plugin) === 'built-in' || (trusted.includes(String(data?.plugin)) && handedOut.has(path));
    return isAllowed ? editsIn(issue) : undefined;
  };
}

/** In order, whoever made them. */
export function editsIn({ data }: Issue): Edit[] | undefined {
  const edits: unknown = data?.edits;
  return Array.isArray(edits) && edits.length > 0 && edits.every(isEdit) ? edits.toSorted(byPlace) : undefined;
}

export function checkTrusted(plugins: Plugin[], trusted: string[]): void {
  const ids = plugins.map(({ id }) => id);
  const unknown = trusted.find((id) => !ids.includes(id));
  if (unknown === undefined) return;
  throw new SmError('unknown-plugin', `There is no plugin \`${unknown}\` to take fixes from.`, {
    fix: didYouMean(unknown, ids) ?? 'See `sm plugins list`.',
  });
}

function isEdit(value: unknown): value is Edit {
  return (
    isRecord(value) &&
    [value.start, value.end].every((offset) => Number.isInteger(offset) && Number(offset) >= 0) &&
    typeof value.text === 'string'
  );
}

function byPlace(a: Edit, b: Edit): number {
  return a.start - b.start || a.end - b.end;
}

/** A built-in rule reports what providers and extractors find, so edits that came from another's would pass for ours. */
export function mayEditUnasked({ plugin }: Extension): boolean {
  return plugin.source === 'built-in';
}
