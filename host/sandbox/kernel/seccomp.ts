import { constants } from 'node:os';
import { pretendAbsent } from './allowed-calls.ts';
import { ALLOW, compileFilter, type FilterRule, failWith, INSTRUCTION_BYTES } from './filter.ts';
import { type Kernel, struct } from './kernel.ts';

const SET_MODE_FILTER = 1;
const ON_ALL_THREADS = 1;

function install(kernel: Kernel, rules: FilterRule[], otherwise: number): void {
  const program = compileFilter(rules, otherwise, kernel.architecture);
  const described = struct(program.length / INSTRUCTION_BYTES, kernel.addressOf(program));
  const refusingThread = kernel.call('seccomp', SET_MODE_FILTER, ON_ALL_THREADS, described);
  // Using the program here also keeps it alive until the kernel has copied it.
  if (refusingThread !== 0) throw new Error(`thread ${refusingThread} refused a filter of ${program.length} bytes`);
}

/** io_uring opens files and sockets past any filter. libuv polls through it if it can, and aborts when refused later. */
export function withdrawIoUring(kernel: Kernel): void {
  install(kernel, [pretendAbsent('io_uring_setup')], ALLOW);
  kernel.renewEventLoop();
}

export function allowOnly(kernel: Kernel, rules: FilterRule[]): void {
  install(kernel, rules, failWith(constants.errno.EPERM));
}
