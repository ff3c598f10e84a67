// What plugins did: their capability calls, their refusals and their failures.
import { sql } from 'kysely';
import type { FailureReason } from '../sandbox/protocol.ts';
import { type Database, query } from './database.ts';
import type { CapabilityUse } from './tables.ts';

export interface PluginFailure {
  plugin: string;
  pluginHash: string;
  extension: string;
  reason: FailureReason;
  message: string;
  /** The node that it was working on. */
  node?: string | undefined;
  /** Frames in the plugin's own source files, innermost first. */
  stack: StackFrame[];
  at: number;
}

export interface StackFrame {
  file: string;
  line: number;
  column: number;
  name?: string | undefined;
}

const FAILURES_KEPT = 10;
const USES_KEPT = 200;

export function savePluginRecords(db: Database, uses: CapabilityUse[], failures: PluginFailure[]): void {
  // A command that only reads must not fail over its own bookkeeping.
  if (db.isReadOnly) return;
  db.transaction(() => {
    for (const use of uses) {
      const again = { count: sql<number>`count + ${use.count}`, lastAt: use.lastAt, reason: use.reason };
      db.run(
        query
          .insertInto('statePluginCalls')
          .values(use)
          .onConflict((conflict) => conflict.doUpdateSet(again)),
      );
    }
    for (const failure of failures) {
      const row = { pluginId: failure.plugin, pluginHash: failure.pluginHash, failedAt: failure.at };
      db.run(query.insertInto('statePluginFailures').values({ ...row, failureJson: JSON.stringify(failure) }));
    }
    for (const pluginId of new Set([
      ...uses.map((use) => use.pluginId),
      ...failures.map((failure) => failure.plugin),
    ])) {
      keepLatest(db, 'statePluginCalls', pluginId, sql`last_at`, USES_KEPT);
      keepLatest(db, 'statePluginFailures', pluginId, sql`id`, FAILURES_KEPT);
    }
  });
}

function keepLatest(
  db: Database,
  table: 'statePluginCalls' | 'statePluginFailures',
  pluginId: string,
  age: ReturnType<typeof sql>,
  count: number,
) {
  const rowid = sql<number>`rowid`;
  const latest = query
    .selectFrom(table)
    .select(rowid.as('kept'))
    .where('pluginId', '=', pluginId)
    .orderBy(age, 'desc')
    .limit(count);
  db.run(query.deleteFrom(table).where('pluginId', '=', pluginId).where(rowid, 'not in', latest));
}

export function loadCapabilityUses(db: Database, pluginId: string): CapabilityUse[] {
  return db.all(
    query
      .selectFrom('statePluginCalls')
      .selectAll()
      .where('pluginId', '=', pluginId)
      .orderBy('capability')
      .orderBy('subject'),
  );
}

/** Newest first. */
export function loadFailures(db: Database, pluginId: string): PluginFailure[] {
  const select = query.selectFrom('statePluginFailures').select('failureJson').where('pluginId', '=', pluginId);
  return db.all(select.orderBy('id', 'desc')).map(({ failureJson }) => JSON.parse(failureJson));
}

/** Returns how many stored values went. */
export function forgetPlugin(db: Database, pluginId: string): number {
  return db.transaction(() => {
    db.run(query.deleteFrom('statePluginCalls').where('pluginId', '=', pluginId));
    db.run(query.deleteFrom('statePluginFailures').where('pluginId', '=', pluginId));
    db.run(query.deleteFrom('nodeEnrichments').where('extractorId', 'like', `${pluginId}/%`));
    return db.run(query.deleteFrom('statePluginKvs').where('pluginId', '=', pluginId));
  });
}
