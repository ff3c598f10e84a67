import { isRecord } from '../../sdk/internal/values.ts';
import { column, type Keys } from './manifest.ts';

const LISTS: Record<string, Keys> = {
  capability: ['capabilities'],
  node: ['graph', 'nodes'],
  tool: ['tools'],
  policy: ['policies'],
};

/** Everything that a fragment can name: a section such as `runtime`, or an item such as `node/router`. */
export function partsOf(manifest: unknown): Map<string, unknown> {
  const sections = isRecord(manifest) ? Object.entries(manifest) : [];
  const items = Object.entries(LISTS).flatMap(([name, list]) =>
    column(manifest, list, 'id').map(({ text, item }) => [`${name}/${text}`, item] as const),
  );
  return new Map([...sections, ...items]);
}
