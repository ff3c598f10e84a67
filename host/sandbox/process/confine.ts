import { callsForIsolates } from '../kernel/allowed-calls.ts';
import { closeInherited } from '../kernel/descriptors.ts';
import { landlockVersion } from '../kernel/landlock.ts';
import type { MissingLayers } from '../kernel/layers.ts';
import { LockDown, limitResources } from '../kernel/lock-down.ts';
import { allowOnly, withdrawIoUring } from '../kernel/seccomp.ts';

/** From here on, this process opens nothing. Landlock is only asked for, so that `sm doctor` can tell of it. */
export function confine(): MissingLayers {
  const lockDown = new LockDown();
  lockDown.apply('landlock', landlockVersion);
  lockDown.apply('seccomp', withdrawIoUring);
  // Their handles look at their descriptors when they are first used.
  void [process.stdin, process.stdout, process.stderr];
  lockDown.apply('limits', (kernel) => {
    closeInherited(kernel);
    limitResources(kernel, 0);
  });
  lockDown.apply('seccomp', (kernel) => allowOnly(kernel, callsForIsolates(process.pid)));
  lockDown.finish(['seccomp', 'limits']);
  return lockDown.missing;
}
