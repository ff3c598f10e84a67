// A manifest or a settings file may hold secrets. Its node keeps only what its provider calls public.
import type { Node, RuleMetadata } from '../../spec/index.ts';
import type { ExtensionOf } from './plugin.ts';

/** It is among the stored fields, so that the promise holds when the provider is gone. */
export const CONFIDENTIAL = '$confidential';

export function isConfidential({ frontmatter }: Node): boolean {
  return frontmatter?.[CONFIDENTIAL] === true;
}

/** What stands for a node's text in a prompt, on the page and for other plugins. */
export function shownText(node: Node, text: string): string {
  return isConfidential(node) ? `${JSON.stringify(node.frontmatter, null, 2)}\n` : text;
}

/** Threat: a third party asks for files that hold secrets. It is handed nodes, like any other rule. */
export function rawFilesOf({ plugin, metadata }: ExtensionOf<'rule'>): RuleMetadata['rawFiles'] {
  return plugin.source === 'built-in' ? metadata.rawFiles : undefined;
}
