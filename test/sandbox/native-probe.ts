// Stands in for an exploit that has reached native code: a script that enters the real sandbox or SQL process ahead of
// its own, keeps libc's `syscall` for itself, and calls the kernel with it once the process has locked down.
import { once } from 'node:events';
import { spawnConfined } from '../../host/sandbox/confined-node.ts';

/** Written out apart from the product's own table. The first number is x64's, and the second arm64's. */
export const NUMBERS = {
  open: [2, null],
  openat: [257, 56],
  openat2: [437, 437],
  unlinkat: [263, 35],
  renameat2: [316, 276],
  mkdirat: [258, 34],
  linkat: [265, 37],
  symlinkat: [266, 36],
  fchmodat: [268, 53],
  truncate: [76, 45],
  newfstatat: [262, 79],
  read: [0, 63],
  socket: [41, 198],
  socketpair: [53, 199],
  connect: [42, 203],
  sendmsg: [46, 211],
  io_uring_setup: [425, 425],
  io_uring_enter: [426, 426],
  execve: [59, 221],
  execveat: [322, 281],
  fork: [57, null],
  clone: [56, 220],
  clone3: [435, 435],
  unshare: [272, 97],
  kill: [62, 129],
  tkill: [200, 130],
  tgkill: [234, 131],
  rt_sigqueueinfo: [129, 138],
  pidfd_open: [434, 434],
  ptrace: [101, 117],
  process_vm_readv: [310, 270],
  fcntl: [72, 25],
  ioctl: [16, 29],
  prctl: [157, 167],
  prlimit64: [302, 261],
  mmap: [9, 222],
  memfd_create: [319, 279],
};

/** Runs in the probed process. An argument is a number, a string, or a list of bytes. */
function probe(attempts) {
  const ffi = process.getBuiltinModule('node:ffi');
  const { functions } = ffi.dlopen(null, {
    syscall: { arguments: Array(7).fill('i64'), return: 'i64' },
    __errno_location: { return: 'pointer' },
  });
  const errno = ffi.toBuffer(functions.__errno_location(), 4, false);
  const buffers = [];
  const word = (value = 0) => {
    if (typeof value === 'number') return BigInt(value);
    buffers.push(Buffer.from(typeof value === 'string' ? `${value}\0` : value));
    return ffi.getRawPointer(buffers.at(-1));
  };
  const prepared = attempts.map(([name, ...args]) => [name, Array.from({ length: 7 }, (_, at) => word(args[at]))]);
  const { getSystemErrorName } = process.getBuiltinModule('node:util');
  process.on('SIGUSR2', () => {
    const outcomes = prepared.map(([name, args]) => [
      name,
      functions.syscall(...args) < 0n ? getSystemErrorName(-errno.readInt32LE()) : 'done',
    ]);
    process.stderr.write(`${JSON.stringify({ outcomes, held: buffers.length })}\n`);
  });
}

/** `attempts` maps a name to a call, by name or number, and its arguments. */
export function probeFlag(attempts) {
  const numbered = Object.entries(attempts).flatMap(([name, [call, ...args]]) => {
    const number = typeof call === 'number' ? call : NUMBERS[call][process.arch === 'x64' ? 0 : 1];
    return number === null ? [] : [[name, number, ...args]];
  });
  const source = `if (process.getBuiltinModule('node:worker_threads').isMainThread) (${probe})(${JSON.stringify(numbered)})`;
  return `--import=data:text/javascript;base64,${btoa(source)}`;
}

/** Starts the process, and resolves when it has spoken, which it does only after it has locked down. */
export async function startProbed(words, firstInput = '') {
  const child = spawnConfined(words);
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const died = once(child, 'close').then(() => Promise.reject(new Error(`The process ended: ${stderr}`)));
  died.catch(() => {});
  child.stdin.write(firstInput);
  await Promise.race([once(child.stdout, 'data'), died]);
  async function attempt() {
    child.kill('SIGUSR2');
    while (!stderr.endsWith('}\n')) await Promise.race([once(child.stderr, 'data'), died]);
    return Object.fromEntries(JSON.parse(stderr).outcomes);
  }
  return { child, attempt };
}

const CWD = -100;
const SIGTERM = 15;

/** Each would succeed in an ordinary process of the same user. */
export function forbiddenCalls({ secret, folder, port, victim }) {
  const loopback = [2, 0, port >> 8, port & 255, 127, 0, 0, 1, ...Array(8).fill(0)];
  const blank = Array(256).fill(0);
  return {
    'open a file': ['open', secret, 0],
    'read a file': ['openat', CWD, secret, 0],
    'write a file': ['openat', CWD, secret, 1],
    'empty a file by opening it': ['openat', CWD, secret, 0o1000],
    'take hold of a path': ['openat', CWD, secret, 0o10000000],
    'open a file the new way': ['openat2', CWD, secret, blank, 24],
    'list a folder': ['openat', CWD, folder, 0],
    'create a file': ['openat', CWD, `${folder}/planted`, 0o101, 0o644],
    'create a folder': ['mkdirat', CWD, `${folder}/planted`, 0o755],
    'link a file': ['linkat', CWD, secret, CWD, `${folder}/planted`, 0],
    'make a symbolic link': ['symlinkat', secret, CWD, `${folder}/planted`],
    'change a mode': ['fchmodat', CWD, secret, 0o777],
    'truncate a file': ['truncate', secret, 0],
    'rename a file': ['renameat2', CWD, secret, CWD, `${folder}/planted`, 0],
    'delete a file': ['unlinkat', CWD, secret, 0],
    "read another process's environment": ['openat', CWD, `/proc/${victim}/environ`, 0],
    'open a TCP socket': ['socket', 2, 1, 0],
    'open a UDP socket': ['socket', 2, 2, 0],
    'open a local socket': ['socket', 1, 1, 0],
    'open a pair of sockets': ['socketpair', 1, 1, 0, blank],
    'connect the socket that it has': ['connect', 0, loopback, 16],
    'pass a descriptor': ['sendmsg', 1, blank, 0],
    'set up io_uring': ['io_uring_setup', 1, blank],
    'use a ring that Node has left': ['io_uring_enter', 11, 0, 0, 0],
    'run a program': ['execve', '/bin/true', 0, 0],
    'run a program by descriptor': ['execveat', CWD, '/bin/true', 0, 0, 0],
    fork: ['fork'],
    'fork by clone': ['clone', 17],
    'fork by clone3': ['clone3', blank, 64],
    'enter a new namespace': ['unshare', 0x40000000],
    'signal a process': ['kill', victim, SIGTERM],
    'signal a thread': ['tkill', victim, SIGTERM],
    'signal a thread of a process': ['tgkill', victim, victim, SIGTERM],
    'queue a signal': ['rt_sigqueueinfo', victim, SIGTERM, blank.with(11, 255)],
    'have the kernel signal a process': ['fcntl', 0, 8, victim],
    'have the kernel signal it by ioctl': ['ioctl', 0, 0x8901, blank],
    'take a handle on a process': ['pidfd_open', victim, 0],
    'trace a process': ['ptrace', 0x4206, victim, 0, 0],
    "read a process's memory": ['process_vm_readv', victim, blank, 1, blank, 1, 0],
    'change limits': ['prlimit64', victim, 7, blank, 0],
    'outlive the host': ['prctl', 1, 0],
    'map shared memory': ['mmap', 0, 4096, 3, 0x21, -1, 0],
    'make a file in memory': ['memfd_create', 'planted', 0],
  };
}
