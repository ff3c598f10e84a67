// System calls from JavaScript, through libc. It is open only while a process locks itself down.
import { getSystemErrorName } from 'node:util';
import { ARCHITECTURES, type Architecture, numberOf, type SystemCall } from './system-calls.ts';

type Argument = number | bigint | Uint8Array;

export interface Kernel {
  architecture: Architecture;
  /** Throws when the call fails. A buffer is passed as its address. */
  call(name: SystemCall, ...args: Argument[]): number;
  addressOf(bytes: Uint8Array): bigint;
  /** Has libuv make its polling descriptors again, as it would after a fork. */
  renewEventLoop(): void;
  close(): void;
}

const WORD = 'i64';
const PR_SET_NO_NEW_PRIVS = 38;

export function openKernel(): Kernel {
  if (process.platform !== 'linux') throw new Error('only Linux has it');
  if (!Object.hasOwn(ARCHITECTURES, process.arch)) throw new Error(`sm has none for ${process.arch}`);
  const architecture = process.arch as Architecture;
  const ffi = process.getBuiltinModule('node:ffi');
  if (!ffi) throw new Error('this Node has no `node:ffi`');
  const { lib, functions } = ffi.dlopen(null, {
    syscall: { arguments: [WORD, WORD, WORD, WORD, WORD, WORD, WORD], return: WORD },
    __errno_location: { return: 'pointer' },
    uv_loop_fork: { arguments: ['pointer'], return: 'i32' },
  });
  const errno = functions.__errno_location();
  const word = (value: Argument = 0) => (value instanceof Uint8Array ? ffi.getRawPointer(value) : BigInt(value));
  const kernel: Kernel = {
    architecture,
    call(name, a, b, c, d, e, f) {
      const number = word(numberOf(name, architecture) ?? -1);
      const result = functions.syscall(number, word(a), word(b), word(c), word(d), word(e), word(f));
      if (result < 0n) throw new Error(`${name} failed with ${getSystemErrorName(-ffi.getInt32(errno))}`);
      return Number(result);
    },
    addressOf: ffi.getRawPointer,
    renewEventLoop() {
      const status = functions.uv_loop_fork(ffi.getCurrentEventLoop());
      if (status < 0) throw new Error(`the event loop could not be renewed: ${getSystemErrorName(status)}`);
    },
    close() {
      lib.close();
      process.permission.drop('ffi');
    },
  };
  // The kernel lets an ordinary process confine itself only after this.
  kernel.call('prctl', PR_SET_NO_NEW_PRIVS, 1);
  return kernel;
}

/** A C struct of 64-bit fields. */
export function struct(...fields: (number | bigint)[]): Uint8Array {
  // An explicit buffer is off the heap, so it never moves while the kernel reads it.
  const words = new BigUint64Array(new ArrayBuffer(fields.length * 8));
  words.set(fields.map(BigInt));
  return new Uint8Array(words.buffer);
}
