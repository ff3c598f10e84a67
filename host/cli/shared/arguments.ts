import { InvalidArgumentError } from 'commander';
import { isRecord } from '../../../sdk/internal/values.ts';

export function wholeNumber(minimum: number, maximum = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^-?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= minimum && value <= maximum) return value;
    const range =
      maximum < Number.MAX_SAFE_INTEGER
        ? ` from ${minimum} to ${maximum}`
        : minimum >= 0
          ? ` of ${minimum} or more`
          : '';
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

export function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function dateTime(text: string): number {
  const time = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  if (Number.isNaN(time))
    throw new InvalidArgumentError('It must be a date such as 2026-01-31 or 2026-01-31T12:00:00Z.');
  return time;
}

/** A comma list, each of whose items must be one of `choices`. */
export function listOf(choices: readonly string[]): typeof commaList {
  return (text, earlier) => {
    const items = commaList(text, earlier);
    if (items.every((item) => choices.includes(item))) return items;
    throw new InvalidArgumentError(`The choices are ${choices.join(', ')}.`);
  };
}

export function jsonObject(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    if (isRecord(value)) return value;
  } catch {}
  throw new InvalidArgumentError('It must be a JSON object.');
}
