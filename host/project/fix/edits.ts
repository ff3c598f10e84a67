// Threat: a plugin that may only read has the host write for it.
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { compareText, isRecord } from '../../../sdk/internal/values.ts';
import type { Edit, Issue, Node } from '../../../spec/index.ts';
import { SmError } from '../../errors.ts';
import type { Plugin } from '../../plugins/plugin.ts';
import { isConfidential } from '../../scan/confidential.ts';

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

/**
 * Of several issues' edits, those that can be applied at once. The others wait for the next round.
 * Which of two rivals wins decides the result, so it is the one that markdownlint takes: the later, then the longer
 * text, then the first rule.
 */
export function apart<Fix extends { issue: Issue; edits: Edit[] }>(fixes: Fix[]): Fix[] {
  const spans = fixes.map((fix) => ({
    fix,
    start: fix.edits[0]?.start ?? 0,
    end: fix.edits.at(-1)?.end ?? 0,
    length: fix.edits[0]?.text.length ?? 0,
  }));
  spans.sort((a, b) => b.start - a.start || b.length - a.length || compareText(a.fix.issue.ruleId, b.fix.issue.ruleId));
  let reached = Number.POSITIVE_INFINITY;
  const chosen = spans.filter(({ start, end }) => {
    if (end > reached || start === reached) return false;
    reached = start;
    return true;
  });
  return chosen.map(({ fix }) => fix).reverse();
}
