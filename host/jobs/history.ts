import { compareText } from '../../sdk/internal/values.ts';
import { type ExecutionRow, JOB_FAILURE_REASONS } from '../store/tables.ts';

export type Period = 'day' | 'week' | 'month';

/** The spec's `ExecutionRecord`. */
export function executionRecord(row: ExecutionRow) {
  const { nodeId, bodyHash: _bodyHash, error: _error, model: _model, reportJson: _report, ...record } = row;
  return { ...record, kind: 'action', nodeIds: nodeId ? [nodeId] : [], reportPath: null };
}

export interface StatsOptions {
  since?: number | undefined;
  until: number;
  period: Period;
  top: number;
}

const sum = (rows: ExecutionRow[], key: 'tokensIn' | 'tokensOut' | 'durationMs') =>
  rows.reduce((total, row) => total + (row[key] ?? 0), 0);
const usage = (rows: ExecutionRow[]) => ({
  executionsCount: rows.length,
  tokensIn: sum(rows, 'tokensIn'),
  tokensOut: sum(rows, 'tokensOut'),
});
const failures = (rows: ExecutionRow[]) => rows.filter(({ status }) => status === 'failed').length;
const groupsOf = (rows: ExecutionRow[], keyOf: (row: ExecutionRow) => string) =>
  [...Map.groupBy(rows, keyOf)].sort(([a], [b]) => compareText(a, b));

/** The spec's `HistoryStats`, without `elapsedMs`. `rows` are newest first. */
export function historyStats(rows: ExecutionRow[], { since, until, period, top }: StatsOptions) {
  return {
    schemaVersion: 1,
    range: { since: since === undefined ? null : new Date(since).toISOString(), until: new Date(until).toISOString() },
    totals: {
      ...usage(rows),
      completedCount: rows.filter(({ status }) => status === 'completed').length,
      failedCount: failures(rows),
      durationMsTotal: sum(rows, 'durationMs'),
    },
    tokensPerAction: groupsOf(rows, (row) => `${row.extensionId} ${row.extensionVersion}`)
      .map(([, group]) => ({
        actionId: group[0]?.extensionId ?? '',
        actionVersion: group[0]?.extensionVersion ?? '',
        ...usage(group),
        durationMsMean: Math.round(sum(group, 'durationMs') / group.length),
        durationMsMedian: median(group.map(({ durationMs }) => durationMs ?? 0)),
      }))
      .sort((a, b) => b.tokensIn + b.tokensOut - a.tokensIn - a.tokensOut),
    executionsPerPeriod: groupsOf(rows, (row) => startOf(period, row.startedAt)).map(([periodStart, group]) => ({
      periodStart,
      periodUnit: period,
      ...usage(group),
    })),
    topNodes: groupsOf(rows, (row) => row.nodeId)
      .flatMap(([nodePath, group]) =>
        nodePath ? { nodePath, executionsCount: group.length, lastExecutedAt: group[0]?.startedAt ?? 0 } : [],
      )
      .sort((a, b) => b.executionsCount - a.executionsCount || b.lastExecutedAt - a.lastExecutedAt)
      .slice(0, top),
    errorRates: {
      global: rows.length > 0 ? failures(rows) / rows.length : 0,
      perAction: groupsOf(rows, (row) => row.extensionId).map(([actionId, group]) => ({
        actionId,
        rate: failures(group) / group.length,
        executionsCount: group.length,
        failedCount: failures(group),
      })),
      perFailureReason: Object.fromEntries(
        JOB_FAILURE_REASONS.map((reason) => [reason, rows.filter((row) => row.failureReason === reason).length]),
      ),
    },
  };
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return Math.round(((sorted[(sorted.length - 1) >> 1] ?? 0) + (sorted[sorted.length >> 1] ?? 0)) / 2);
}

/** In UTC, with weeks from Monday. */
function startOf(period: Period, time: number): string {
  const date = new Date(time);
  date.setUTCHours(0, 0, 0, 0);
  if (period === 'week') date.setUTCDate(date.getUTCDate() - ((date.getUTCDay() + 6) % 7));
  if (period === 'month') date.setUTCDate(1);
  return date.toISOString();
}
