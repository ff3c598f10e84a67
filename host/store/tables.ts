// The tables as queries see them. Names are camelCase here and snake_case in the file.
import type { Generated } from 'kysely';

export interface JobRow {
  id: string;
  actionId: string;
  actionVersion: string;
  nodeId: string;
  contentHash: string;
  nonce: string;
  priority: number;
  status: 'queued' | 'running' | 'completed' | 'failed';
  failureReason: JobFailureReason | null;
  runner: 'cli' | 'skill' | 'in-process' | null;
  ttlSeconds: number;
  createdAt: number;
  claimedAt: number | null;
  finishedAt: number | null;
  expiresAt: number | null;
  submittedBy: string | null;
  taskJson: string;
}

export const JOB_FAILURE_REASONS = [
  'runner-error',
  'report-invalid',
  'timeout',
  'abandoned',
  'job-file-missing',
  'user-cancelled',
] as const;
export type JobFailureReason = (typeof JOB_FAILURE_REASONS)[number];

export interface ExecutionRow {
  id: string;
  extensionId: string;
  extensionVersion: string;
  nodeId: string;
  contentHash: string | null;
  bodyHash: string | null;
  status: 'completed' | 'failed' | 'cancelled';
  failureReason: JobFailureReason | null;
  error: string | null;
  exitCode: number | null;
  runner: JobRow['runner'];
  model: string | null;
  startedAt: number;
  finishedAt: number;
  durationMs: number | null;
  tokensIn: number | null;
  tokensOut: number | null;
  reportJson: string | null;
  jobId: string | null;
}

export interface CapabilityUse {
  pluginId: string;
  capability: string;
  /** An origin, a variable's name or a path; never a value. */
  subject: string;
  outcome: 'allowed' | 'refused' | 'audited';
  reason: string | null;
  count: number;
  lastAt: number;
}

export interface Tables {
  scanMeta: {
    id: number;
    scope: 'project' | 'global';
    rootsJson: string;
    providersJson: string;
    scannedAt: number;
    scannedByJson: string;
    statsJson: string;
    timingsJson: string;
  };
  scanNodes: {
    path: string;
    kind: string;
    provider: string;
    title: string | null;
    bodyHash: string;
    frontmatterHash: string;
    digest: string;
    nodeJson: string;
  };
  scanLinks: { sourcePath: string; position: number; targetPath: string; kind: string; linkJson: string };
  scanIssues: { position: number; ruleId: string; severity: string; message: string; issueJson: string };
  scanCache: { path: string; cacheKey: string; recordJson: string };
  nodeEnrichments: {
    nodeId: string;
    extractorId: string;
    bodyHash: string;
    valueJson: string;
    isProbabilistic: 0 | 1;
    enrichedAt: number;
  };
  stateJobs: JobRow;
  stateJobContents: { contentHash: string; content: string; createdAt: number };
  stateExecutions: ExecutionRow;
  stateSummaries: {
    nodeId: string;
    summarizerActionId: string;
    kind: string;
    summarizerVersion: string;
    bodyHashAtGeneration: string;
    generatedAt: number;
    summaryJson: string;
  };
  statePluginKvs: { pluginId: string; nodeId: string; key: string; valueJson: string; updatedAt: number };
  statePluginCalls: CapabilityUse;
  statePluginFailures: {
    id: Generated<number>;
    pluginId: string;
    pluginHash: string;
    failedAt: number;
    failureJson: string;
  };
  configPlugins: { pluginId: string; enabled: 0 | 1; updatedAt: number };
}
