import { isRecord, valueAt } from '../../../sdk/internal/values.ts';
import type { Key, Review } from '../../shared/manifests.ts';
import { plainPath } from '../../shared/names.ts';
import { SOURCE_KINDS } from '../facts.ts';
import { checkPlugin } from './plugin.ts';

const VALID_NAME = /^[A-Za-z0-9][\w.-]*$/;

/** An entry's folder from the marketplace's own, if it is in the same repository. */
export function sourceOf({ source }: Record<string, unknown>, marketplace: unknown): string | undefined {
  if (typeof source !== 'string') return undefined;
  if (source === '.' || source.startsWith('./')) return plainPath(source);
  const base = valueAt(marketplace, ['metadata', 'pluginRoot']);
  return typeof base === 'string' && !source.includes('/') ? plainPath(`${base}/${source}`) : undefined;
}

export function checkMarketplace(marketplace: Record<string, unknown>, dir: string, review: Review): void {
  const refuse = (key: Key, why: string) => review.add('error', key, `Claude Code refuses the marketplace: ${why}`);
  const { name, plugins } = marketplace;
  if (typeof name !== 'string' || !VALID_NAME.test(name))
    refuse(['name'], 'it needs a `name` of letters, digits, `.`, `_` and `-`');
  if (typeof valueAt(marketplace, ['owner', 'name']) !== 'string')
    refuse(['owner'], 'it needs an `owner` with a `name`');
  if (!Array.isArray(plugins)) refuse(['plugins'], 'it needs a list of `plugins`');
  const names = new Set<unknown>();
  for (const [index, entry] of (Array.isArray(plugins) ? plugins : []).entries()) {
    const key = ['plugins', index];
    if (!isRecord(entry)) {
      review.add('error', key, 'an entry of `plugins` must be an object');
      continue;
    }
    if (entry.name && names.has(entry.name))
      review.add('error', [...key, 'name'], 'an earlier entry has the same `name`', 'Rename one.');
    names.add(entry.name);
    const source = checkSource(entry, marketplace, [...key, 'source'], review);
    if (source !== undefined) review.link([...key, 'source'], dir, source, 'error');
    checkPlugin(entry, key, source === undefined ? undefined : plainPath(`${dir}/${source}`), review);
  }
}

function checkSource(
  entry: Record<string, unknown>,
  marketplace: unknown,
  key: Key,
  review: Review,
): string | undefined {
  const { source } = entry;
  const local = sourceOf(entry, marketplace);
  if (local !== undefined && !String(source).includes('..')) return local;
  const kind = valueAt(source, ['source']);
  const needed = valueAt(SOURCE_KINDS, [String(kind)]) as string[] | undefined;
  const missing = needed?.find((name) => typeof valueAt(source, [name]) !== 'string');
  if (typeof source === 'string')
    review.add(
      'error',
      key,
      'a `source` path must start with ./ and have no `..`',
      'Write it from the folder that holds .claude-plugin/.',
    );
  else if (typeof kind !== 'string')
    review.add('error', key, 'this entry needs a `source`: a path, or an object that has its own `source`');
  else if (missing) review.add('error', key, `a \`${kind}\` source needs \`${missing}\``);
  else if (!needed)
    review.add('warn', key, `the kind of \`source\` is none of ${Object.keys(SOURCE_KINDS).join(', ')}`);
  return undefined;
}
