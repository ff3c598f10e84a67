// pacote checks a repository out with its submodules and needs a package.json. A bare fetch and `git archive` need neither, and run nothing of the repository's.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type npa from 'npm-package-arg';
import maxSatisfying from 'semver/ranges/max-satisfying.js';
import { errorCode, SmError } from '../../errors.ts';
import { checkPackageSize } from '../../plugins/plugin-files.ts';
import { installFailure, stalled, withoutCredentials } from '../failures.ts';
import { unpackTarball } from '../unpack.ts';
import type { Fetched, FetchRequest } from './source.ts';

const SETTINGS = ['core.autocrlf=false', 'core.eol=lf', 'protocol.ext.allow=never'].flatMap((setting) => [
  '-c',
  setting,
]);
/** History may be larger than the files that come out of it. */
const HISTORY_FACTOR = 4;

export async function fetchFromGit(spec: npa.Result, request: FetchRequest): Promise<Fetched> {
  const { hosted, gitRange, gitCommittish, fetchSpec } = spec;
  const subfolder = (spec as { gitSubdir?: string }).gitSubdir?.replace(/^\//, '');
  const url = fetchSpec ?? `https://${hosted?.domain}/${hosted?.user}/${hosted?.project}.git`;
  const git = (...args: string[]) => runGit(args, request);
  await git('init', '--bare', '--quiet', '--template=', '.');
  const wanted = gitRange
    ? await newestTag(gitRange, await git('ls-remote', '--tags', '--refs', '--', url))
    : (gitCommittish ?? 'HEAD');
  if (!/^\w[\w./+-]*$/.test(wanted))
    throw installFailure('package-not-found', `\`${wanted}\` is not a branch, tag or commit`);
  const revision = await git('fetch', '--progress', '--depth=1', '--', url, wanted).then(
    () => 'FETCH_HEAD',
    // Not every server hands out a single commit by its hash.
    async (error: unknown) => {
      if (errorCode(error) === 'download-stalled' || !/^[0-9a-f]{7,64}$/.test(wanted)) throw error;
      await git('fetch', '--progress', '--', url, '+refs/*:refs/fetched/*');
      return wanted;
    },
  );
  const commit = (await git('rev-parse', '--verify', `${revision}^{commit}`)).trim();
  const archive = join(request.staging, 'package.tar');
  await git('archive', '--prefix=package/', `--output=${archive}`, subfolder ? `${commit}:${subfolder}` : commit);
  const source = withoutCredentials(spec.rawSpec);
  const resolved = `${source.split('#')[0]}#${commit}${subfolder ? `::path:${subfolder}` : ''}`;
  checkPackageSize(statSync(archive).size / HISTORY_FACTOR, 0);
  const { dir } = unpackTarball(readFileSync(archive), join(request.staging, 'files'));
  return { type: 'git', dir, source, resolved, integrity: null, signature: 'not-applicable', npmName: null };
}

async function newestTag(range: string, listing: string): Promise<string> {
  const tag = maxSatisfying(
    [...listing.matchAll(/refs\/tags\/(\S+)/g)].map((match) => match[1] ?? ''),
    range,
  );
  if (!tag) throw installFailure('package-not-found', `no tag matches ${range}`);
  return tag;
}

function runGit(args: string[], { staging, settings }: FetchRequest): Promise<string> {
  // Variables such as GIT_DIR, set when sm runs in a git hook, would point these commands at the user's repository.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR)$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
  const child = spawn('git', [...SETTINGS, '--git-dir=.', ...args], {
    cwd: staging,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  return new Promise<string>((resolve, reject) => {
    const stall = setTimeout(() => reject(stalled(settings.timeout)), settings.timeout);
    const watch = setInterval(
      () => Promise.try(() => checkPackageSize(bytesIn(staging) / HISTORY_FACTOR, 0)).catch(reject),
      500,
    );
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].on('data', (chunk: Buffer) => {
        stall.refresh();
        output[name] = (output[name] + chunk).slice(-1_000_000);
      });
    }
    child.on('error', () =>
      reject(new SmError('git-missing', 'git is needed for a git URL, and could not be started')),
    );
    child.on('close', (code) => {
      clearTimeout(stall);
      clearInterval(watch);
      if (code === 0) resolve(output.stdout);
      else reject(gitFailure(output.stderr));
    });
  }).finally(() => child.kill('SIGKILL'));
}

function bytesIn(folder: string): number {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.reduce((sum, path) => sum + (statSync(join(folder, path), { throwIfNoEntry: false })?.size ?? 0), 0);
}

function gitFailure(stderr: string): SmError {
  const message = `git: ${/^(?:fatal|error): (.*)/m.exec(stderr)?.[1] ?? stderr.trim().slice(-200)}`;
  if (/Authentication failed|could not read Username|Permission denied|error: 40[13]/.test(stderr)) {
    return installFailure('not-authorised', message, 'Check that `git clone` of it works for you.');
  }
  const isMissing =
    /not found|couldn't find remote ref|does not appear to be a git|Needed a single revision|not a valid object/.test(
      stderr,
    );
  return isMissing ? installFailure('package-not-found', message) : new SmError('fetch-failed', message);
}
