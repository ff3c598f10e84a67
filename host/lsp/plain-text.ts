// Threat: a plugin or a file has the editor show an escape sequence, reordered text, or a link that runs a command.

export function plainLine(text: string): string {
  return text.replace(/[\t\r\n\u2028\u2029]+/g, ' ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '');
}

/** VS Code makes a link of `[label](command:…)` in a notification. */
export function plainNotice(text: string): string {
  return plainLine(text).replaceAll('](', '] (');
}

export function webAddress(value: unknown): string | undefined {
  const url = typeof value === 'string' ? URL.parse(value) : null;
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}
