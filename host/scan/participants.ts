// The extensions that take part in a scan.
import type { Settings } from '../config/defaults.ts';
import type { Events } from '../runtime/events.ts';
import {
  type Extension,
  type ExtensionKind,
  enabledExtensions,
  isFileRule,
  isProbabilistic,
  type Plugin,
} from '../runtime/plugin.ts';

export function deterministic<Kind extends ExtensionKind>(plugins: Plugin[], kind: Kind) {
  return enabledExtensions(plugins, kind).filter((extension) => !isProbabilistic(extension));
}

export function participants(plugins: Plugin[]): Extension[] {
  return (['provider', 'extractor', 'rule'] as const).flatMap((kind): Extension[] => deterministic(plugins, kind));
}

export function isAlwaysCalled(extension: Extension): boolean {
  return (
    !isFileRule(extension) && !['applicableKinds', 'readsMarkdown', 'needs'].some((key) => key in extension.metadata)
  );
}

export function chosenProviders(plugins: Plugin[], { providers: chosen }: Settings) {
  return deterministic(plugins, 'provider').filter(
    ({ id, metadata }) => chosen.length === 0 || chosen.includes(id) || chosen.includes(metadata.id),
  );
}

/** Of the files that the walk lists. */
export function suffixesFor(plugins: Plugin[], settings: Settings): string[] {
  const declared = chosenProviders(plugins, settings).flatMap(({ metadata }) => metadata.fileSuffixes ?? []);
  return ['.md', ...declared].map((suffix) => suffix.toLowerCase());
}

export async function announceCompleted(kind: 'extractor' | 'rule', plugins: Plugin[], events: Events): Promise<void> {
  for (const { id } of deterministic(plugins, kind)) await events.emit(`${kind}.completed`, { [`${kind}Id`]: id });
}
