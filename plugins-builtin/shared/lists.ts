/** A YAML list, or a string split on commas or spaces outside parentheses. */
export function readList(value: unknown): string[] {
  const items: unknown[] = Array.isArray(value)
    ? value
    : typeof value === 'string'
      ? (value.match(/(?:\([^()]{0,500}\)|[^\s,])+/g) ?? [])
      : [];
  return items.filter((item): item is string => typeof item === 'string' && item.length < 1000);
}
