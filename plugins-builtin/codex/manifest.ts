// .codex-plugin/plugin.json.
import type { Frontmatter, Severity } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { checkShapes, checkSpelling, commandsIn, isInnerPath, textsAt } from '../shared/manifest-shapes.ts';
import { type Key, Review } from '../shared/manifests.ts';
import { plainPath } from '../shared/names.ts';
import { DEFAULT_PROMPTS, IMAGE_KEYS, INTERFACE_KEYS, PART_PLACES, PLUGIN_KEYS } from './facts.ts';

const isTaken = (path: string) => path.startsWith('./') && plainPath(path) !== '' && isInnerPath(path);

/** Those that the manifest names take the place of `skills/`. */
export function skillFolders(manifest: unknown): string[] {
  const named = textsAt(isRecord(manifest) && manifest.skills, []).filter(([, path]) => isTaken(path));
  return named.length > 0 ? named.map(([, path]) => plainPath(path)) : [PART_PLACES.skills];
}

/** `manifest` is the marker's value: undefined when it was not scanned. */
export function isRefused(manifest: unknown): boolean {
  if (!isRecord(manifest)) return manifest !== undefined;
  const review = new Review();
  checkTypes(review, manifest);
  return review.problems.length > 0;
}

function checkTypes(review: Review, manifest: Frontmatter): void {
  checkShapes(review, [], manifest, PLUGIN_KEYS, 'error');
  if (isRecord(manifest.interface)) checkShapes(review, ['interface'], manifest.interface, INTERFACE_KEYS, 'error');
}

export function checkPlugin(review: Review, manifest: Frontmatter, dir: string): void {
  checkTypes(review, manifest);
  checkShapes(review, [], manifest, { skills: 'paths' }, 'error');
  if (Array.isArray(manifest.mcpServers))
    review.add('error', ['mcpServers'], '`mcpServers` must be a string or an object');
  checkSpelling(review, [], manifest, Object.keys({ ...PLUGIN_KEYS, ...PART_PLACES }));
  for (const [part, place] of Object.entries(PART_PLACES)) {
    if (manifest[part] === undefined) review.link([], dir, place);
    // Generators name the usual place whether or not it exists, and Codex then does what it does without the key.
    for (const [key, path] of textsAt(manifest[part], [part]))
      checkPath(review, key, path, dir, manifest[part] === path && plainPath(path) === place ? 'info' : 'error');
    for (const [key, command] of commandsIn(manifest[part], [part]))
      review.linkUnder(key, command, { PLUGIN_ROOT: dir, CLAUDE_PLUGIN_ROOT: dir }, 'warn');
  }
  if (isRecord(manifest.interface)) checkInterface(review, manifest.interface, dir);
}

function checkPath(review: Review, key: Key, path: string, dir: string, severity: Severity): void {
  if (isTaken(path)) review.link(key, dir, path, severity);
  else if (isInnerPath(path) && plainPath(path) !== '') {
    review.add(severity, key, 'Codex ignores a path that does not start with `./`', `Write \`./${path}\`.`);
    review.link(key, dir, path);
  } else if (path !== '') review.add(severity, key, 'Codex ignores a path that is not a place inside the plugin');
}

function checkInterface(review: Review, fields: Frontmatter, dir: string): void {
  checkSpelling(review, ['interface'], fields, Object.keys(INTERFACE_KEYS));
  for (const [key, path] of IMAGE_KEYS.flatMap((name) => textsAt(fields[name], ['interface', name])))
    checkPath(review, key, path, dir, 'warn');
  const { count, length } = DEFAULT_PROMPTS;
  let taken = 0;
  for (const [key, prompt] of textsAt(fields.defaultPrompt, ['interface', 'defaultPrompt'])) {
    if ([...prompt.trim().replace(/\s+/g, ' ')].length > length)
      review.add('warn', key, `Codex ignores a default prompt of more than ${length} characters`, 'Shorten it.');
    else if (++taken === count + 1) review.add('warn', key, `Codex ignores all but the first ${count} default prompts`);
  }
}
