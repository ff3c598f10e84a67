// All that a locked-down process may ask of the kernel. Anything else fails with EPERM.
import { constants } from 'node:os';
import { ALLOW, type Condition, type FilterRule, failWith } from './filter.ts';
import type { SystemCall } from './system-calls.ts';

const allow = (...calls: SystemCall[]): FilterRule[] => calls.map((call) => ({ call, verdict: ALLOW }));
const allowWhen = (call: SystemCall, when: Condition): FilterRule => ({ call, when, verdict: ALLOW });
export const pretendAbsent = (call: SystemCall): FilterRule => ({ call, verdict: failWith(constants.errno.ENOSYS) });

const CLONE_THREAD = 0x10000;
const CLONE_NEW_NAMESPACES = 0x7e020080;
const MAP_TYPE = 0xf;
const MAP_PRIVATE = 0x2;
/** From 32 up, advice takes pages of the machine out of use. */
const RARE_ADVICE = ~31;
const [F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK] = [1, 2, 3, 4, 5, 6];
const [PR_SET_NAME, PR_SET_VMA] = [15, 0x53564d41];
const FIONBIO = 0x5421;
const [O_TRUNC, O_PATH] = [0o1000, 0o10000000];

/** Memory, threads, clocks, and the descriptors that the process already has. */
function toCompute(pid: number): FilterRule[] {
  const itself = { argument: 0, oneOf: [pid] };
  return [
    ...allow('futex', 'read', 'write', 'writev', 'pread64', 'close', 'epoll_pwait', 'epoll_wait', 'epoll_ctl'),
    ...allow('brk', 'munmap', 'mremap', 'mprotect', 'pkey_mprotect'),
    // Shared memory would outlast the process's own count of its pages.
    allowWhen('mmap', { argument: 3, mask: MAP_TYPE, oneOf: [MAP_PRIVATE] }),
    allowWhen('madvise', { argument: 2, mask: RARE_ADVICE, oneOf: [0] }),
    ...allow('clock_gettime', 'clock_getres', 'gettimeofday', 'clock_nanosleep', 'nanosleep', 'getrusage'),
    ...allow('getpid', 'gettid', 'getrandom', 'exit', 'exit_group'),
    // A filter cannot read the arguments of `clone3`. Without it, libc starts its threads with `clone`.
    pretendAbsent('clone3'),
    allowWhen('clone', { argument: 0, mask: CLONE_THREAD | CLONE_NEW_NAMESPACES, oneOf: [CLONE_THREAD] }),
    ...allow('rseq', 'set_robust_list', 'sched_yield', 'sched_getaffinity', 'sched_getparam', 'sched_getscheduler'),
    ...allow('rt_sigaction', 'rt_sigprocmask', 'rt_sigreturn', 'restart_syscall'),
    allowWhen('kill', itself),
    allowWhen('tgkill', itself),
    allowWhen('prctl', { argument: 0, oneOf: [PR_SET_NAME, PR_SET_VMA] }),
    allowWhen('ioctl', { argument: 1, oneOf: [FIONBIO] }),
  ];
}

/** `F_SETOWN` is left out: it would send signals to another process. */
const DESCRIPTOR_FLAGS = [F_GETFD, F_SETFD, F_GETFL, F_SETFL];

export function callsForIsolates(pid: number): FilterRule[] {
  return [...toCompute(pid), allowWhen('fcntl', { argument: 1, oneOf: DESCRIPTOR_FLAGS })];
}

/** SQLite opens its journal for each transaction. Landlock decides which files open. */
export function callsForSql(pid: number): FilterRule[] {
  return [
    ...toCompute(pid),
    allowWhen('fcntl', { argument: 1, oneOf: [...DESCRIPTOR_FLAGS, F_GETLK, F_SETLK] }),
    // Landlock never judges `O_PATH`, nor `O_TRUNC` before Linux 6.2.
    allowWhen('openat', { argument: 2, mask: O_TRUNC | O_PATH, oneOf: [0] }),
    ...allow('pwrite64', 'lseek', 'ftruncate', 'fsync', 'fdatasync', 'geteuid', 'getcwd'),
    ...allow('fstat', 'stat', 'lstat', 'newfstatat', 'statx'),
  ];
}
