// pacote checks a repository out with its submodules and needs a package.json. A bare fetch and `git archive` need neither, and run nothing of the repository's.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type npa from 'npm-package-arg';
import maxSatisfying from 'semver/ranges/max-satisfying.js';
import { attempt } from '../../../sdk/internal/values.ts';
import { errorCode, SmError } from '../../errors.ts';
import { checkPackageSize } from '../../plugins/plugin-files.ts';
import { installFailure, stalled, withoutCredentials } from '../failures.ts';
import { withRetries } from '../retry.ts';
import { unpackTarball } from '../unpack.ts';
import type { Fetched, FetchRequest } from './source.ts';

const SETTINGS = ['core.autocrlf=false', 'core.eol=lf', 'protocol.ext.allow=never'].flatMap((setting) => [
  '-c',
  setting,
]);
/** History may be larger than the files that come out of it. */
const HISTORY_FACTOR = 4;

/** What hosted-git-info gives, beyond its published types. */
type KnownHost = { auth?: string | null } & Record<'https' | 'sshurl', (options: object) => string | null>;
type Git = (...args: string[]) => Promise<string>;

export async function fetchFromGit(spec: npa.Result, request: FetchRequest): Promise<Fetched> {
  const subfolder = (spec as { gitSubdir?: string }).gitSubdir?.replace(/^\//, '');
  const git: Git = (...args) => withRetries(request, () => runGit(args, request));
  await git('init', '--bare', '--quiet', '--template=', '.');
  const revision = await fromFirstThatAnswers(urlsOf(spec), (url) => fetchRevision(url, spec, git));
  const commit = (await git('rev-parse', '--verify', `${revision}^{commit}`)).trim();
  const archive = join(request.staging, 'package.tar');
  await git('archive', '--prefix=package/', `--output=${archive}`, subfolder ? `${commit}:${subfolder}` : commit);
  const source = withoutCredentials(spec.rawSpec);
  const resolved = `${source.split('#')[0]}#${commit}${subfolder ? `::path:${subfolder}` : ''}`;
  checkPackageSize(statSync(archive).size / HISTORY_FACTOR, 0);
  const { dir, links } = unpackTarball(readFileSync(archive), join(request.staging, 'files'), { linksMayLeave: true });
  return { type: 'git', dir, links, source, resolved, integrity: null, signature: 'not-applicable', npmName: null };
}

/** Like npm, it reaches a known host over HTTPS and then over SSH, which is how most people reach a private repository. */
function urlsOf({ hosted, fetchSpec }: npa.Result): string[] {
  const plain = { noCommittish: true, noGitPlus: true };
  const known = hosted as KnownHost | undefined;
  // SSH would drop the credentials that the URL holds.
  const others = known?.auth && fetchSpec ? [] : [known?.https(plain), known?.sshurl(plain)];
  return [...new Set([fetchSpec, ...others].flatMap((url) => url ?? []))];
}

async function fromFirstThatAnswers(urls: string[], fetch: (url: string) => Promise<string>): Promise<string> {
  const failures: SmError[] = [];
  for (const url of urls) {
    try {
      return await fetch(url);
    } catch (error) {
      if (urls.length === 1 || !(error instanceof SmError) || !isUnreachable(error)) throw error;
      failures.push(error);
    }
  }
  const { code, fix, exitCode } = failures.find(({ code }) => code === 'not-authorised') ?? (failures[0] as SmError);
  const attempts = failures.map(({ message }, index) => `  ${urls[index]}: ${message}`);
  throw new SmError(code, ['none of its addresses can be read', ...attempts].join('\n'), { fix, exitCode });
}

/** A host says "not found" of a private repository, too. */
function isUnreachable({ code, message }: SmError): boolean {
  if (code === 'package-not-found') return /repository/i.test(message);
  return ['not-authorised', 'download-stalled', 'fetch-failed'].includes(code);
}

/** Returns a name for what it has fetched. */
async function fetchRevision(url: string, spec: npa.Result, git: Git): Promise<string> {
  const wanted = spec.gitRange
    ? newestTag(spec.gitRange, await git('ls-remote', '--tags', '--refs', '--', url))
    : await namedRevision(spec, git);
  try {
    await git('fetch', '--progress', '--depth=1', '--', url, wanted);
    return 'FETCH_HEAD';
  } catch (error) {
    // Not every server hands out a single commit by its hash.
    const isHopeless = ['download-stalled', 'not-authorised'].includes(errorCode(error) ?? '');
    if (isHopeless || !/^[0-9a-f]{7,64}$/.test(wanted)) throw error;
    await git('fetch', '--progress', '--', url, '+refs/*:refs/fetched/*');
    return wanted;
  }
}

/** Any name that git allows a branch or a tag, which leaves out all that it would read as a refspec. */
async function namedRevision({ gitCommittish, hosted }: npa.Result, git: Git): Promise<string> {
  if (!gitCommittish) return 'HEAD';
  // npm's parser decodes the fragment for known hosts only.
  const name = hosted ? gitCommittish : (attempt(() => decodeURIComponent(gitCommittish)) ?? gitCommittish);
  const isValid = () =>
    git('check-ref-format', `refs/tags/${name}`).then(
      () => true,
      () => false,
    );
  if (/^[-+]/.test(name) || !(await isValid()))
    throw installFailure('package-not-found', `\`${name}\` is not a branch, tag or commit`);
  return name;
}

/** A tag such as `name@1.0.0` counts, as with npm, but after those that are a version alone: it may be another package's. */
function newestTag(range: string, listing: string): string {
  const tags = [...listing.matchAll(/refs\/tags\/(\S+)/g)].map((match) => match[1] ?? '');
  const byVersion = new Map(tags.map((tag) => [/(?<!\d)\d+\.\d+\.\d+(?:[-+].+)?$/.exec(tag)?.[0] ?? '', tag]));
  const tag = maxSatisfying(tags, range) ?? byVersion.get(maxSatisfying([...byVersion.keys()], range) ?? 'none');
  if (!tag) throw installFailure('package-not-found', `no tag matches ${range}`);
  return `refs/tags/${tag}`;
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
  // Over SSH, the cause comes before git's own line, which says only that it could not read.
  const fromSsh = /^(ssh: .*|.*Permission denied \(.*|Host key verification failed.*|ERROR: .*)/m.exec(stderr)?.[1];
  const message = `git: ${fromSsh?.trim() ?? /^(?:fatal|error): (.*)/m.exec(stderr)?.[1] ?? stderr.trim().slice(-200)}`;
  if (
    /Authentication failed|could not read (Username|Password)|Permission denied|Host key verification|error: 40[13]/.test(
      stderr,
    )
  ) {
    return installFailure('not-authorised', message, 'Check that `git clone` of it works for you.');
  }
  const isMissing =
    /not found|couldn't find remote ref|does not appear to be a git|Needed a single revision|not a valid object/.test(
      stderr,
    );
  return isMissing ? installFailure('package-not-found', message) : new SmError('fetch-failed', message);
}
