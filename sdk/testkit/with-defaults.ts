/** Unlike a spread, an `undefined` in `given` neither hides a default nor leaves its key behind. */
export function withDefaults<T extends object>(given: Partial<T> | undefined, defaults: T): T {
  return { ...defaults, ...Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined)) };
}
