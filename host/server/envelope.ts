import type { KindUi } from '../../spec/index.ts';
import type { Project } from '../project/project.ts';
import { enabledExtensions } from '../runtime/plugin.ts';

export type KindRegistry = Record<string, KindUi & { providerId: string }>;

export type Envelope<Payload> = { schemaVersion: '1'; kind: string; kindRegistry: KindRegistry } & Payload;

export interface Page {
  offset: number;
  limit: number;
}

export async function envelope<Payload>(project: Project, kind: string, payload: Payload): Promise<Envelope<Payload>> {
  return { schemaVersion: '1', kind, ...payload, kindRegistry: await kindRegistry(project) };
}

/** A list's payload. A filter that was not given is echoed as null. */
export function listOf<Item>(all: Item[], filters: Record<string, unknown> = {}, page?: Page) {
  const items = page ? all.slice(page.offset, page.offset + page.limit) : all;
  return {
    items,
    filters: Object.fromEntries(Object.entries(filters).map(([name, value]) => [name, value ?? null])),
    counts: { total: all.length, returned: items.length, page },
  };
}

/** Where providers share a kind, the first one gives its looks, so a drop-in cannot repaint a built-in kind. */
async function kindRegistry(project: Project): Promise<KindRegistry> {
  const registry = new Map<string, KindRegistry[string]>();
  for (const { metadata } of enabledExtensions(await project.plugins(), 'provider'))
    for (const [kind, { ui }] of Object.entries(metadata.kinds))
      if (!registry.has(kind)) registry.set(kind, { providerId: metadata.id, ...ui });
  return Object.fromEntries(registry);
}
