// .agents/plugins/marketplace.json. Its paths start at the folder that holds `.agents/`.
import type { Frontmatter } from 'skill-map-host/sdk';
import { nearest } from '../../sdk/internal/suggest.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { checkShapes, isInnerPath, requireKeys } from '../shared/manifest-shapes.ts';
import type { Key, Review } from '../shared/manifests.ts';
import { plainPath } from '../shared/names.ts';
import { ENTRY_NAME, PLUGIN, POLICIES, SOURCES } from './facts.ts';

export function checkMarketplace(review: Review, marketplace: Frontmatter, dir: string): void {
  requireKeys(review, [], marketplace, 'marketplace', ['name', 'plugins']);
  checkShapes(review, [], marketplace, { name: 'text', plugins: 'list', interface: 'map' }, 'error');
  checkName(review, [], marketplace);
  const seen = new Set<unknown>();
  for (const [index, entry] of (Array.isArray(marketplace.plugins) ? marketplace.plugins : []).entries()) {
    const at = ['plugins', index];
    if (!isRecord(entry)) {
      review.add('error', at, 'each item of `plugins` must be an object');
      continue;
    }
    requireKeys(review, at, entry, 'plugin', ['name', 'source']);
    checkShapes(review, at, entry, { name: 'text', policy: 'map', category: 'text' }, 'error');
    checkName(review, at, entry);
    if (entry.name && seen.has(entry.name)) review.add('warn', [...at, 'name'], 'an earlier plugin has this name');
    seen.add(entry.name);
    if (isRecord(entry.policy)) checkPolicy(review, [...at, 'policy'], entry.policy);
    if (entry.source) checkSource(review, [...at, 'source'], entry.source, dir);
  }
}

function checkName(review: Review, at: Key, { name }: Frontmatter): void {
  if (typeof name === 'string' && name !== '' && !ENTRY_NAME.test(name))
    review.add('error', [...at, 'name'], '`name` takes only ASCII letters, digits, `-` and `_`');
}

function checkPolicy(review: Review, at: Key, policy: Frontmatter): void {
  for (const [key, values] of Object.entries(POLICIES)) {
    const value = policy[key];
    if (value === undefined || values.some((known) => known === value)) continue;
    const meant = typeof value === 'string' ? nearest(value, values, 2) : undefined;
    review.add('error', [...at, key], `\`${key}\` takes ${values.join(', ')}`, meant && `Did you mean \`${meant}\`?`);
  }
}

function checkSource(review: Review, at: Key, source: unknown, dir: string): void {
  if (typeof source === 'string') checkFolder(review, at, source, dir);
  else if (!isRecord(source) || typeof source.source !== 'string')
    review.add('error', at, '`source` must be a path, or an object with a `source` of its own');
  else if (Object.hasOwn(SOURCES, source.source)) {
    requireKeys(review, at, source, 'source', SOURCES[source.source] ?? []);
    if (source.source === 'local' && typeof source.path === 'string' && source.path)
      checkFolder(review, [...at, 'path'], source.path, dir);
  } else {
    const meant = nearest(source.source, Object.keys(SOURCES), 1);
    if (meant) review.add('error', [...at, 'source'], 'Codex skips this kind of source', `Did you mean \`${meant}\`?`);
  }
}

function checkFolder(review: Review, key: Key, path: string, dir: string): void {
  if (!isInnerPath(path)) {
    review.add('error', key, 'Codex skips a plugin whose path is not a folder inside the marketplace');
    return;
  }
  // Releases differ on whether the marketplace's own folder may be a plugin.
  const isTaken = path.startsWith('./') || path === '.';
  if (!isTaken)
    review.add('error', key, 'Codex skips a plugin whose path does not start with `./`', `Write \`./${path}\`.`);
  review.link(key, dir, path, isTaken ? 'error' : undefined);
  review.link(key, dir, plainPath(`${path}/${PLUGIN}`));
}
