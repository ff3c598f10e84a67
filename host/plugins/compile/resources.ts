// The other files that a plugin names: schemas, prompts and migrations. None may lie outside its folder.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseJson } from '../../../sdk/internal/json-document.ts';
import { isRecord } from '../../../sdk/internal/values.ts';
import common from '../../../spec/schemas/common.schema.json' with { type: 'json' };
import frontmatterBase from '../../../spec/schemas/frontmatter.schema.json' with { type: 'json' };
import reportBase from '../../../spec/schemas/report.schema.json' with { type: 'json' };
import { causeOf, errorCode } from '../../errors.ts';
import { readTextFile } from '../../files/confine.ts';
import { type Diagnostic, problem } from '../../runtime/plugin.ts';
import { realPluginFile } from '../plugin-files.ts';

export class ResourceError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

export type Schema = Record<string, unknown>;

const MAX_SCHEMAS = 50;
const OWN_SCHEMA = 'sm://plugin/';

/** The spec's base schemas under whatever address a plugin knows them by. Nothing is ever fetched. */
const BASE_SCHEMAS: [address: RegExp, schema: Schema][] = [
  [/(^|\/)(frontmatter\/base|spec\/frontmatter)\.schema\.json$/, frontmatterBase],
  [/(^|\/)(report-base|spec\/report)\.schema\.json$/, reportBase],
  [/^common\.schema\.json$/, common],
];

/** A reference may start from the file that holds it or from the plugin's folder. */
export function locateResource(dir: string, reference: string, from: string): string {
  const beside = posix.join(posix.dirname(from), reference);
  return !posix.isAbsolute(reference) && !beside.startsWith('..') && existsSync(join(dir, beside))
    ? beside
    : posix.normalize(reference);
}

export function readResource(dir: string, path: string, namedIn: string, maxBytes?: number): string {
  try {
    return readTextFile(realPluginFile(dir, path, true), maxBytes);
  } catch (error) {
    const code = errorCode(error) === 'path-outside' ? 'path-outside' : 'file-missing';
    throw new ResourceError(
      problem(code, `${path} cannot be read: ${causeOf(error)}`, "Name a file in the plugin's folder.", namedIn),
    );
  }
}

/** A schema followed by all that it refers to, with ids under which the references resolve. */
export function collectSchemas(dir: string, reference: string, namedIn: string, inline?: Schema): Schema[] {
  const collected = new Map<string, Schema>();
  const include = (address: string, from: string, given?: Schema): string => {
    const path = locateResource(dir, address, from);
    const isOwn = given !== undefined || (!path.startsWith('..') && existsSync(join(dir, path)));
    const base = isOwn ? undefined : BASE_SCHEMAS.find(([pattern]) => pattern.test(address))?.[1];
    const id = base ? `sm://base/${base.title}` : OWN_SCHEMA + encodeURI(path);
    if (collected.has(id)) return id;
    if (collected.size >= MAX_SCHEMAS) {
      throw new ResourceError(
        problem('schema-invalid', `it refers to more than ${MAX_SCHEMAS} schemas`, 'Merge some.', from),
      );
    }
    const schema = given ?? base ?? parseSchema(readResource(dir, path, from), path);
    collected.set(id, schema);
    const follow = (target: string) => (target === schema.$id ? id : include(target, base ? '' : path));
    collected.set(id, { ...(rewriteReferences(schema, follow) as Schema), $id: id });
    return id;
  };
  include(reference, namedIn, inline);
  return [...collected.values()];
}

/** The path of a collected schema in the plugin's folder; none for a base schema. */
export function fileOfSchema({ $id }: Schema): string[] {
  return String($id).startsWith(OWN_SCHEMA) ? [decodeURI(String($id).slice(OWN_SCHEMA.length))] : [];
}

function parseSchema(text: string, file: string): Schema {
  const parsed = parseJson(text);
  if ('problem' in parsed)
    throw new ResourceError(
      problem('schema-invalid', parsed.problem.message, parsed.problem.fix, file, parsed.problem.line),
    );
  if (!isRecord(parsed.value))
    throw new ResourceError(problem('schema-invalid', 'a schema is a JSON object', 'Correct the file.', file));
  return parsed.value;
}

function rewriteReferences(value: unknown, follow: (address: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => rewriteReferences(item, follow));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => {
    if (key !== '$ref' || typeof item !== 'string') return [key, rewriteReferences(item, follow)];
    const [address = '', fragment] = item.split('#');
    return [key, (address && follow(address)) + (fragment === undefined ? '' : `#${fragment}`)];
  });
  return Object.fromEntries(entries);
}
