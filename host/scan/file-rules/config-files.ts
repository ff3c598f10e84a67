// A linter's own configuration, which a project may already have. It is only ever read as data.
import { type ParseError, parse as parseJsonc } from 'jsonc-parser';
import type { ConfigFile } from '../../../sdk/contexts.ts';
import { createLocator } from '../../../sdk/internal/locator.ts';
import { isRecord } from '../../../sdk/internal/values.ts';
import { parseYaml, yamlFailure } from '../../../sdk/internal/yaml.ts';
import { causeOf } from '../../errors.ts';
import type { Files, Listing } from '../../files/listing.ts';
import { joinPath, parentOf } from '../../text/paths.ts';
import type { ScanPorts } from '../ports.ts';

/** A file that cannot be used is an error, since checking without it would report what it allows. */
export type FoundConfig = ConfigFile | Error | undefined;

const IS_CODE = /\.[cm]?js$/;
const LONGEST_CHAIN = 10;

/** Returns the nearest of the named files at or above a folder. Within a folder, the first name wins. */
export function configFinder(
  names: string[],
  listing: Listing,
  { files, report }: Pick<ScanPorts, 'files' | 'report'>,
): (folder: string) => FoundConfig {
  const byFolder = new Map<string, FoundConfig>();
  // The listing has no say about folders that were not walked.
  const exists = (folder: string, path: string) =>
    listing.entries.has(path) ||
    listing.links?.has(path) ||
    (!listing.folders.has(folder) && files.realPath(path) !== undefined);
  const lookIn = (folder: string): FoundConfig => {
    const present = names.map((name) => (folder ? `${folder}/${name}` : name)).filter((path) => exists(folder, path));
    const path = present.find((candidate) => !IS_CODE.test(candidate));
    for (const code of present.filter((candidate) => IS_CODE.test(candidate)))
      report('warn', `${code} is JavaScript, which sm never runs. Write it as JSON or YAML to have it used.`);
    if (path === undefined) return folder === '' || folder.endsWith('..') ? undefined : find(parentOf(folder));
    try {
      return { path, value: readChain(path, files, 0) };
    } catch (error) {
      return error as Error;
    }
  };
  const find = (folder: string): FoundConfig => {
    if (!byFolder.has(folder)) byFolder.set(folder, lookIn(folder));
    return byFolder.get(folder);
  };
  return find;
}

/** An `extends` that names a file of the project is followed. Any other is the rule's to understand. */
function readChain(path: string, files: Files, depth: number): ConfigFile['value'] {
  let text: string;
  try {
    if (depth > LONGEST_CHAIN) throw new Error('it extends itself, or too many others');
    if (IS_CODE.test(path)) throw new Error('it is JavaScript, which sm never runs');
    text = files.readConfig(path);
  } catch (error) {
    throw new Error(`${path} cannot be read: ${causeOf(error)}`);
  }
  const value = parseConfig(path, text) ?? {};
  if (!isRecord(value)) throw new Error(`${path}:1: it must be a set of keys`);
  const { extends: base, ...own } = value;
  if (typeof base !== 'string' || base.includes('node_modules/')) return value;
  const basePath = joinPath(parentOf(path), base);
  const isFile = base.startsWith('.') || files.realPath(basePath) !== undefined;
  return isFile ? { ...readChain(basePath, files, depth + 1), ...own } : value;
}

function parseConfig(path: string, text: string): unknown {
  if (text.trim() === '') return undefined;
  if (/\.jsonc?$/.test(path) || (!/\.ya?ml$/.test(path) && /^\s*[{/]/.test(text))) {
    const errors: ParseError[] = [];
    const value: unknown = parseJsonc(text, errors, { allowTrailingComma: true });
    if (errors[0]) throw new Error(`${path}:${createLocator(text)(errors[0].offset).line}: it is not valid JSON`);
    return value;
  }
  try {
    return parseYaml(text);
  } catch (error) {
    const { reason, line } = yamlFailure(error);
    throw new Error(`${path}:${line + 1}: it is not valid YAML: ${reason}`);
  }
}
