/** A count and its noun, as in "1 link", "2 policies" and "1,200 nodes". */
export function plural(count: number, noun: string): string {
  // `toLocaleString` would spend 20 ms loading locale data.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : pluralOf(noun)}`;
}

/** Providers name their own kinds, so a noun can be any word, or a plural already. */
function pluralOf(noun: string): string {
  if (/[^aeiou]y$/.test(noun)) return `${noun.slice(0, -1)}ies`;
  if (/([aisu]s|[xz]|[cs]h)$/.test(noun)) return `${noun}es`;
  return noun.endsWith('s') ? noun : `${noun}s`;
}
