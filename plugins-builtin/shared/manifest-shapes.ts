// The types and keys of a JSON manifest, and the paths and commands in it. No value reaches a message.
import type { Claim, Frontmatter, ProviderContext, Severity } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { typeOf } from './fields.ts';
import { YIELDING } from './loading.ts';
import { describingFields, type Key, Review } from './manifests.ts';

const SHAPES = {
  text: { words: 'a string', fits: (value: unknown) => typeof value === 'string' },
  texts: { words: 'an array of strings', fits: isTexts },
  paths: {
    words: 'a string or an array of strings',
    fits: (value: unknown) => typeof value === 'string' || isTexts(value),
  },
  list: { words: 'an array', fits: Array.isArray },
  map: { words: 'an object', fits: isRecord },
  any: { words: 'anything', fits: () => true },
};

export type Shapes = Record<string, keyof typeof SHAPES>;

function isTexts(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeOf(item) === 'text');
}

/** A manifest's claim. One that does not parse is an error on every platform, and is not checked further. */
export function claimManifest(manifest: Frontmatter, ctx: ProviderContext, check: (review: Review) => void): Claim {
  const review = new Review();
  if (ctx.problems.length === 0) check(review);
  const unread = ctx.problems.map((problem) => ({ ...problem, type: 'manifest', severity: 'error' }) as const);
  return {
    kind: 'manifest',
    fallback: YIELDING,
    publicFields: describingFields(manifest),
    problems: [...unread, ...review.problems],
    links: review.links,
  };
}

export function checkShapes(review: Review, at: Key, object: Frontmatter, shapes: Shapes, severity: Severity): void {
  for (const [key, shape] of Object.entries(shapes)) {
    const { words, fits } = SHAPES[shape];
    if ((object[key] ?? null) !== null && !fits(object[key]))
      review.add(severity, [...at, key], `\`${key}\` must be ${words}`);
  }
}

export function requireKeys(review: Review, at: Key, object: Frontmatter, noun: string, keys: string[]): void {
  for (const key of keys.filter((wanted) => (object[wanted] ?? '') === ''))
    review.add('error', [...at, key], `this ${noun} has no \`${key}\``, 'Add it.');
}

/** Manifests carry keys for catalogues and other platforms, so only a near miss is reported. */
export function checkSpelling(review: Review, at: Key, object: Frontmatter, known: string[]): void {
  for (const key of Object.keys(object).slice(0, 200))
    if (!known.includes(key)) review.misspelt(at, key, object, known);
}

/** A string, or the strings of a list, each with its key. */
export function textsAt(value: unknown, at: Key): [Key, string][] {
  if (typeof value === 'string') return [[at, value]];
  return Array.isArray(value)
    ? value.flatMap((item, index): [Key, string][] => (typeof item === 'string' ? [[[...at, index], item]] : []))
    : [];
}

/** Every `command` and `args` in a tree of hooks or servers. */
export function commandsIn(value: unknown, at: Key): [Key, string][] {
  if (typeof value !== 'object' || value === null || at.length > 8) return [];
  return Object.entries(value).flatMap(([key, item]) => {
    if (key === 'env' || key === 'headers') return [];
    const inner = [...at, Array.isArray(value) ? Number(key) : key];
    return key === 'command' || key === 'args' ? textsAt(item, inner) : commandsIn(item, inner);
  });
}

/** Not a web address, which may hold a password, nor a pattern, nor a path that leaves its folder. */
export function isInnerPath(path: string): boolean {
  return !/^[/~]|[:*?{$\\]/.test(path) && !path.split('/').includes('..');
}

/** What `path` is below `place`; `''` if it is that place. */
export function within(path: string, place: string): string | undefined {
  if (place === '') return path;
  return path === place || path.startsWith(`${place}/`) ? path.slice(place.length + 1) : undefined;
}
