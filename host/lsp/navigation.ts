import type { Location, Position } from 'vscode-languageserver';
import type { Link } from '../../spec/index.ts';
import type { FoundLink } from '../scan/record.ts';
import { joinPath, parentOf } from '../text/paths.ts';
import { Headings } from './headings.ts';
import { linksFrom, type Snapshot, type View } from './snapshot.ts';
import type { Source, Span } from './source.ts';
import { spanOfLink } from './spans.ts';
import type { Workspace } from './workspace.ts';

type Files = Pick<Workspace, 'uriOf' | 'sourceOf'>;
type Reference = Link & { fragment?: string | undefined };

const TOP = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export function definition(view: View, position: Position, files: Files): Location[] {
  const link = referenceAt(view, view.source.offsetAt(position));
  if (!link) return [];
  const source = link.fragment ? files.sourceOf(link.target) : undefined;
  return locate(files, link.target, source, source && new Headings(source).find(link.fragment ?? ''));
}

/** To what the link at the cursor leads to, or else to the heading there, or else to the open file. */
export function references(view: View, position: Position, withDeclaration: boolean, files: Files): Location[] {
  const { snapshot } = view;
  const offset = view.source.offsetAt(position);
  const link = referenceAt(view, offset);
  const target = link?.target ?? view.path;
  const source = files.sourceOf(target);
  const headings = source && new Headings(source);
  // The first heading is the title, and stands for the file.
  const section = link
    ? headings?.find(link.fragment ?? '')
    : headings?.all.slice(1).find(({ span }) => holds(span, offset))?.span;
  const isWanted = ({ target: other, fragment = '' }: Reference) =>
    other === target && (!section || headings?.find(fragment)?.start === section.start);

  const incoming = snapshot.result.links.filter((other) => other.target === target);
  const bySource = Map.groupBy(incoming, (other) => other.source);
  if (section && !bySource.has(target)) bySource.set(target, []);
  const found = [...bySource].flatMap(([path, links]) => {
    const text = files.sourceOf(path);
    const wanted = withFragments(snapshot, path, links).filter(
      (other) => isWanted(other) && (section || path !== target),
    );
    const spans = new Map(wanted.map((other) => text && spanOfLink(text, other)).map((span) => [span?.start, span]));
    return [...spans.values()].flatMap((span) => locate(files, path, text, span));
  });
  return withDeclaration ? [...locate(files, target, source, section), ...found] : found;
}

function locate(files: Files, path: string, source: Source | undefined, span: Span | undefined): Location[] {
  const uri = files.uriOf(path);
  return uri ? [{ uri, range: source && span ? source.rangeOf(span) : TOP }] : [];
}

function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

function referenceAt({ snapshot, path, source }: View, offset: number): Reference | undefined {
  const all = withFragments(snapshot, path, linksFrom(snapshot, path));
  const here = all
    .map((link) => ({ link, span: spanOfLink(source, link) }))
    .filter(({ link, span }) => link.location && holds(span, offset));
  // An image may lie in a link's label.
  const innermost = here.sort((a, b) => b.span.start - a.span.start)[0]?.link;
  if (innermost) return innermost;
  // The graph has one link for a path that a file names several times.
  const line = source.lineAround(offset);
  const words = source.text.slice(line.start, line.end).matchAll(/[^\s`'"(),;*]+/g);
  const word = words.find(({ 0: text, index }) =>
    holds({ start: index, end: index + text.length }, offset - line.start),
  );
  return word && all.find(({ raw }) => raw === word[0].replace(/[.:]$/, ''));
}

/** The graph leaves out fragments, and a file's links to itself. The file's record has both. */
function withFragments({ records }: Snapshot, path: string, links: Link[]): Reference[] {
  const { facts, extractions = {} } = records.get(path) ?? {};
  const found = [...(facts?.links ?? []), ...Object.values(extractions).flatMap((one) => one.links ?? [])];
  const placeOf = ({ location, raw }: Link) => `${location?.line}:${location?.column}:${raw}`;
  const toFragments = found.filter(({ lookup }) => lookup?.fragment !== undefined);
  const fragments = new Map(toFragments.map((link) => [placeOf(link), link.lookup?.fragment]));
  const isToItself = ({ target, lookup }: FoundLink) =>
    (lookup?.by === 'path' ? joinPath(parentOf(path), target) : target) === path;
  const toItself = toFragments.filter(isToItself).map((link) => ({ ...link, target: path }));
  return [...links, ...toItself].map((link) => ({ ...link, fragment: fragments.get(placeOf(link)) }));
}
