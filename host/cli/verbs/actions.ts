import { findJobExtension, type JobExtension } from '../../jobs/task.ts';
import { enabledExtensions } from '../../runtime/plugin.ts';
import { printFields } from '../print/node.ts';
import { styled } from '../print/terminal.ts';
import type { Register } from '../shared/session.ts';

function manifestOf({ id, plugin, metadata }: JobExtension) {
  return { ...metadata, id, pluginId: plugin.id };
}

export const register: Register = (program, session) => {
  const actions = program.command('actions').description('see what can be run as a job');

  actions
    .command('list')
    .description('list the actions of enabled plugins')
    .action(
      session.action(async () => {
        const all = enabledExtensions(await session.open().plugins(), 'action');
        const rows = all.map(({ id, metadata }) => [
          id,
          metadata.mode,
          metadata.precondition?.kind?.join(', ') ?? 'any',
          styled('dim', metadata.description ?? ''),
        ]);
        session.print(all.map(manifestOf), () => session.out.table(rows, { header: ['action', 'mode', 'takes', ''] }));
      }),
    );

  actions
    .command('show <id>')
    .description("show an action's manifest")
    .action(
      session.action(async (id: string) => {
        const manifest = manifestOf(findJobExtension(await session.open().plugins(), id));
        session.print(manifest, () => printFields(session.out, manifest));
      }),
    );
};
