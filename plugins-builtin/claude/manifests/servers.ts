import { isRecord } from '../../../sdk/internal/values.ts';
import { isText, type Key, type Review } from '../../shared/manifests.ts';
import { OTHER_SERVER_TYPES, REMOTE_SERVER_TYPES } from '../facts.ts';
import type { Roots } from './hooks.ts';

export function checkServers(servers: unknown, key: Key, roots: Roots, review: Review): void {
  if (!isRecord(servers)) {
    review.add('error', key, '`mcpServers` must be an object with an entry for each server');
    return;
  }
  for (const [name, server] of Object.entries(servers)) {
    const [field, fault, fix] = faultOf(server) ?? [];
    if (fault)
      review.add(
        'error',
        [...key, name, ...(field ? [field] : [])],
        `the server \`${name.slice(0, 60)}\` is dropped: ${fault}`,
        fix,
      );
    for (const part of isRecord(server) ? ['command', 'args'] : [])
      for (const text of [Reflect.get(server as object, part)].flat().filter(isText))
        review.linkUnder([...key, name, part], text, roots, 'warn');
  }
}

function faultOf(server: unknown): [field: string, fault: string, fix?: string] | undefined {
  if (!isRecord(server)) return ['', 'it must be an object'];
  const { type = 'stdio', command, args = [], url } = server;
  if (OTHER_SERVER_TYPES.includes(String(type))) return undefined;
  const isRemote = REMOTE_SERVER_TYPES.includes(String(type));
  if (!isRemote && type !== 'stdio') return ['type', `its \`type\` must be stdio, ${REMOTE_SERVER_TYPES.join(', ')}`];
  if (isRemote && !isText(url)) return ['url', 'it has no `url`'];
  if (!isRemote && command === undefined && url !== undefined)
    return ['type', 'it has a `url` but no `type`', 'Set `type` to http, sse or ws.'];
  if (!isRemote && !(isText(command) && command)) return ['command', 'it has no `command` string'];
  if (!isRemote && !(Array.isArray(args) && args.every(isText))) return ['args', '`args` must be a list of strings'];
  const table = isRemote ? 'headers' : 'env';
  const values = server[table] ?? {};
  return isRecord(values) && Object.values(values).every(isText)
    ? undefined
    : [table, `each value of \`${table}\` must be a string`];
}
