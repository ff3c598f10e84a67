import type { PolicyRule } from '../../sdk/internal/policy/decide.ts';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';

export const KIND = 'agentManifest';

export type Keys = (string | number)[];
export type Fields = Record<string, unknown>;

/** The parts of a valid manifest that this plugin reads or writes. */
export interface Manifest {
  manifest_version: '1.0';
  profiles?: string[];
  agent: { id: string; name: string; description?: string | undefined };
  tools?: Tool[] | undefined;
  policies?: PolicyRule[];
  graph?: { nodes: GraphNode[]; edges?: GraphEdge[] };
  extensions?: Fields | undefined;
  'x-instructions'?: unknown;
}

export interface Tool {
  id: string;
  name: string;
  type: string;
  description?: string | undefined;
  input_schema?: Fields | undefined;
  output_schema?: Fields | undefined;
  metadata?: Fields | undefined;
}

export interface GraphNode {
  id: string;
  ref: string;
  role?: string;
  metadata?: Fields;
}

export interface GraphEdge {
  from: string;
  to: string;
  condition?: string | undefined;
}

export function textAt(root: unknown, ...keys: Keys): string | undefined {
  const value = valueAt(root, keys);
  return typeof value === 'string' ? value : undefined;
}

export function listAt(root: unknown, ...keys: Keys): unknown[] {
  const value = valueAt(root, keys);
  return Array.isArray(value) ? value : [];
}

export function fieldsAt(root: unknown, ...keys: Keys): Fields {
  const value = valueAt(root, keys);
  return isRecord(value) ? value : {};
}

/** One field of every item in a list, where it is text. It takes a manifest in any state, valid or not. */
export function column(manifest: unknown, list: Keys, field: string): { text: string; keys: Keys; item: unknown }[] {
  return listAt(manifest, ...list).flatMap((item, index) => {
    const text = textAt(item, field);
    return text === undefined ? [] : { text, keys: [...list, index, field], item };
  });
}
