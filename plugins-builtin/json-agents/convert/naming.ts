import type { Manifest } from '../manifest.ts';
import type { Conversion } from './conversion.ts';

/** Lower-case letters, digits and hyphens. */
export function slugOf(name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/\p{Mn}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join('-').slice(0, 64).replace(/-$/, '') ?? 'agent';
}

export const localId = (name: string) => `ajson://localhost/${slugOf(name)}`;
export const toolId = (name: string) => `tool://${encodeURIComponent(name.toWellFormed())}`;

export function fileStem(path: string): string {
  return /([^/\\.]+)[^/\\]*$/.exec(path)?.[1] ?? 'agent';
}

/** An id that the way back would make again is no loss. */
export function carryName(manifest: Manifest, conversion: Conversion): string {
  const { id, name } = manifest.agent;
  conversion.carry('agent', 'name');
  if (id === localId(name)) conversion.carry('agent', 'id');
  return name;
}

/** Gives each name a form that `fit` accepts and that no earlier one has, and notes every change. */
export function namer(fit: (name: string) => string, conversion: Conversion): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let fitted = fit(name);
    for (let count = 2; taken.has(fitted); count++) fitted = `${fit(name).slice(0, 58)}_${count}`;
    taken.add(fitted);
    if (fitted !== name) conversion.note(`\`${name}\` is named \`${fitted}\``);
    return fitted;
  };
}
