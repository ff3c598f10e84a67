import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Finding } from '../finding.ts';
import { partsOf } from '../fragment.ts';
import { column } from '../manifest.ts';
import { identityOf, parseAgentUri } from '../uri.ts';

/** The host reports a manifest that is missing. This reports a fragment that a manifest of the project lacks. */
export function checkReferences(manifest: unknown, byName: Map<string, unknown>): Finding[] {
  return column(manifest, ['graph', 'nodes'], 'ref').flatMap(({ text, keys }): Finding | [] => {
    const uri = parseAgentUri(text);
    if ('fault' in uri || uri.fragment === undefined || !byName.has(identityOf(uri))) return [];
    const parts = partsOf(byName.get(identityOf(uri)));
    if (parts.has(uri.fragment)) return [];
    const message = `${identityOf(uri)} has no \`${uri.fragment}\``;
    return { rule: 'agents-fragment', keys, message, fix: didYouMean(uri.fragment, parts.keys()) };
  });
}
