// Runs sm as on a kernel that lacks some system calls, by a filter that every process it starts inherits.
import { join } from 'node:path';
import { REPOSITORY } from './project.ts';

const kernelFile = (name) => JSON.stringify(join(REPOSITORY, 'host/sandbox/kernel', name));

/** Options for `project.sm`. */
export function withoutSystemCalls(...calls) {
  const source = `
    import { pretendAbsent } from ${kernelFile('allowed-calls.ts')};
    import { ALLOW, compileFilter } from ${kernelFile('filter.ts')};
    import { openKernel, struct } from ${kernelFile('kernel.ts')};
    const kernel = openKernel();
    const program = compileFilter(${JSON.stringify(calls)}.map(pretendAbsent), ALLOW, kernel.architecture);
    kernel.call('seccomp', 1, 1, struct(program.length / 8, kernel.addressOf(program)));`.replaceAll(
    'from "',
    'from "file://',
  );
  return { env: { NODE_OPTIONS: `--no-warnings --import=data:text/javascript;base64,${btoa(source)}` } };
}
