import { defuse } from '../../../jobs/defuse.ts';

/** The terminal drops an escape sequence whole, with any text or backslash inside it. A reader must see what a runner would get. */
export function printablePrompt(content: string): string {
  return defuse(content).replaceAll('\x1b', '␛').replaceAll('\x9b', '␛');
}
