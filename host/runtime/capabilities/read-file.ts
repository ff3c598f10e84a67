// Threat: a plugin reads beyond what it declared, through `..`, a link, or a glob that covers sm's own state.
import { posix, win32 } from 'node:path';
import { causeOf, errorCode } from '../../errors.ts';
import { readTextFile, realPathInside, relativePath } from '../../files/confine.ts';
import { STATE_FOLDER } from '../../files/layout.ts';
import { globMatcher } from '../../text/glob.ts';
import { type Caller, type Method, textArgument } from './caller.ts';
import type { Permission } from './permission.ts';

export const filesPermission: Permission = {
  key: 'files',
  entries: ({ files = [] }) => files,
  explain: (globs) => `read the project's files that match ${globs.join(', ')}`,
  check: (glob) =>
    win32.isAbsolute(glob) || glob.startsWith('~') || glob.split(/[\\/]/).includes('..')
      ? { message: `\`${glob}\` leads outside the project`, fix: 'Use a glob that starts at the project root.' }
      : undefined,
};

/** Other plugins' data, and the credentials that CI leaves in a checkout. */
const OFF_LIMITS = [STATE_FOLDER, '.git'];

async function readFile(args: Record<string, unknown>, caller: Caller): Promise<string> {
  const asked = posix.normalize(textArgument(args, 'path'));
  const { layout } = caller.environment;
  const refuse = (why: string) => caller.refuse('files', asked, why);
  const isGranted = globMatcher(caller.granted.files ?? []);
  const check = (path: string) => {
    if (
      path
        .toLowerCase()
        .split('/')
        .some((name) => OFF_LIMITS.includes(name))
    )
      refuse(`\`security.files\` never covers ${OFF_LIMITS.join(' or ')}.`);
    if (!isGranted(path)) refuse(`${asked} is not covered by \`security.files\` in plugin.json.`);
  };
  if (layout.isHome) refuse('`security.files` covers a project, never the home folder.');
  if (!caller.isOfKind('rule', 'hook', 'action')) refuse('`security.files` is only for rules, hooks and actions.');
  check(asked);
  let path: string;
  try {
    path = relativePath(layout.root, realPathInside(layout.root, asked));
  } catch (error) {
    if (errorCode(error) === 'path-outside')
      refuse(`${asked} leads outside the project, which \`security.files\` never covers.`);
    throw new Error(`${asked} cannot be read: ${causeOf(error)}`);
  }
  check(path);
  await caller.authorize('files', path, 'file.read', { file: { path } });
  try {
    return readTextFile(realPathInside(layout.root, path));
  } catch (error) {
    throw new Error(`${asked} cannot be read: ${causeOf(error)}`);
  }
}

export const methods: Record<string, Method> = { readFile };
