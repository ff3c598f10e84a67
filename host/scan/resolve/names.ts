import type { RegisteredName } from '../../../sdk/contexts.ts';
import { nearest } from '../../../sdk/internal/suggest.ts';
import { once, snug } from '../../../sdk/internal/values.ts';
import { normalizeTrigger } from '../../../sdk/normalize-trigger.ts';
import type { Node } from '../../../spec/index.ts';
import { foldersAbove, joinPath } from '../../text/paths.ts';
import type { NodeRecord } from '../record.ts';

/** Bounds the work for a name that thousands of nodes answer to, and for thousands of names that none does. */
const MAX_CANDIDATES = 200;
const MAX_COMPARISONS = 5_000_000;
const SHORTEST_NEAR_MISS = 6;

/** The names that nodes answer to. */
export class NameIndex {
  readonly all: RegisteredName[];
  readonly #byName: Map<string, RegisteredName[]>;
  /** Made only for a name that several nodes answer to. */
  readonly #byScope = new Map<RegisteredName[], Map<string, RegisteredName[]>>();
  readonly #withheld = new Map<string, { path: string; reason: string }[]>();
  readonly #nearMisses = new Map<string, string | undefined>();
  readonly #byTitle: () => Map<string, Node[]>;
  readonly #namespaces = once(() => new Set(this.all.map(({ name }) => namespaceOf(name))));
  readonly #withNamespace = once(() => new Map(this.all.map(({ name }) => [name.replace(/(?<=^.).*:/, ''), name])));
  readonly #bySigil = once(() => Map.groupBy(new Set(this.all.map(({ name }) => name)), (name) => name[0]));
  #comparisons = 0;

  constructor(records: NodeRecord[]) {
    this.all = records.flatMap(({ path, facts }) =>
      facts.names.map(({ name, provider, scope = '' }) => ({ name, path, provider, scope: scope && joinPath(scope) })),
    );
    for (const { path, facts } of records) {
      for (const { name, reason } of facts.withheld ?? []) {
        const others = this.#withheld.get(normalizeTrigger(name)) ?? [];
        if (others.length < MAX_CANDIDATES) this.#withheld.set(normalizeTrigger(name), [...others, { path, reason }]);
      }
    }
    this.#byName = Map.groupBy(this.all, ({ name }) => normalizeTrigger(name));
    for (const [name, named] of this.#byName) this.#byName.set(name, snug(named));
    this.#byTitle = once(() =>
      Map.groupBy(
        records.map(({ facts }) => facts.node),
        ({ title }) => normalizeTrigger(title ?? ''),
      ),
    );
  }

  /** A name in the innermost scope around the source wins, and then the one whose path is nearest. */
  find(name: string, source: Node): string | undefined {
    const named = this.#byName.get(normalizeTrigger(name)) ?? [];
    if (named.length < 2) return named[0]?.path;
    const byScope = this.#byScope.getOrInsertComputed(named, () => Map.groupBy(named, ({ scope }) => scope));
    const scope = foldersAbove(source.path).find((folder) => byScope.has(folder));
    const candidates = (
      scope === undefined
        ? byScope.values().flatMap((entries) => entries.values())
        : (byScope.get(scope) ?? []).values()
    )
      .take(MAX_CANDIDATES)
      .toArray();
    const samePlatform = candidates.filter(({ provider }) => provider === source.provider);
    return closestTo(source.path, samePlatform.length > 0 ? samePlatform : candidates);
  }

  /** The node that would answer to the name if it were loaded. */
  findWithheld(name: string, source: Node): { path: string; reason: string } | undefined {
    const candidates = this.#withheld.get(normalizeTrigger(name)) ?? [];
    const closest = closestTo(source.path, candidates);
    return candidates.find(({ path }) => path === closest);
  }

  findByTitle(title: string, source: Node): string | undefined {
    return closestTo(source.path, this.#byTitle().get(normalizeTrigger(title))?.slice(0, MAX_CANDIDATES) ?? []);
  }

  /** Whether it starts like `/db:…` where some name does. */
  hasKnownNamespace(name: string): boolean {
    const namespace = namespaceOf(name);
    return namespace !== '' && this.#namespaces().has(namespace);
  }

  /** A name that this one is almost surely a misspelling of. */
  nearMiss(name: string): string | undefined {
    if (name.length < SHORTEST_NEAR_MISS) return undefined;
    const found = this.#nearest(name, name.length >= 14 ? 2 : 1);
    // People rarely slip on the first letter: `@Preview` is not `@review`. And `/users` beside `/user` is a route.
    return found && found[1] === name[1] && `${found}s` !== name ? found : undefined;
  }

  suggest(name: string): string | undefined {
    const namespace = namespaceOf(name);
    const bare = namespace && name[0] + name.slice(namespace.length);
    const [elsewhere] = this.#byName.get(normalizeTrigger(bare)) ?? [];
    const qualified =
      elsewhere &&
      this.all.find((other) => other.path === elsewhere.path && other.name.includes(':') && other.name[0] === name[0]);
    return (
      this.#withNamespace().get(name) ??
      this.#nearest(name, Math.min(4, Math.max(1, Math.floor((bare || name).length / 4)))) ??
      (qualified ?? elsewhere)?.name
    );
  }

  #nearest(name: string, typos: number): string | undefined {
    const key = `${typos}${name}`;
    if (!this.#nearMisses.has(key) && this.#comparisons < MAX_COMPARISONS) {
      this.#comparisons += this.all.length;
      this.#nearMisses.set(key, nearest(name, this.#bySigil().get(name[0]) ?? [], typos));
    }
    return this.#nearMisses.get(key);
  }
}

function namespaceOf(name: string): string {
  return name.slice(0, name.indexOf(':') + 1).toLowerCase();
}

function closestTo(source: string, candidates: { path: string }[]): string | undefined {
  if (candidates.length < 2) return candidates[0]?.path;
  for (const folder of foldersAbove(source)) {
    const inside = candidates.find(({ path }) => folder === '' || path.startsWith(`${folder}/`));
    if (inside) return inside.path;
  }
  return undefined;
}
