// Threat: a plugin reaches another's rows, or fills the disk. The plugin's id comes from the caller, never the request.
import { KvOperationFailedError } from '../../../sdk/errors.ts';
import { checkDepth, checkKey, checkNodePath, encodeValue } from '../../../sdk/internal/kv-rules.ts';
import { errorCode } from '../../errors.ts';
import type { Database } from '../../store/database.ts';
import type { DiskBudget } from '../../store/disk-budget.ts';
import { type KvAddress, kvDelete, kvGet, kvList, kvSet } from '../../store/plugin-kv.ts';
import { type Caller, type Method, textArgument } from './caller.ts';

function kvMethod(
  work: (db: Database, address: KvAddress, args: Record<string, unknown>, disk: DiskBudget) => unknown,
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
        caller.environment.storage.disk,
      );
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      throw new KvOperationFailedError(`The store could not be used (${errorCode(error)}).`);
    }
  };
}

function set(db: Database, address: KvAddress, args: Record<string, unknown>, disk: DiskBudget): void {
  const value: unknown = JSON.parse(textArgument(args, 'json'));
  checkDepth(value);
  const json = encodeValue(value);
  const sizeOf = (valueJson: string) => Buffer.byteLength(address.nodeId + address.key + valueJson);
  const store = `kv:${address.pluginId}` as const;
  const replaced = kvGet(db, address);
  const growth = sizeOf(json) - (replaced === undefined ? 0 : sizeOf(replaced));
  const fits = () => growth <= 0 || disk.sizeOf(store) + growth <= disk.roomFor(store).bytes;
  // Deletions are not counted as they happen, so the sizes are measured again before a write is refused.
  if (!fits()) disk.refresh();
  if (!fits()) throw new KvOperationFailedError(`The store is full: ${disk.roomFor(store).limit}.`);
  const size = disk.sizeOf(store) + growth;
  kvSet(db, address, json);
  disk.note(store, size);
}

export const methods: Record<string, Method> = {
  'kv.get': kvMethod((db, address) => JSON.parse(kvGet(db, address) ?? 'null')),
  'kv.set': kvMethod(set),
  'kv.delete': kvMethod(kvDelete),
  'kv.list': kvMethod(kvList, 'prefix'),
};
