import { checkHealth } from '../../doctor/project-health.ts';
import { EXIT } from '../../errors.ts';
import { styled } from '../print/terminal.ts';
import type { Register } from '../shared/session.ts';

const STYLES = { ok: 'green', warn: 'yellow', error: 'red' } as const;

export const register: Register = (program, session) => {
  program
    .command('doctor')
    .description('check the database, the plugins, the sandbox and the runner; exits 1 on a warning and 2 on an error')
    .action(
      session.action(async () => {
        const checks = await checkHealth(session.open());
        const has = (wanted: string) => checks.some(({ status }) => status === wanted);
        const rows = checks.map(({ id, status, message }) => [styled(STYLES[status], status), id, message]);
        session.print({ ok: !has('warn') && !has('error'), checks }, () => session.out.table(rows));
        return has('error') ? EXIT.error : has('warn') ? EXIT.issues : EXIT.ok;
      }),
    );
};
