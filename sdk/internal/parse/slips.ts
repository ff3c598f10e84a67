// The faults of YAML after which a value is read all the same. A provider is handed only their words, and grades them by these.
const CONSEQUENCE = 'strict parsers drop the whole file.';

export const ADVICE = {
  quote: `Quote the value; ${CONSEQUENCE}`,
  block: `Indent all its lines under a \`|\`; ${CONSEQUENCE}`,
  furtherLines: `Indent its further lines; ${CONSEQUENCE}`,
  bracket: `Indent it; ${CONSEQUENCE}`,
};

/** The last of the two is read. */
export const ADVICE_FOR_TWO_VALUES = 'Remove one; strict parsers drop the file.';

export function keepsValue({ fix = '' }: { fix?: string }): boolean {
  return Object.values(ADVICE).includes(fix);
}

/** Our parser is stricter than most about how far the lines of a `[…]` or a `"…"` are indented. */
export function isOnlyIndentation({ fix }: { fix?: string }): boolean {
  return fix === ADVICE.bracket || fix === ADVICE.furtherLines;
}
