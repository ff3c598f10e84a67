// A plugin's manifest, or its entry in a marketplace. Most faults make Claude Code refuse the whole plugin.
import { isRecord, valueAt } from '../../../sdk/internal/values.ts';
import { isText, type Key, Review } from '../../shared/manifests.ts';
import { plainPath } from '../../shared/names.ts';
import { OPTION_TYPES } from '../facts.ts';
import { checkHooks } from './hooks.ts';
import { checkServers } from './servers.ts';

const REFUSED = 'Claude Code refuses the plugin: ';

/** The keys that hold paths, each with the ending that its paths must have. */
const PATHS: Record<string, RegExp> = {
  skills: /(?:)/,
  commands: /(?:)/,
  outputStyles: /(?:)/,
  agents: /\.md$/,
  hooks: /\.json$/,
  lspServers: /\.json$/,
  mcpServers: /\.(json|mcpb|dxt)$/,
};

/** A wrong one of these is ignored, though earlier versions refused the plugin for it. */
const DESCRIBING: Record<string, [isRight: (value: unknown) => boolean, must: string]> = {
  description: [isText, 'a string'],
  license: [isText, 'a string'],
  repository: [isText, 'a string'],
  homepage: [(value) => isText(value) && /^[a-z][a-z0-9+.-]*:/i.test(value), 'a whole address'],
  author: [(value) => isText(valueAt(value, ['name'])), 'an object with a `name`'],
  keywords: [(value) => Array.isArray(value) && value.every(isText), 'a list of strings'],
};

const refusals = new WeakMap<object, boolean>();

/** `manifest` is null when its JSON does not parse. */
export function isRefused(manifest: unknown): boolean {
  if (!isRecord(manifest)) return true;
  if (!refusals.has(manifest)) {
    const review = new Review();
    checkPlugin(manifest, [], '', review);
    refusals.set(
      manifest,
      review.problems.some(({ message }) => message.startsWith(REFUSED)),
    );
  }
  return refusals.get(manifest) ?? false;
}

/** `dir` is the plugin's folder, and undefined for one that is fetched from elsewhere. */
export function checkPlugin(
  manifest: Record<string, unknown>,
  key: Key,
  dir: string | undefined,
  review: Review,
): void {
  const refuse = (at: Key, why: string, fix?: string) => review.add('error', [...key, ...at], REFUSED + why, fix);
  const { name, version, dependencies = [], userConfig = {} } = manifest;
  if (!isText(name) || name === '') refuse(['name'], 'it has no `name`');
  else if (/[@:/\\\s\p{C}]/u.test(name))
    refuse(['name'], 'its `name` holds a space, `@`, `:` or a slash', 'Join its words with hyphens.');
  if (version !== undefined && !isText(version)) refuse(['version'], '`version` must be a string', 'Quote it.');
  if (!Array.isArray(dependencies)) refuse(['dependencies'], '`dependencies` must be a list');
  for (const [option, spec] of Object.entries(isRecord(userConfig) ? userConfig : { '': userConfig })) {
    const isWhole =
      isRecord(spec) && OPTION_TYPES.includes(String(spec.type)) && isText(spec.title) && isText(spec.description);
    if (!isWhole)
      refuse(
        ['userConfig', option],
        `each option needs a \`title\`, a \`description\` and a \`type\` of ${OPTION_TYPES.join(', ')}`,
      );
  }
  for (const [field, value] of Object.entries(manifest)) {
    const [isRight, must] = (valueAt(DESCRIBING, [field]) as (typeof DESCRIBING)[string] | undefined) ?? [];
    if (isRight && !isRight(value))
      review.add('warn', [...key, field], `\`${field}\` is ignored, since it must be ${must}`);
    else if (Object.hasOwn(PATHS, field)) checkComponents(field, value, [...key, field], dir, review);
    else if (!isRight) review.misspelt(key, field, manifest, Object.keys(PATHS));
  }
}

function checkComponents(field: string, value: unknown, key: Key, dir: string | undefined, review: Review): void {
  const roots = dir === undefined ? {} : { CLAUDE_PLUGIN_ROOT: dir };
  const entries = Array.isArray(value)
    ? value.map((entry, index): [Key, unknown] => [[...key, index], entry])
    : [[key, value] as [Key, unknown]];
  for (const [at, entry] of entries) {
    if (isText(entry)) checkPath(field, entry, at, dir, review);
    else if (field === 'hooks' && isRecord(entry)) checkInlineHooks(entry, at, dir, review);
    else if (field === 'mcpServers' && isRecord(entry)) {
      const before = review.problems.length;
      checkServers(entry, at, roots, review);
      for (const problem of review.problems.slice(before))
        problem.message = REFUSED + problem.message.replace(' is dropped', '');
    } else if (field === 'commands' && entry === value && isRecord(entry)) checkNamedCommands(entry, at, dir, review);
    else if (field !== 'lspServers' || !isRecord(entry))
      review.add('error', at, `${REFUSED}\`${field}\` must be a path, or a list of paths`);
  }
}

function checkInlineHooks(events: Record<string, unknown>, key: Key, dir: string | undefined, review: Review): void {
  if (isRecord(events.hooks))
    review.add(
      'error',
      [...key, 'hooks'],
      '`hooks` is not an event, so these hooks never run',
      'In a manifest, the events go directly under the outer `hooks`.',
    );
  else checkHooks(events, key, dir === undefined ? {} : { CLAUDE_PLUGIN_ROOT: dir }, review);
}

function checkNamedCommands(
  commands: Record<string, unknown>,
  key: Key,
  dir: string | undefined,
  review: Review,
): void {
  for (const [name, command] of Object.entries(commands)) {
    const [source, content] = ['source', 'content'].map((part) => valueAt(command, [part]));
    if (isText(source) === isText(content))
      review.add('error', [...key, name], `${REFUSED}a command needs either \`source\` or \`content\``);
    else if (isText(source)) checkPath('commands', source, [...key, name, 'source'], dir, review);
  }
}

function checkPath(field: string, path: string, key: Key, dir: string | undefined, review: Review): void {
  if (field === 'mcpServers' && /^https?:\/\//.test(path)) return;
  const isWholePlugin = field === 'skills' && path === '.';
  if (!path.startsWith('./') && !isWholePlugin) {
    review.add(
      'error',
      key,
      `${REFUSED}a path in \`${field}\` must start with ./`,
      'Write it from the top of the plugin, after `./`.',
    );
  } else if (!PATHS[field]?.test(path)) {
    const [what, fix] =
      field === 'agents'
        ? ['a .md file', 'List each file, or remove `agents` to have all of agents/ loaded.']
        : ['a .json file', undefined];
    review.add('error', key, `${REFUSED}a path in \`${field}\` must name ${what}, not a folder`, fix);
  } else if (plainPath(path).startsWith('..')) {
    review.add(
      'error',
      key,
      `a path in \`${field}\` leaves the plugin, so it is not loaded`,
      'Move it into the plugin.',
    );
  } else if (field === 'skills' && path.endsWith('.md')) {
    review.add('error', key, 'a path in `skills` names a file, so it is not loaded', "Name the skill's folder.");
  } else if (dir !== undefined) {
    review.link(key, dir, plainPath(path), 'error');
  }
}
