// Threat: a plugin reaches another's rows, or fills the disk. The plugin's id comes from the caller, never the request.
import { KvOperationFailedError } from '../../sdk/errors.ts';
import { checkDepth, checkKey, checkNodePath, encodeValue } from '../../sdk/internal/kv-rules.ts';
import { errorCode } from '../errors.ts';
import type { Plugin } from '../plugins/plugin.ts';
import { LIMITS, MB } from '../sandbox/limits.ts';
import type { Database } from '../store/database.ts';
import { type KvAddress, kvBytes, kvDelete, kvGet, kvList, kvSet } from '../store/plugin-kv.ts';
import { type Caller, type Method, textArgument } from './caller.ts';

/** An upper bound on what each plugin holds. Counting exactly on every write would be quadratic. */
const bytesAtMost = new WeakMap<Plugin, number>();

function kvMethod(
  work: (db: Database, address: KvAddress, args: Record<string, unknown>, plugin: Plugin) => unknown,
  keyName = 'key',
): Method {
  return async (args, caller: Caller) => {
    const { plugin } = caller.extension;
    if (plugin.manifest?.storage?.mode !== 'kv')
      caller.refuse('storage', 'kv', 'This needs `"storage": { "mode": "kv" }` in plugin.json.');
    const key = args[keyName] ?? '';
    const nodeId = args.nodePath ?? '';
    if (keyName === 'key' || key !== '') checkKey(key);
    checkNodePath(nodeId);
    try {
      return work(
        await caller.environment.storage.database(),
        { pluginId: plugin.id, nodeId, key: String(key) },
        args,
        plugin,
      );
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      throw new KvOperationFailedError(`The store could not be used (${errorCode(error)}).`);
    }
  };
}

function set(db: Database, address: KvAddress, args: Record<string, unknown>, plugin: Plugin): void {
  const value: unknown = JSON.parse(textArgument(args, 'json'));
  checkDepth(value);
  const json = encodeValue(value);
  const sizeOf = (valueJson: string) => Buffer.byteLength(address.nodeId + address.key + valueJson);
  let total = (bytesAtMost.get(plugin) ?? Number.POSITIVE_INFINITY) + sizeOf(json);
  if (total > LIMITS.storeBytes) {
    const replaced = kvGet(db, address);
    total = kvBytes(db, plugin.id) + sizeOf(json) - (replaced === undefined ? 0 : sizeOf(replaced));
  }
  if (total > LIMITS.storeBytes)
    throw new KvOperationFailedError(`The store is full: a plugin may keep ${LIMITS.storeBytes / MB} MiB.`);
  kvSet(db, address, json);
  bytesAtMost.set(plugin, total);
}

export const methods: Record<string, Method> = {
  'kv.get': kvMethod((db, address) => JSON.parse(kvGet(db, address) ?? 'null')),
  'kv.set': kvMethod(set),
  'kv.delete': kvMethod(kvDelete),
  'kv.list': kvMethod(kvList, 'prefix'),
};
