// The checks of the key-value store, shared by the sandbox, the host and the testkit's fake.
import {
  KvKeyInvalidError,
  KvOperationFailedError,
  KvValueNotSerializableError,
  KvValueTooLargeError,
} from '../errors.ts';
import { isDeeperThan } from './values.ts';

const MAX_KEY_BYTES = 256;
const MAX_VALUE_BYTES = 1024 * 1024;

export function checkKey(key: unknown): asserts key is string {
  if (typeof key !== 'string' || key === '' || exceedsBytes(key, MAX_KEY_BYTES)) {
    throw new KvKeyInvalidError(`A key is a string of 1 to ${MAX_KEY_BYTES} bytes.`);
  }
}

export function checkNodePath(nodePath: unknown): asserts nodePath is string {
  if (typeof nodePath !== 'string' || nodePath.length > 4096)
    throw new KvKeyInvalidError("`nodePath` must be a node's path.");
}

export function checkDepth(value: unknown): void {
  if (isDeeperThan(value, 500)) throw new KvOperationFailedError('The value is nested too deeply.');
}

export function encodeValue(value: unknown): string {
  let json: string;
  try {
    json = JSON.stringify(value, (_key, item: unknown) => {
      if (['undefined', 'function', 'symbol'].includes(typeof item))
        throw new TypeError(`it holds a ${typeof item} value`);
      return item;
    });
  } catch (error) {
    throw new KvValueNotSerializableError(`The value cannot be stored as JSON: ${(error as Error).message}`);
  }
  if (exceedsBytes(json, MAX_VALUE_BYTES)) throw new KvValueTooLargeError('A value may take 1 MiB as JSON.');
  return json;
}

function exceedsBytes(text: string, limit: number): boolean {
  if (text.length * 3 <= limit) return false;
  let bytes = text.length;
  for (let index = 0; index < text.length && bytes <= limit; index++) {
    const unit = text.charCodeAt(index);
    const isSurrogate = unit >= 0xd800 && unit <= 0xdfff;
    if (unit > 0x7f) bytes += unit > 0x7ff && !isSurrogate ? 2 : 1;
  }
  return bytes > limit;
}
