/** A rule's own name, in the form that the specification demands of an id. */
export function toRuleId(name: string): string {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  const id = (/^[a-z]/.test(words[0] ?? '') ? words : ['rule', ...words]).join('-');
  return id.slice(0, 100).replace(/-$/, '');
}

export function toHelpUrl(link: unknown): { helpUrl?: string } {
  return typeof link === 'string' && /^https?:\/\/[!-~]{1,480}$/.test(link) ? { helpUrl: link } : {};
}

export function oneLine(message: string): string {
  return message
    .trim()
    .split(/\s*\n\s*/)
    .join(' ');
}

/** Rules sometimes report line or column 0, or none. */
export function toPlace(line: number | undefined, column: number | undefined): { line: number; column?: number } {
  const isPlace = (value: number | undefined): value is number => Number.isInteger(value) && Number(value) >= 1;
  return { line: isPlace(line) ? line : 1, ...(isPlace(column) && { column }) };
}
