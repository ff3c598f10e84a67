// Threat: SQL that never ends or reaches other files. The host only passes it on, to a process that it can kill.
import { ScopedDbViolationError } from '../../../sdk/errors.ts';
import { isRecord } from '../../../sdk/internal/values.ts';
import type { SqlParams } from '../../../sdk/store.ts';
import type { SqlRequest } from '../../sandbox/sql/protocol.ts';
import { bareTableName, quoteName, tablePrefix } from '../../sandbox/sql/table-names.ts';
import { type Caller, type Method, textArgument } from './caller.ts';

function declaredTables(caller: Caller): string[] {
  const { id, manifest } = caller.extension.plugin;
  if (manifest?.storage?.mode !== 'dedicated')
    caller.refuse('storage', 'sql', 'This needs dedicated `storage` in plugin.json.');
  return manifest.storage.tables.map((table) => bareTableName(table, tablePrefix(id)));
}

async function send(request: SqlRequest, caller: Caller): Promise<unknown> {
  declaredTables(caller);
  try {
    return await caller.environment.storage.pluginSql(caller.extension.plugin.id).send(request);
  } catch (error) {
    if (error instanceof ScopedDbViolationError) caller.record('storage', 'sql', 'refused', error.message);
    throw error;
  }
}

function oneOf<const Choice extends string>(value: unknown, ...choices: Choice[]): Choice {
  if (!choices.includes(value as Choice)) throw new TypeError(`Expected one of ${choices.join(', ')}.`);
  return value as Choice;
}

export const methods: Record<string, Method> = {
  'sql.statement': (args, caller) => {
    if (typeof args.params !== 'object' || args.params === null)
      throw new TypeError('`params` must be an array or an object.');
    const mode = oneOf(args.mode, 'all', 'get', 'run');
    return send({ op: 'statement', mode, sql: textArgument(args, 'sql'), params: args.params as SqlParams }, caller);
  },
  'sql.transaction': (args, caller) =>
    send({ op: 'transaction', step: oneOf(args.step, 'begin', 'commit', 'rollback') }, caller),
  'sql.write': async (args, caller) => {
    const table = textArgument(args, 'table');
    if (!declaredTables(caller).includes(table))
      throw new ScopedDbViolationError(`\`${table}\` is not in \`storage.tables\`.`);
    if (!isRecord(args.row) || Object.keys(args.row).length === 0)
      throw new TypeError('A row is an object with at least one column.');
    const columns = Object.keys(args.row);
    const sql = `INSERT INTO ${quoteName(table)} (${columns.map(quoteName)}) VALUES (${columns.map(() => '?')})`;
    await send({ op: 'statement', mode: 'run', sql, params: Object.values(args.row) as SqlParams }, caller);
  },
};
