import { textAt } from './manifest.ts';
import { identityOf, isAgentUri, parseAgentUri } from './uri.ts';

/** The form in which an id or a reference is looked up. A faulty URI has none. */
export function lookupName(text: string): string | undefined {
  if (!isAgentUri(text)) return text.trim() && text.length <= 1000 ? text : undefined;
  const uri = parseAgentUri(text);
  return 'fault' in uri ? undefined : identityOf(uri);
}

/** A manifest answers to its id, and at version 1.2.3 also to `<id>/v1.2.3` and `<id>/v1`. */
export function namesOf(manifest: unknown): string[] {
  const id = lookupName(textAt(manifest, 'agent', 'id') ?? '');
  if (id === undefined) return [];
  const [, version, major] = /^v?((\d+)\.[\w.+-]+)$/.exec(textAt(manifest, 'agent', 'version') ?? '') ?? [];
  const names = version && isAgentUri(id) ? [id, `${id}/v${version}`, `${id}/v${major}`] : [id];
  return names.filter((name) => name.length <= 1000);
}
