// A project's .npmrc could send the user's token through a proxy or to a registry of its choosing. It is read only to
// keep it out of the settings, and for a release age, which can make an install stricter and nothing else.
import { join } from 'node:path';
import { parse } from 'ini';
import { attempt } from '../../sdk/internal/values.ts';
import { readTextFile } from '../files/confine.ts';
import type { Layout } from '../files/layout.ts';

type Npmrc = Record<string, unknown>;

export interface ReleaseAge {
  /** Only versions published by then are taken. */
  before: Date | null;
  minReleaseAgeExclude: string[];
}

const DAY_MS = 86_400_000;
/** More stars, or braces, would let a repository hang the matcher. */
const PLAIN_PATTERN = /^[\w@/.~-]*\*?[\w@/.~-]*$/;
const LONGEST_NAME = 214;

/** npm's library would read a link to a device for ever, so only its parser is used. */
export function readProjectNpmrc({ root, home }: Layout, env: NodeJS.ProcessEnv): Npmrc {
  const folders = [env.npm_config_local_prefix ?? root, root].filter((folder) => folder !== home);
  return Object.assign({}, ...folders.map((folder) => attempt(() => parse(readTextFile(join(folder, '.npmrc'))))));
}

/** `npm run` and `npx` copy a project's settings into the environment. */
export function withoutProjectSettings(env: NodeJS.ProcessEnv, npmrc: Npmrc): NodeJS.ProcessEnv {
  if (!env.npm_execpath) return env;
  const keys = new Set(Object.keys(npmrc).map(plainKey));
  // These bring in another file, or a key that only the environment spells out, so any setting may be the project's.
  const hidesKeys = [...keys].some((key) => /^(userconfig|globalconfig|prefix)$|\$\{/.test(key));
  const isProjects = (name: string) =>
    /^npm_config_/i.test(name) && (hidesKeys || keys.has(plainKey(name.slice('npm_config_'.length))));
  return Object.fromEntries(Object.entries(env).filter(([name]) => !isProjects(name)));
}

function plainKey(key: string): string {
  return key.replaceAll('_', '-').toLowerCase();
}

export function stricterReleaseAge(users: ReleaseAge, npmrc: Npmrc): ReleaseAge {
  const days = Number(npmrc['min-release-age']);
  const before = new Date(
    typeof npmrc.before === 'string' ? npmrc.before : days > 0 ? Date.now() - days * DAY_MS : NaN,
  );
  if (Number.isNaN(before.getTime()) || (users.before && users.before <= before)) return users;
  // A project cannot exempt a package from the user's own limit.
  if (users.before) return { ...users, before };
  const exempt = [npmrc['min-release-age-exclude'] ?? []]
    .flat()
    .flatMap((list) => String(list).split(','))
    .map((pattern) => pattern.trim())
    .filter((pattern) => pattern.length <= LONGEST_NAME && PLAIN_PATTERN.test(pattern));
  return { before, minReleaseAgeExclude: [...users.minReleaseAgeExclude, ...exempt] };
}
