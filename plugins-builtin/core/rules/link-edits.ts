// Where a link's path is written, so that it can be replaced and nothing around it is.
import type { Edit, Link, RuleContext } from 'skill-map-host/sdk';
import { lineStarts } from '../../../sdk/internal/locator.ts';

const LONGEST_LABEL = 1_000;
const DEFINITION = /^ {0,3}\[[^\]\n]{1,999}\]:[ \t]*<?/gm;
const PATH_END = /^([\s)>#?"'|\]]|\\\||$)/;

interface Source {
  body: string;
  starts: number[];
  firstLine: number;
}

/** Returns the edits that turn the `path` of a link into `correction`, or nothing where its place is in doubt. */
export function linkEditor(ctx: RuleContext) {
  const sources = new Map<string, Promise<Source>>();
  const read = async (path: string): Promise<Source> => {
    const [body, firstLine] = await Promise.all([ctx.readBody(path), ctx.bodyLine(path)]);
    return { body, firstLine, starts: lineStarts(body) };
  };
  return async ({ source, location }: Link, path: string, correction: string): Promise<Edit[] | undefined> => {
    if (!sources.has(source)) sources.set(source, read(source));
    const { body = '', starts = [], firstLine = 1 } = (await sources.get(source)?.catch(() => undefined)) ?? {};
    const lineStart = starts[(location?.line ?? 0) - firstLine];
    if (lineStart === undefined || location?.column === undefined || location.offset === undefined) return undefined;
    const at = lineStart + location.column - 1;
    const edit = /^(!?\[|<(a|img)\s)/i.test(body.slice(at, at + 5))
      ? inDestination(body, at, path, correction)
      : inText(body, at, path, correction);
    const bodyOffset = location.offset - at;
    return edit && [{ start: edit.start + bodyOffset, end: edit.end + bodyOffset, text: edit.text }];
  };
}

/** In backticks or an `@import` there is no way to write a space. */
function inText(body: string, at: number, path: string, correction: string): Edit | undefined {
  const start = at + (/^\S*/.exec(body.slice(at, at + 50 + path.length))?.[0] ?? '').indexOf(path);
  return start >= at && /^[\w.@+/-]+$/.test(correction)
    ? { start, end: start + path.length, text: correction }
    : undefined;
}

function inDestination(body: string, at: number, path: string, correction: string): Edit | undefined {
  const edits = destinationsOf(body, at).flatMap((start) => {
    const written = [path, encoded(path), encodeURI(path.toWellFormed())].find(
      (form) => body.startsWith(form, start) && PATH_END.test(body.slice(start + form.length, start + form.length + 2)),
    );
    if (written === undefined) return [];
    const text = body[start - 1] === '<' && !/[<>#?%]/.test(correction) ? correction : encoded(correction);
    return {
      start,
      end: start + written.length,
      text: written === path || written === encoded(path) ? text : encodeURI(correction),
    };
  });
  return edits.length === 1 ? edits[0] : undefined;
}

function encoded(path: string): string {
  return path.replace(/[ ()<>#?%"'\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** That of an inline link or a tag, or else those of all definitions. */
function destinationsOf(body: string, at: number): number[] {
  const end = body[at] === '<' ? at : labelEnd(body, at);
  const opening = (end === at ? /^<[^>]*?\s(href|src)\s*=\s*["']?/i : /^\(\s*<?/).exec(
    body.slice(end, end + LONGEST_LABEL),
  );
  if (opening) return [end + opening[0].length];
  return end === at ? [] : [...body.matchAll(DEFINITION)].map((match) => match.index + match[0].length);
}

function labelEnd(body: string, at: number): number {
  let depth = 0;
  for (const { 0: mark, index } of body.slice(at, at + LONGEST_LABEL).matchAll(/\\.|`[^`]*`|[[\]]/g)) {
    if (mark === '[') depth++;
    if (mark === ']' && --depth === 0) return at + index + 1;
  }
  return at;
}
