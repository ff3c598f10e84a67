// The first moments of an SQL process on Linux. Landlock binds only the calling thread, and Node has started others
// by now, so the process restricts itself and then starts over: every thread of the new Node is born inside.
import { readFileSync } from 'node:fs';
import { closeInherited } from '../kernel/descriptors.ts';
import { ACCESS, openForNextProgram, restrictFiles } from '../kernel/landlock.ts';
import { LockDown } from '../kernel/lock-down.ts';
import { withdrawIoUring } from '../kernel/seccomp.ts';
import { OWN_STATUS } from '../resident.ts';
import { journalOf, OWN_MAPS, type SqlArguments } from './protocol.ts';

const [json = '', ...options] = process.argv.slice(2);
const given: SqlArguments = JSON.parse(json);

/** Node and the libraries that it has loaded, which it must load again. */
function programFiles(): string[] {
  return readFileSync(OWN_MAPS, 'utf8').match(/(?<=^\S+ r-xp \S+ \S+ \d+ +)\/.*$/gm) ?? [];
}

const lockDown = new LockDown();
let status: number | undefined;
lockDown.apply('seccomp', withdrawIoUring);
lockDown.apply('limits', closeInherited);
lockDown.apply('landlock', (kernel) => {
  const grant = (paths: string[], access: number) => paths.map((path) => [path, access] as const);
  status = openForNextProgram(kernel, OWN_STATUS);
  restrictFiles(
    kernel,
    new Map([
      ...grant(programFiles(), ACCESS.read | ACCESS.execute),
      ...grant([given.script, '/etc/ld.so.cache', '/dev/null', '/dev/urandom'], ACCESS.read),
      ...grant([given.file, journalOf(given.file)], ACCESS.read | ACCESS.write | ACCESS.truncate),
    ]),
  );
});

const next: SqlArguments = { ...given, status, missing: lockDown.missing };
// OpenSSL would end the process over a configuration file that it may not read.
const words = [process.execPath, '--openssl-config=/dev/null', ...given.flags, given.script, JSON.stringify(next)];
process.execve?.(process.execPath, [...words, ...options], process.env);
