// The child process behind the testkit's sandbox helpers. It lives as long as the test that started it.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Channel, FaultError, type Message } from '../../../sdk/testkit/channel.ts';
import type { HostMethods, TestMethods } from '../../../sdk/testkit/protocol.ts';
import { SmError } from '../../errors.ts';
import { TrialProject } from './trial-project.ts';

const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'sm-testkit-')));
let trial: TrialProject | undefined;

/** The test has only the message to go by, so the fix joins it. */
async function withFix<T>(work: (opened: TrialProject) => T): Promise<Awaited<T>> {
  if (!trial) throw new Error('No plugin is loaded.');
  try {
    return await work(trial);
  } catch (error) {
    throw error instanceof SmError && error.fix ? new FaultError(`${error.message} ${error.fix}`) : error;
  }
}

const channel: Channel<TestMethods, HostMethods> = new Channel<TestMethods, HostMethods>(
  (message) => process.send?.(message, () => {}),
  {
    open(dir, setup) {
      trial?.close();
      trial = new TrialProject(scratch, dir, setup, channel);
      return withFix((opened) => opened.load());
    },
    write: (files) => withFix((opened) => opened.write(files)),
    scan: () => withFix((opened) => opened.scan()),
    format: (formatId) => withFix((opened) => opened.format(formatId)),
    runJob: (id, path, args) => withFix((opened) => opened.runJob(id, path, args)),
    emit: (type, data) => withFix((opened) => opened.emit(type, data)),
    entries: (options) => withFix((opened) => opened.entries(options)),
    query: (sql, params) => withFix((opened) => opened.query(sql, params)),
    scanInOrder: (order) => withFix((opened) => opened.scanInOrder(order)),
  },
);

process.on('message', (message: Message) => channel.receive(message));
for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, () => process.exit());
process.on('exit', () => {
  trial?.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});
// The test may have ended while this module was loading.
if (!process.connected) process.exit();
