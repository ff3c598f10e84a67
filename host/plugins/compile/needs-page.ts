import { transform } from 'esbuild';
import type { SourceFile } from './node-globals.ts';

const PAGE_GLOBALS = ['document', 'window', 'navigator', 'DOMParser', 'XMLHttpRequest'].map((name) => ({
  name,
  used: new RegExp(String.raw`(?<![.\w$])(${name}\.\w|new ${name}\b)`),
  tested: new RegExp(String.raw`typeof\s*\(?${name}\b`),
}));

const MARK = '__smPage';

/** Whether a file takes a web page for granted. */
export async function needsPage({ text, loader }: SourceFile): Promise<boolean> {
  const suspects = PAGE_GLOBALS.filter(({ used, tested }) => used.test(text) && !tested.test(text));
  if (suspects.length === 0) return false;
  // Only the parser can tell the global from a comment, a string or a variable of that name.
  const define = Object.fromEntries(suspects.map(({ name }) => [name, MARK]));
  const marked = await transform(text, { loader, define, tsconfigRaw: '{}' }).catch(() => undefined);
  return marked?.code.includes(MARK) ?? true;
}
