import type { Node } from '../../spec/index.ts';
import { isRecord } from './values.ts';

/** For display only. The fields keep `version: 1.10` as the number that a platform would read, which prints as 1.1. */
export function shownFrontmatter({ frontmatter = {}, version }: Node): Record<string, unknown> {
  const restore = (fields: Record<string, unknown>) =>
    version && fields.version === Number(version) && String(fields.version) !== version
      ? { ...fields, version }
      : fields;
  const { metadata } = frontmatter;
  return isRecord(metadata) && 'version' in metadata
    ? { ...frontmatter, metadata: restore(metadata) }
    : restore(frontmatter);
}
