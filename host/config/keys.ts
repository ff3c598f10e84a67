import { isRecord } from '../../sdk/internal/values.ts';

export type Tree = Record<string, unknown>;

/** Objects merge key by key; anything else replaces. Neither argument changes. */
export function merge(base: Tree, over: Tree): Tree {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(over)) {
    const below = merged.get(key);
    merged.set(key, isRecord(below) && isRecord(value) ? merge(below, value) : value);
  }
  return Object.fromEntries(merged);
}

export function nested(keys: string[], value: unknown): Tree {
  return keys.reduceRight((inner, key) => ({ [key]: inner }), value) as Tree;
}

/** Removes a key, and with `prune` the objects that this leaves empty. */
export function removeKey(tree: unknown, [key, ...rest]: string[], prune = false): void {
  if (typeof tree !== 'object' || tree === null || key === undefined || !Object.hasOwn(tree, key)) return;
  const child = (tree as Tree)[key];
  removeKey(child, rest, prune);
  if (rest.length === 0 || (prune && isRecord(child) && Object.keys(child).length === 0))
    Reflect.deleteProperty(tree, key);
}

/** Every value that is not a section, under its dotted key. */
export function leaves(tree: Tree, prefix = ''): [string, unknown][] {
  return Object.entries(tree).flatMap(([key, value]): [string, unknown][] =>
    isRecord(value) && Object.keys(value).length > 0 ? leaves(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}
