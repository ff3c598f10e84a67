// Which plugin folders the user made with `sm plugins create`. It is kept in their own folder, where no clone can write.
import { existsSync, statSync } from 'node:fs';
import { isRecord } from '../../sdk/internal/values.ts';
import { readVersionedFile, writeJsonFile } from '../files/json-file.ts';
import type { Layout } from '../files/layout.ts';

const AUTHORED_FILE = 'authored.json';
const AUTHORED_VERSION = 1;

/** Another folder that later takes the same path, from an install or a clone, has another identity. */
function identityOf(dir: string): string {
  const { ino, birthtimeNs } = statSync(dir, { bigint: true });
  return `${ino}:${birthtimeNs}`;
}

function readAuthored(layout: Layout): Map<string, unknown> {
  const path = layout.userPath(AUTHORED_FILE);
  const folders = readVersionedFile(path, layout.display(path), AUTHORED_VERSION)?.folders;
  return new Map(Object.entries(isRecord(folders) ? folders : {}));
}

export function isAuthored(layout: Layout, dir: string): boolean {
  return readAuthored(layout).get(dir) === identityOf(dir);
}

export function rememberAuthored(layout: Layout, dir: string): void {
  const kept = [...readAuthored(layout).set(dir, identityOf(dir))].filter(([path]) => existsSync(path));
  const content = { schemaVersion: AUTHORED_VERSION, folders: Object.fromEntries(kept) };
  writeJsonFile(layout.userPath(AUTHORED_FILE), content, 0o600);
}
