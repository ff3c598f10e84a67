import { isDeeperThan, isRecord } from '../../sdk/internal/values.ts';
import { isReport } from '../../spec/generated/report.js';
import { describeSchemaErrors } from '../../spec/validator.ts';
import { isProbabilistic } from '../runtime/plugin.ts';
import type { PluginRun } from '../runtime/run.ts';
import { REPORT_SCHEMA } from '../sandbox/guest-protocol.ts';
import { readSchemaErrors } from '../scan/classify.ts';
import type { Database } from '../store/database.ts';
import { saveEnrichments } from '../store/enrichments.ts';
import { loadNode } from '../store/scans.ts';
import { saveNodeSummary } from '../store/summaries.ts';
import type { ExecutionRow } from '../store/tables.ts';
import type { JobExtension, Task } from './task.ts';

/** What is wrong with an action's report, if anything. Its schema is the plugin's, so it is applied in the sandbox. */
export async function faultOfReport(
  report: unknown,
  extension: JobExtension,
  run: PluginRun,
): Promise<string | undefined> {
  if (extension.metadata.kind !== 'action') return undefined;
  if (!isRecord(report) || isDeeperThan(report, 100)) return 'the report is not a JSON object';
  // Whatever its schema says, a model's report must say how safe the input looked.
  const common = isProbabilistic(extension) && !isReport(report) ? (isReport.errors ?? []) : [];
  const outcome = await run.call(extension, 'validate', { input: { schema: REPORT_SCHEMA, value: report } });
  if (!outcome.ok) return `its schema could not be applied: ${outcome.message}`;
  return describeSchemaErrors([...common, ...readSchemaErrors(outcome.value)]) || undefined;
}

/** Keeps a summary or an enrichment with its node, tied to the body that it was made from. */
export function keepWithNode(db: Database, task: Task, execution: ExecutionRow, report: unknown): void {
  const { nodeId, extensionId, extensionVersion, bodyHash, finishedAt } = execution;
  if (!isRecord(report) || !bodyHash) return;
  if (task.kind === 'extractor' && isRecord(report.enrichment)) {
    saveEnrichments(db, [{ nodeId, extractorId: extensionId, bodyHash, value: report.enrichment }], 1);
  }
  if (task.kind === 'action' && typeof (report.whatItDoes ?? report.whatItCovers) === 'string') {
    saveNodeSummary(db, {
      nodeId,
      summarizerActionId: extensionId,
      kind: loadNode(db, nodeId)?.kind ?? '',
      summarizerVersion: extensionVersion,
      bodyHashAtGeneration: bodyHash,
      generatedAt: finishedAt,
      summaryJson: JSON.stringify(report),
    });
  }
}
