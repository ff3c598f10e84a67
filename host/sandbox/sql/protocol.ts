import type { SqlParams } from '../../../sdk/store.ts';

/** "SMP1": the first format of a plugin's database. Its `user_version` counts the migrations applied. */
export const PLUGIN_DB_APPLICATION_ID = 0x534d5031;

export type SqlRequest =
  | { op: 'migrate'; migrations: { file: string; sql: string }[] }
  | { op: 'statement'; mode: 'all' | 'get' | 'run'; sql: string; params: SqlParams }
  | { op: 'rename'; moves: { from: string; to: string }[] }
  | { op: 'transaction'; step: 'begin' | 'commit' | 'rollback' };

export type SqlReply = { value: unknown } | { error: { name: string; message: string } };
