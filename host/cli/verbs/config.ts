import { valueAt } from '../../../sdk/internal/values.ts';
import { checkedKey, resetSetting, setSetting, settingsPath } from '../../config/edit.ts';
import { leaves } from '../../config/keys.ts';
import { styled } from '../print/terminal.ts';
import type { Register, Session } from '../shared/session.ts';

const LOCAL_HELP = 'use settings.local.json, which git ignores';

export const register: Register = (program, session) => {
  const config = program.command('config').description('read and change settings');
  const untimed = { timed: false };

  config
    .command('list')
    .description('show every setting in effect, and where it comes from')
    .action(session.action(() => list(session), untimed));

  config
    .command('get <key>')
    .description('print one value, such as that of scan.tokenize')
    .action(session.action((key: string) => show(session, key, false), untimed));

  config
    .command('show <key>')
    .description('print one value')
    .option('--source', 'also say where it comes from')
    .action(session.action((key: string, { source }: { source?: boolean }) => show(session, key, source), untimed));

  config
    .command('set <key> <value>')
    .description("write a value to the project's settings, or with -g to your own; lists and objects are JSON")
    .option('--local', LOCAL_HELP)
    .action(
      session.action((key: string, text: string, { local }: { local?: boolean }) => {
        const { layout } = session.open();
        const path = settingsPath(layout, local);
        const value = setSetting(layout, path, key, text);
        const file = layout.display(path);
        session.print({ key, value, file }, () => session.out.line(`${key} = ${JSON.stringify(value)} in ${file}`));
      }),
    );

  config
    .command('reset <key>')
    .description('remove a value, so that the layer below decides')
    .option('--local', LOCAL_HELP)
    .action(
      session.action((key: string, { local }: { local?: boolean }) => {
        const { layout } = session.open();
        const path = settingsPath(layout, local);
        const removed = resetSetting(layout, path, key);
        const file = layout.display(path);
        session.print({ key, removed, file }, () =>
          session.out.line(removed ? `Removed ${key} from ${file}.` : `${file} does not set ${key}.`),
        );
      }),
    );
};

function list(session: Session): void {
  const { settings, sourceOf } = session.open().config;
  if (session.json) session.out.json(settings);
  else
    session.out.table(
      leaves({ ...settings }).map(([key, value]) => [key, styled('dim', sourceOf(key)), JSON.stringify(value)]),
    );
}

function show(session: Session, key: string, withSource: boolean | undefined): void {
  const { settings, sourceOf } = session.open().config;
  const value = valueAt(settings, checkedKey(key)) ?? null;
  if (session.json) session.out.json(withSource ? { value, source: sourceOf(key) } : value);
  else
    session.out.line(
      typeof value === 'string' ? value : JSON.stringify(value),
      styled('dim', withSource ? `  (from ${sourceOf(key)})` : ''),
    );
}
