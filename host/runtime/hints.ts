// Slips that authors make often, with the way out.
import { attempt } from '../../sdk/internal/values.ts';
import { readTextFile, realPathInside } from '../files/confine.ts';
import type { StackFrame } from '../store/plugin-records.ts';
import { libraryOf } from './libraries.ts';
import type { Failed } from './outcomes.ts';
import type { Extension } from './plugin.ts';

export const BODY_HINT =
  'A node has no `body`. Use `await ctx.readBody(node.path)` in `evaluate`, or `ctx.body` in `checkFile` and `extract`.';

export function sourceOf({ plugin }: Pick<Extension, 'plugin'>, file: string): string {
  return attempt(() => readTextFile(realPathInside(plugin.dir, file))) ?? '';
}

/** What to add to a failure's message, if anything. */
export function hintFor(extension: Extension, { message }: Failed, stack: StackFrame[]): string {
  const library = libraryOf(stack[0]?.file);
  const own = stack.find(({ file }) => libraryOf(file) === undefined);
  const line = (own && sourceOf(extension, own.file).split('\n')[own.line - 1]) ?? '';
  const readsNodeBody = /\bundefined\b|not iterable/.test(message) && /(?<!\bctx)\.body\b/.test(line);
  if (readsNodeBody && !extension.methods.some((method) => method === 'on' || method === 'run'))
    return `. ${BODY_HINT}`;
  return library ? ` (thrown in the package \`${library}\`)` : '';
}
