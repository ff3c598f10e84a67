// The user's own npm settings, read by npm's library, in the form that pacote takes.
import Config from '@npmcli/config';
import npm from '@npmcli/config/lib/definitions/index.js';
import { causeOf, SmError } from '../errors.ts';
import type { Project } from '../project/project.ts';
import { findNpm } from './find-npm.ts';
import { type ReleaseAge, readProjectNpmrc, stricterReleaseAge, withoutProjectSettings } from './project-npmrc.ts';

export interface NpmSettings extends Record<string, unknown>, ReleaseAge {
  /** How long a server may send nothing. */
  timeout: number;
  retry: { retries: number; factor: number; minTimeout: number; maxTimeout: number };
}

/** npm's default is five minutes. */
const STALL_MS = 20_000;
/** A day. A timer of some weeks overflows, and fires at once. */
const LONGEST_STALL_MS = 86_400_000;

/** Those that say where and how to fetch. The rest are about scripts, caches and `node_modules`, which are sm's affair. */
const TAKEN =
  /^(\/\/.*|@.*:registry|registry|scope|replaceRegistryHost|defaultTag|proxy|httpsProxy|noProxy|localAddress|maxSockets|strictSSL|ca|cert|key)$/;

export async function npmSettings({ env, layout, report }: Project): Promise<NpmSettings> {
  const projects = readProjectNpmrc(layout, env);
  if (!layout.isHome && Object.keys(projects).some((key) => /registry|proxy/.test(key)))
    report('warn', "The project's .npmrc is not used for the registry or the proxy; only your own npm settings are.");
  const config = new Config({
    ...npm,
    ...findNpm(env),
    // This is how npm itself leaves a project's file unread.
    argv: ['node', 'npm', '--location=global'],
    cwd: layout.home,
    // A copy, since the library writes to it.
    env: { ...withoutProjectSettings(env, projects), HOME: layout.home },
  });
  try {
    await config.load();
    for (const [source, key] of dropInvalid(config))
      report('warn', `npm's \`${key}\` in ${layout.display(source)} is not valid, and is ignored.`);
    const { flat } = config;
    const age = { before: flat.before ?? null, minReleaseAgeExclude: flat.minReleaseAgeExclude };
    const isTimeoutSet = !config.isDefault('fetch-timeout') && flat.timeout > 0;
    return {
      ...Object.fromEntries(Object.entries(flat).filter(([key]) => TAKEN.test(key))),
      ...(layout.isHome ? age : stricterReleaseAge(age, projects)),
      timeout: isTimeoutSet ? Math.min(flat.timeout, LONGEST_STALL_MS) : STALL_MS,
      retry: flat.retry,
      ignoreScripts: true,
    };
  } catch (error) {
    throw new SmError('npm-settings', `Your npm settings cannot be read: ${causeOf(error)}`, {
      fix: '`npm config list` shows them.',
    });
  }
}

/** Validating also gives each value its type. Returns what it threw out. */
function dropInvalid(config: Config): [source: string, key: string][] {
  return (['env', 'user', 'global'] as const).flatMap((where) => {
    const { data = {}, source = '' } = config.data.get(where) ?? {};
    const keys = Object.keys(data);
    config.validate(where);
    return keys.filter((key) => !Object.hasOwn(data, key)).map((key): [string, string] => [source, key]);
  });
}
