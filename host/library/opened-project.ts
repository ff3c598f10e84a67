// A project as the library's callers see it.
import { statSync } from 'node:fs';
import { SmError } from '../errors.ts';
import { queueHook } from '../jobs/queue-hook.ts';
import { Project } from '../project/project.ts';
import { Scanner } from '../project/scanner.ts';
import type { OpenedProject, OpenOptions } from './types.ts';

export function open({ cwd, home, pluginDirs, dryRun, onLog }: OpenOptions): OpenedProject {
  if (cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new SmError('root-missing', `${cwd}: no such folder`);
  const project = new Project({ cwd, home, pluginDirs, dryRun, report: onLog, queueHook });
  const scanner = new Scanner(project);
  let queue: Promise<unknown> = Promise.resolve();
  let isClosed = false;

  /** Calls take turns, since two scans at once would each store over the other. */
  async function inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (isClosed) throw new SmError('closed', 'The project has been closed.');
    const turn = queue.then(work);
    queue = turn.catch(() => {});
    return turn;
  }

  return {
    plugins: () =>
      inTurn(async () =>
        (await project.plugins()).map(({ id, dir: path, manifest, status, statusReason }) =>
          // The host decides what is granted by its own copy of the manifest.
          ({ id, path, manifest: structuredClone(manifest), status, statusReason }),
        ),
      ),
    // The scanner keeps parts of a result for the next scan.
    scan: ({ changed } = {}) => inTurn(async () => structuredClone((await scanner.scan({ changed })).result)),
    async close() {
      isClosed = true;
      await queue;
      project.close();
    },
  };
}
