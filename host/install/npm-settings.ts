// The user's own npm settings, in the form that pacote takes. A project's .npmrc is never used: it could send
// the user's token through a proxy or to a registry of its choosing.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'ini';
import { readTextFile } from '../files/confine.ts';
import type { Project } from '../project/project.ts';

export type NpmSettings = Record<string, unknown> & { timeout: number };

const STALL_MS = 20_000;

export function npmSettings({ env, layout, report }: Project): NpmSettings {
  const projectKeys = layout.isHome
    ? []
    : [layout.root, env.npm_config_local_prefix ?? layout.root].flatMap((dir) =>
        dir === layout.home ? [] : Object.keys(readNpmrc(join(dir, '.npmrc'), {})),
      );
  if (projectKeys.some((key) => /registry|proxy/.test(key)))
    report('warn', "The project's .npmrc is not used; only your own npm settings are.");
  // `npm run` and `npx` copy a project's settings into the environment.
  const fromEnvironment = environmentSettings(env).filter(
    ([key]) => !(env.npm_execpath && projectKeys.some((other) => plainKey(other) === key)),
  );
  const given = Object.fromEntries(fromEnvironment);
  const all: Record<string, unknown> = {
    ...(given.globalconfig && readNpmrc(given.globalconfig, env)),
    ...readNpmrc(given.userconfig ?? join(layout.home, '.npmrc'), env),
    ...given,
  };
  const text = (key: string) =>
    typeof all[key] === 'string' && !['', 'null', 'false'].includes(all[key]) ? all[key] : undefined;
  const cafile = text('cafile');
  return {
    ...Object.fromEntries(Object.entries(all).filter(([key]) => key.startsWith('//') || /^@.*:registry$/.test(key))),
    ...(text('registry') && { registry: text('registry') }),
    proxy: text('https-proxy') ?? text('proxy'),
    noProxy: text('noproxy'),
    strictSSL: String(all['strict-ssl']) !== 'false',
    ca: cafile && existsSync(cafile) ? readFileSync(cafile, 'utf8') : all.ca || undefined,
    timeout: Number(all['fetch-timeout']) || STALL_MS,
    retry: { retries: 0 },
    replaceRegistryHost: 'npmjs',
    ignoreScripts: true,
  };
}

function plainKey(key: string): string {
  return key.startsWith('//') ? key : key.replaceAll('_', '-').toLowerCase();
}

function environmentSettings(env: NodeJS.ProcessEnv): [string, string][] {
  return Object.entries(env).flatMap(([name, value]): [string, string][] =>
    /^npm_config_/i.test(name) && value ? [[plainKey(name.slice('npm_config_'.length)), value]] : [],
  );
}

function readNpmrc(path: string, env: NodeJS.ProcessEnv): Record<string, unknown> {
  const expand = (text: string) => text.replace(/\$\{(\w+)\??\}/g, (_match, name: string) => env[name] ?? '');
  try {
    const entries = Object.entries(parse(readTextFile(path)));
    return Object.fromEntries(
      entries.map(([key, value]) => [expand(key), typeof value === 'string' ? expand(value) : value]),
    );
  } catch {
    return {};
  }
}
