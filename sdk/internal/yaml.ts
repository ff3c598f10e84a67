import { CORE_SCHEMA, EVENT_ID, getScalarValue, loadAll, mergeTag, parseEvents, YAMLException } from 'js-yaml';

/** The core schema has no dates and no code, so `2025-03-09` stays as typed. */
const SCHEMA = CORE_SCHEMA.withTags(mergeTag);
const MAX_DEPTH = 32;
const MAX_ALIASES = 100;

export class AliasLimitError extends Error {}

export function parseYaml(source: string): unknown {
  return parseYamlDocuments(source)[0];
}

export function parseYamlDocuments(source: string): unknown[] {
  const documents = loadAll(source, { schema: SCHEMA, maxDepth: MAX_DEPTH, maxAliases: MAX_ALIASES });
  if (source.includes('&') && source.includes('*'))
    for (const value of documents) checkExpansion(value, source.length * 10 + 10_000);
  return documents;
}

/** The line counts from 0. */
export function yamlFailure(error: unknown): { reason: string; line: number } {
  return error instanceof YAMLException
    ? { reason: error.reason, line: error.mark?.line ?? 0 }
    : { reason: (error as Error).message, line: 0 };
}

/** Aliases share their value, so a few lines can stand for gigabytes of JSON, or for a cycle. */
function checkExpansion(root: unknown, limit: number): void {
  let size = 0;
  const visit = (value: unknown, depth: number): void => {
    size += typeof value === 'string' ? value.length + 1 : 1;
    if (size > limit || depth > MAX_DEPTH)
      throw new AliasLimitError(`its aliases expand beyond the limit of ${limit} characters`);
    if (typeof value !== 'object' || value === null) return;
    for (const [key, item] of Object.entries(value)) {
      size += key.length;
      visit(item, depth + 1);
    }
  };
  visit(root, 0);
}

/** The offset of each key and list item, by its path joined with line breaks. Empty if the YAML does not parse. */
export function yamlOffsets(source: string): Map<string, number> {
  const offsets = new Map<string, number>();
  const open: { prefix: string; isMap: boolean; count: number; key: string }[] = [];
  try {
    for (const event of parseEvents(source, { maxDepth: MAX_DEPTH })) {
      if (event.type === EVENT_ID.DOCUMENT) continue;
      if (event.type === EVENT_ID.POP) {
        open.pop();
        continue;
      }
      const parent = open.at(-1);
      if (parent && (!parent.isMap || parent.count % 2 === 0)) {
        parent.key =
          parent.isMap && event.type === EVENT_ID.SCALAR ? getScalarValue(source, event) : String(parent.count);
        const offset =
          event.type === EVENT_ID.SCALAR
            ? event.valueStart
            : event.type === EVENT_ID.ALIAS
              ? event.anchorStart
              : event.start;
        if (offset >= 0) offsets.set(parent.prefix + parent.key, offset);
      }
      if (parent) parent.count++;
      if (event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE) {
        open.push({
          prefix: parent ? `${parent.prefix}${parent.key}\n` : '',
          isMap: event.type === EVENT_ID.MAPPING,
          count: 0,
          key: '',
        });
      }
    }
  } catch {
    offsets.clear();
  }
  return offsets;
}
