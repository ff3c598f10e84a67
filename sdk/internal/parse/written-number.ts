import { attempt } from '../values.ts';
import { parseYaml } from '../yaml.ts';
import type { Document } from './document.ts';

/** What follows a key, past a comment, an anchor or a tag, if it starts as a number does. */
const VALUE = /^["']?[ \t]*:(?:\s|#.*\n|[&!]\S*\s)*([-+.\d][\w.+-]*)/;

/** YAML reads `1.10` as 1.1. This is the text that the author typed for the number at `keys` of the frontmatter. */
export function numberAsWritten({ head, locateKey }: Document, keys: string[], value: number): string {
  // In YAML that needed repair only the outermost key is located, so the search goes on from there.
  const fromKey = head
    .split('\n')
    .slice(locateKey(keys).line - 1)
    .join('\n');
  for (const afterKey of fromKey.split(keys.at(-1) ?? '').slice(1)) {
    const written = VALUE.exec(afterKey)?.[1];
    if (written && attempt(() => parseYaml(written)) === value) return written;
  }
  return String(value);
}
