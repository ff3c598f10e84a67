import { Option } from 'commander';
import { EXIT, SmError } from '../../../errors.ts';
import { styled } from '../../print/terminal.ts';
import type { Register, Session } from '../../shared/session.ts';
import { ownSuites, runSuite } from './runner.ts';

interface Flags {
  scope: string;
  suite?: string;
}

export const register: Register = (program, session) => {
  program
    .command('conformance')
    .description('check this sm against the spec')
    .command('run')
    .description('run the conformance cases; exits 1 if one fails')
    .option('--scope <scope>', 'spec, provider:<id> or all', 'all')
    .addOption(
      new Option('--suite <folder>', "run a folder with cases/ and fixtures/, such as the spec's own").conflicts(
        'scope',
      ),
    )
    .action(session.action((flags: Flags) => run(session, flags)));
};

function run(session: Session, { scope, suite }: Flags): number {
  const own = ownSuites();
  const suites =
    suite === undefined ? [...own].filter(([name]) => scope === 'all' || name === scope) : [[suite, suite] as const];
  if (suites.length === 0)
    throw new SmError('usage', `There is no scope \`${scope}\`.`, {
      fix: `The scopes are ${[...own.keys(), 'all'].join(', ')}.`,
    });
  const cases = suites.flatMap(([name, folder]) => runSuite(folder).map((result) => ({ scope: name, ...result })));
  const failed = cases.filter(({ passed }) => !passed).length;
  session.print({ ok: failed === 0, cases }, () => {
    session.out.table(
      cases.map((result) => [
        result.passed ? styled('green', 'ok') : styled('red', 'FAIL'),
        result.scope,
        result.id,
        result.failures.join('; '),
      ]),
    );
    session.out.line(
      `${cases.length - failed} of ${cases.length} ${cases.length === 1 ? 'case holds' : 'cases hold'}.`,
    );
  });
  return failed === 0 ? EXIT.ok : EXIT.issues;
}
