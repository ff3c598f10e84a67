// The folders whose skills, commands and agents Claude Code loads, and what their manifests say of them.
import type { ProviderContext } from 'skill-map-host/sdk';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import { below, fileName, splitAt } from '../shared/names.ts';
import { sourceOf } from './manifests/marketplace.ts';
import { isRefused } from './manifests/plugin.ts';

export const PLUGIN = '.claude-plugin/plugin.json';
export const MARKETPLACE = '.claude-plugin/marketplace.json';

export interface Home {
  /** The folder in which its names count. */
  scope: string;
  /** The path from the folder that holds `skills/`, `commands/` and `agents/`. */
  rest: string;
  plugin?: {
    name: string;
    /** Its own, and its entry in a marketplace. */
    manifests: Record<string, unknown>[];
    isRefused: boolean;
  };
  /** Nothing marks the folder as Claude's, so a file must look the part. */
  isBare?: boolean;
}

type Entries = Map<string, Record<string, unknown>[]>;
const entriesBySource = new WeakMap<object, Entries>();

/** Innermost first. Several entries of a marketplace may share one folder. */
export function homesOf(path: string, ctx: ProviderContext): Home[] {
  const dotClaude = splitAt(path, '.claude');
  const marked = [
    ...pluginsAround(path, ctx),
    ...(dotClaude ? [{ scope: dotClaude.owner, rest: dotClaude.rest }] : []),
  ];
  const bare = [ctx.markers[MARKETPLACE]?.dir, ctx.root, ''].flatMap((scope) =>
    scope === undefined ? [] : { scope, rest: below(path, scope), isBare: true },
  );
  return [...marked.sort((a, b) => a.rest.length - b.rest.length), ...bare];
}

function pluginsAround(path: string, { markers }: ProviderContext): Home[] {
  const [own, marketplace] = [markers[PLUGIN], markers[MARKETPLACE]];
  const homeAt = (scope: string, entry?: Record<string, unknown>): Home => {
    const manifest = own?.dir === scope ? own.value : undefined;
    const name =
      (own?.dir === scope && own.name) ||
      (typeof entry?.name === 'string' && entry.name.slice(0, 200)) ||
      fileName(scope);
    const manifests = [manifest, entry].filter(isRecord);
    return {
      scope,
      rest: below(path, scope),
      plugin: { name, manifests, isRefused: manifest !== undefined && isRefused(manifest) },
    };
  };
  const homes: Home[] = [];
  if (marketplace) {
    const entries = entriesOf(marketplace.value);
    const parts = below(path, marketplace.dir).split('/');
    const inMarketplace = (source: string) => [marketplace.dir, source].filter(Boolean).join('/');
    for (const source of parts.map((_, length) => parts.slice(0, length).join('/')))
      homes.push(...(entries.get(source) ?? []).map((entry) => homeAt(inMarketplace(source), entry)));
    // Such a folder is a plugin that waits for its entry.
    const unlisted = parts.length > 2 && parts[0] === 'plugins' ? `plugins/${parts[1]}` : undefined;
    if (unlisted && !entries.has(unlisted)) homes.push(homeAt(inMarketplace(unlisted)));
  }
  return own && !homes.some(({ scope }) => scope === own.dir) ? [homeAt(own.dir), ...homes] : homes;
}

function entriesOf(marketplace: unknown): Entries {
  if (!isRecord(marketplace)) return new Map();
  const listed = valueAt(marketplace, ['plugins']);
  const entries =
    entriesBySource.get(marketplace) ??
    Map.groupBy(Array.isArray(listed) ? listed.filter(isRecord) : [], (entry) => sourceOf(entry, marketplace) ?? '..');
  entriesBySource.set(marketplace, entries);
  return entries;
}
