import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseJson } from '../../sdk/internal/json-document.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { causeOf, errorCode, SmError } from '../errors.ts';
import { readTextFile } from './confine.ts';

/** Undefined when the file does not exist. `label` is how errors name it. */
export function readJsonFile(
  path: string,
  label = path,
  maxBytes?: number,
): { value: unknown; text: string } | undefined {
  let text: string;
  try {
    text = readTextFile(path, maxBytes);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw new SmError('unreadable-file', `${label}: cannot be read: ${causeOf(error)}`);
  }
  const parsed = parseJson(text);
  if ('value' in parsed) return { value: parsed.value, text };
  const { line, message, fix } = parsed.problem;
  throw new SmError('invalid-json', `${label}:${line}: ${message}`, { fix });
}

/** For our own stored formats. A file from a later release is refused, so that it is never rewritten with less in it. */
export function readVersionedFile(path: string, label: string, version: number): Record<string, unknown> | undefined {
  const file = readJsonFile(path, label, 64 * 1024 * 1024);
  if (!file) return undefined;
  if (isRecord(file.value) && file.value.schemaVersion === version) return file.value;
  const fix = 'If a newer sm wrote it, upgrade sm. Otherwise restore or remove the file.';
  throw new SmError('unknown-format', `${label}: \`schemaVersion\` is not ${version}`, { fix });
}

export function writeJsonFile(path: string, value: unknown, mode?: number): void {
  writeFileAtomically(path, `${JSON.stringify(value, null, 2)}\n`, mode);
}

/** A reader, or a crash, sees the old content or the new and nothing between. */
export function writeFileAtomically(path: string, content: string | Buffer, mode?: number): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const temporary = `${target}.${randomUUID()}.tmp`;
  try {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(temporary, content, { flag: 'wx', mode });
    renameSync(temporary, target);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw new SmError('unwritable-file', `${path}: cannot be written: ${causeOf(error)}`);
  }
}
