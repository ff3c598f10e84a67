// plugin.json and marketplace.json in `.cursor-plugin/`.
import type { Frontmatter } from 'skill-map-host/sdk';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import {
  checkShapes,
  checkSpelling,
  commandsIn,
  isInnerPath,
  requireKeys,
  textsAt,
} from '../shared/manifest-shapes.ts';
import type { Key, Review } from '../shared/manifests.ts';
import { plainPath } from '../shared/names.ts';
import { PARTS, type Part, PLUGIN, PLUGIN_KEYS, PLUGIN_NAME } from './facts.ts';

/** Those that the manifest names take the place of the usual folder. A pattern stands for the folder that it starts in. */
export function placesOf(part: Part, manifest: unknown): string[] {
  const named = textsAt(valueAt(manifest, [part]), []).map(([, path]) => {
    const wildcard = path.indexOf('*');
    return wildcard < 0 ? path : path.slice(0, path.lastIndexOf('/', wildcard) + 1);
  });
  return named.length > 0 ? named.filter(isInnerPath).map(plainPath) : [part];
}

export function checkPlugin(review: Review, manifest: Frontmatter, dir: string): void {
  requireKeys(review, [], manifest, 'plugin', ['name']);
  checkName(review, [], manifest);
  checkShapes(review, [], manifest, PLUGIN_KEYS, 'warn');
  checkSpelling(review, [], manifest, Object.keys(PLUGIN_KEYS));
  for (const part of PARTS.filter((key) => manifest[key] === undefined)) review.link([], dir, part);
  for (const part of [...PARTS, 'hooks', 'mcpServers', 'logo']) {
    for (const [key, path] of textsAt(manifest[part], [part])) {
      if (isInnerPath(path)) review.link(key, dir, path, part === 'logo' ? 'warn' : 'error');
      else if (/^\/|\.\.\//.test(path)) review.add('warn', key, 'a path must lie inside the plugin');
    }
    for (const [key, command] of commandsIn(manifest[part], [part]))
      review.linkUnder(key, command, { CURSOR_PLUGIN_ROOT: dir, CLAUDE_PLUGIN_ROOT: dir }, 'warn');
  }
}

export function checkMarketplace(review: Review, marketplace: Frontmatter, dir: string): void {
  requireKeys(review, [], marketplace, 'marketplace', ['name', 'plugins']);
  checkShapes(review, [], marketplace, { name: 'text', plugins: 'list', owner: 'map', metadata: 'map' }, 'warn');
  const prefix = valueAt(marketplace, ['metadata', 'pluginRoot']);
  for (const [index, entry] of (Array.isArray(marketplace.plugins) ? marketplace.plugins : []).entries()) {
    const at = ['plugins', index];
    const fields = isRecord(entry) ? entry : {};
    requireKeys(review, at, fields, 'plugin', ['name', 'source']);
    checkName(review, at, fields);
    const { source } = fields;
    if (typeof source !== 'string' || !isInnerPath(source)) continue;
    const isPrefixed =
      typeof prefix === 'string' && isInnerPath(prefix) && !plainPath(source).startsWith(`${plainPath(prefix)}/`);
    const path = isPrefixed ? plainPath(`${prefix}/${source}`) : source;
    review.link([...at, 'source'], dir, path, 'error');
    review.link([...at, 'source'], dir, plainPath(`${path}/${PLUGIN}`));
  }
}

function checkName(review: Review, at: Key, { name }: Frontmatter): void {
  if (typeof name === 'string' && name !== '' && !PLUGIN_NAME.test(name))
    review.add('warn', [...at, 'name'], '`name` takes lower-case letters and digits, with `-` and `.` between them');
}
