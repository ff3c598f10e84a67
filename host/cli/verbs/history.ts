import { InvalidArgumentError, Option } from 'commander';
import type { Severity } from '../../../spec/index.ts';
import { executionRecord, historyStats, type Period } from '../../jobs/history.ts';
import { FINDING_KINDS, type Finding, LOW_CONFIDENCE, loadFindings } from '../../project/query/findings.ts';
import { toNodePath } from '../../project/query/stored.ts';
import { loadExecutions } from '../../store/executions.ts';
import type { ExecutionRow } from '../../store/tables.ts';
import { formatTime, plural } from '../print/issues.ts';
import { heading, printFindings } from '../print/node.ts';
import { commaList, dateTime, listOf, wholeNumber } from '../shared/arguments.ts';
import type { Register } from '../shared/session.ts';
import { formatDuration, type Session } from '../shared/session.ts';
import { outcomeText } from './job/manage.ts';
import { openQueue } from './job/open-queue.ts';

interface HistoryFlags {
  node?: string;
  action?: string;
  status?: ExecutionRow['status'][];
  since?: number;
  until?: number;
}

interface FindingsFlags {
  kind?: Finding['kind'][];
  security?: boolean;
  severity?: Severity[];
  category?: string[];
  node?: string;
  since?: number;
  threshold?: number;
}

export const register: Register = (program, session) => {
  const history = program
    .command('history')
    .description('list the jobs that have ended, newest first')
    .option('-n, --node <path>', 'only those on this node')
    .option('--action <id>', 'only those of this action')
    .option('--status <statuses>', 'completed, failed or cancelled', listOf(['completed', 'failed', 'cancelled']))
    .option('--since <date>', 'started at or after this', dateTime)
    .option('--until <date>', 'started before this', dateTime)
    .action(session.action((flags: HistoryFlags) => list(session, flags)));

  history
    .command('stats')
    .description('add up tokens, time and failures; takes the options of `history` too')
    .addOption(
      new Option('--period <unit>', 'the size of each bucket').choices(['day', 'week', 'month']).default('month'),
    )
    .option('--top <n>', 'how many nodes to name', wholeNumber(0), 10)
    .action(
      session.action((flags: { period: Period; top: number }) => stats(session, { ...history.opts(), ...flags })),
    );

  program
    .command('findings')
    .description('list what security scanners and models have found')
    .option('--kind <kinds>', FINDING_KINDS.join(', '), listOf(FINDING_KINDS))
    .option('--security', 'the same as --kind security')
    .option('--severity <severities>', 'error, warn or info', listOf(['error', 'warn', 'info']))
    .option('--category <categories>', "a scanner's categories, such as credential-leak", commaList)
    .option('-n, --node <path>', "only this node's")
    .option('--since <date>', 'only from jobs that ended at or after this', dateTime)
    .option('--threshold <n>', `the confidence below which a report is listed (default: ${LOW_CONFIDENCE})`, fraction)
    .action(session.action((flags: FindingsFlags) => findings(session, flags)));
};

function fraction(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 1.');
}

async function matching(
  session: Session,
  { node, action, status, since, until }: HistoryFlags,
): Promise<ExecutionRow[]> {
  const { db, project } = await openQueue(session);
  return loadExecutions(db, {
    nodeId: node && toNodePath(project, node),
    actionId: action,
    statuses: status,
    since,
    until,
  });
}

async function list(session: Session, flags: HistoryFlags): Promise<void> {
  const rows = await matching(session, flags);
  session.print(rows.map(executionRecord), () => {
    if (rows.length === 0) return session.out.line('No jobs have ended.');
    const cells = rows.map((row) => [
      formatTime(row.startedAt),
      row.jobId ?? '',
      outcomeText(row),
      row.extensionId,
      formatDuration(row.durationMs ?? 0),
      (row.tokensIn ?? 0) + (row.tokensOut ?? 0),
      row.nodeId,
    ]);
    session.out.table(cells, { header: ['started', 'job', 'status', 'action', 'took', 'tokens', 'node'] });
  });
}

async function stats(session: Session, flags: HistoryFlags & { period: Period; top: number }): Promise<void> {
  const { out } = session;
  const report = historyStats(await matching(session, flags), { ...flags, until: flags.until ?? Date.now() });
  session.print(report, () => {
    const { executionsCount, completedCount, failedCount, tokensIn, tokensOut, durationMsTotal } = report.totals;
    const cancelled = executionsCount - completedCount - failedCount;
    out.line(
      `${plural(executionsCount, 'job')}: ${completedCount} completed, ${failedCount} failed${cancelled > 0 ? `, ${cancelled} cancelled` : ''}; ${tokensIn} tokens in, ${tokensOut} out; ${formatDuration(durationMsTotal)}`,
    );
    if (executionsCount === 0) return;
    const table = (title: string, rows: (string | number)[][], ...columns: string[]) => {
      heading(out, title);
      out.table(rows, { indent: '  ', header: ['', 'jobs', ...columns] });
    };
    table(
      'By action',
      report.tokensPerAction.map((row) => [
        `${row.actionId} ${row.actionVersion}`,
        row.executionsCount,
        row.tokensIn,
        row.tokensOut,
      ]),
      'tokens in',
      'tokens out',
    );
    table(
      `By ${flags.period}`,
      report.executionsPerPeriod.map((row) => [
        row.periodStart.slice(0, 10),
        row.executionsCount,
        row.tokensIn,
        row.tokensOut,
      ]),
      'tokens in',
      'tokens out',
    );
    table(
      'Top nodes',
      report.topNodes.map((row) => [row.nodePath, row.executionsCount]),
    );
  });
}

async function findings(session: Session, flags: FindingsFlags): Promise<void> {
  const { db, project } = await openQueue(session);
  const kinds = flags.security ? ['security'] : flags.kind;
  const allows = (allowed: unknown[] | undefined, value: unknown) => allowed?.includes(value) ?? true;
  const found = loadFindings(db, {
    nodeId: flags.node && toNodePath(project, flags.node),
    threshold: flags.threshold,
  }).filter(
    ({ kind, severity, finding, lastRanAt }) =>
      allows(kinds, kind) &&
      allows(flags.severity, severity) &&
      allows(flags.category, finding?.category) &&
      lastRanAt >= (flags.since ?? 0),
  );
  session.print(found, () =>
    found.length > 0
      ? printFindings(session.out, found)
      : session.out.line('No findings. `sm job submit security-scan --all --run` looks for some.'),
  );
}
