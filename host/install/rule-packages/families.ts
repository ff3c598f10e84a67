// The families of community rules, as their adapters describe them.
import { readdirSync, readFileSync } from 'node:fs';
import { once } from '../../../sdk/internal/values.ts';
import { distPath } from '../../package-info.ts';

/** An adapter's `family.json`. */
export interface Family {
  /** Its folder's name. */
  id: string;
  title: string;
  /** A pattern for the names of its rule packages. */
  names: string;
  /** Any of these in package.json marks a rule package of another name. */
  keywords: string[];
  /** A pattern for packages that hold no rule, but may be named together with one that does. */
  companions?: string;
  /** For a package that cannot work without a companion, the one to take when none is named. */
  defaultCompanions?: Record<string, string>;
  /** What the adapter imports, with the versions that it works with. */
  engine: Record<string, string>;
  /** A part of the engine that has rules of its own. */
  engineWithRules?: string;
  /** Its own commands, which people will name out of habit. They are never fetched. */
  tools: string[];
}

export const families = once((): Family[] =>
  readdirSync(distPath('adapters'))
    .sort()
    .map((id) => ({ id, ...JSON.parse(readFileSync(distPath('adapters', id, 'family.json'), 'utf8')) })),
);

export function adapterSource({ id }: Family): string {
  return readFileSync(distPath('adapters', id, 'adapter.js'), 'utf8');
}

export function familyOfTool(name: string | null | undefined): Family | undefined {
  return families().find(({ tools }) => tools.includes(name ?? ''));
}

export function isEngine({ engine }: Family, name: string): boolean {
  return Object.hasOwn(engine, name);
}

/** The family whose rules this package holds. A name says more than a keyword. */
export function familyOf(name: string, keywords: string[]): Family | undefined {
  const candidates = families().filter((family) => !isEngine(family, name) || family.engineWithRules === name);
  return (
    candidates.find((family) => family.engineWithRules === name || new RegExp(family.names).test(name)) ??
    candidates.find((family) => family.keywords.some((keyword) => keywords.includes(keyword)) && !isCompanionOnly(name))
  );
}

export function isCompanionOf(family: Family, name: string): boolean {
  return isEngine(family, name) || (family.companions !== undefined && new RegExp(family.companions).test(name));
}

/** A filter or a helper carries its family's keywords too. */
function isCompanionOnly(name: string): boolean {
  return /-(filter-rule|helpers?)\b/.test(name);
}
