import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIBRARIES, type LibraryName } from '../guest-protocol.ts';

// They are built into the folder of this process's script, and read now because no file opens later.
const read = (name: string) => readFileSync(join(__dirname, `${name}.js`));

export const RUNTIME = read('runtime').toString();

const libraries = new Map(LIBRARIES.map((name) => [name, read(name)]));

/** Empty for a name that is not a library's. */
export function librarySource(name: string): string {
  return libraries.get(name as LibraryName)?.toString() ?? '';
}
