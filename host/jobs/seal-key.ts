// The secret behind the seals on jobs. It is in the user's own folder, which no repository can read or supply.
import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { readVersionedFile } from '../files/json-file.ts';
import type { Layout } from '../files/layout.ts';

const FILE = 'job-key.json';
const LABEL = `~/.skill-map/${FILE}`;
const VERSION = 1;

export const newKey = () => randomBytes(32).toString('hex');

export function readKey(layout: Layout): string | undefined {
  const file = readVersionedFile(layout.userPath(FILE), LABEL, VERSION);
  if (!file) return undefined;
  if (typeof file.key === 'string' && /^[0-9a-f]{64}$/.test(file.key)) return file.key;
  throw new SmError('unknown-format', `${LABEL}: \`key\` is not 64 hexadecimal digits`, {
    fix: 'Restore or remove the file. With a new key, the queued jobs need `sm job confirm`.',
  });
}

/** Of several processes that create it at once, one wins, and all return its key. */
export function createKey(layout: Layout): string {
  const key = newKey();
  try {
    writeUnlessThere(layout.userPath(FILE), `${JSON.stringify({ schemaVersion: VERSION, key })}\n`);
    return key;
  } catch (error) {
    const winner = errorCode(error) === 'EEXIST' ? readKey(layout) : undefined;
    if (winner) return winner;
    throw new SmError('unwritable-file', `${LABEL} cannot be written: ${causeOf(error)}`);
  }
}

/** A link appears whole and, unlike a rename, replaces nothing. */
function writeUnlessThere(path: string, text: string): void {
  const temporary = `${path}.${randomUUID()}.tmp`;
  const options = { flag: 'wx', mode: 0o600 };
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, text, options);
    linkSync(temporary, path);
  } catch {
    // For a file system without hard links. Any other failure happens again here.
    writeFileSync(path, text, options);
  } finally {
    if (existsSync(temporary)) rmSync(temporary);
  }
}
