import type { SqlParams } from '../../../sdk/store.ts';
import type { MissingLayers } from '../kernel/layers.ts';

/** "SMP1": the first format of a plugin's database. Its `user_version` counts the migrations applied. */
export const PLUGIN_DB_APPLICATION_ID = 0x534d5031;

/** A node's new path, or null for one that is gone for good. */
export interface Move {
  from: string;
  to: string | null;
}

export type SqlRequest =
  | { op: 'migrate'; migrations: { file: string; sql: string }[] }
  | { op: 'statement'; mode: 'all' | 'get' | 'run'; sql: string; params: SqlParams }
  | { op: 'rename'; moves: Move[] }
  | { op: 'transaction'; step: 'begin' | 'commit' | 'rollback' };

export type SqlReply = { value: unknown } | { error: { name: string; message: string } };

/** The header of each request: how large the database may become, and the limit that says so. */
export interface Room {
  bytes: number;
  limit: string;
}

/** The process's first argument, as JSON. */
export interface SqlArguments {
  file: string;
  prefix: string;
  script: string;
  flags: string[];
  /** These two come from `start.ts`: the open account of the process's memory, and the layers that it found missing. */
  status?: number | undefined;
  missing?: MissingLayers;
}

export const OWN_MAPS = '/proc/self/maps';

export const journalOf = (database: string): string => `${database}-journal`;
