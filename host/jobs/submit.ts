import { randomBytes } from 'node:crypto';
import { valueAt } from '../../sdk/internal/values.ts';
import type { Node } from '../../spec/index.ts';
import type { Settings } from '../config/defaults.ts';
import type { Project } from '../project/project.ts';
import type { HostEvent } from '../runtime/events.ts';
import { isProbabilistic } from '../runtime/plugin.ts';
import { insertJob, loadActiveDuplicates, replaceTask } from '../store/jobs.ts';
import { loadStoredNodes } from '../store/scans.ts';
import type { JobRow } from '../store/tables.ts';
import { sha256 } from '../text/hash.ts';
import { readNode } from './node-text.ts';
import { instructionsFor, readPreamble, renderPrompt } from './prompt.ts';
import { isSealed, sealedTask, submittingKey } from './seal.ts';
import type { JobExtension, Task } from './task.ts';

export interface SubmitOptions {
  /** Queue it even if the same job is waiting or running. */
  force?: boolean | undefined;
  ttl?: number | undefined;
  priority?: number | undefined;
  args?: Record<string, unknown> | undefined;
  event?: HostEvent | undefined;
}

export interface Submission {
  /** The new job, or the one that it would have repeated. */
  job: JobRow;
  isDuplicate: boolean;
}

/** One job about `nodes`: one for most, several for a batch, and none for a rule or a hook. */
export async function submitJob(
  project: Project,
  extension: JobExtension,
  nodes: Node[],
  options: SubmitOptions = {},
): Promise<Submission> {
  const db = await project.storage.database();
  const { id: actionId, metadata, promptTemplate, methods } = extension;
  const { args, event } = options;
  const files = nodes.map((node) => ({ path: node.path, ...readNode(project, node) }));
  const instructions = instructionsFor(extension, promptTemplate === undefined ? '' : readPreamble(project));
  // The stored prompt names its files, so two files with one content must not share it.
  const occasion = [
    files.map(({ path }) => path),
    args,
    event && [event.type, event.jobId, event.data.extractorId, event.data.ruleId],
  ];
  const templateHash = sha256(instructions + JSON.stringify(occasion));
  const subjects = metadata.kind === 'rule' ? loadStoredNodes(db) : files;
  const contentHash = sha256(
    actionId +
      metadata.version +
      subjects.map(({ bodyHash, frontmatterHash }) => bodyHash + frontmatterHash).join('') +
      templateHash,
  );
  const [only] = files.length === 1 ? files : [];
  const inSandbox = promptTemplate === undefined || methods.includes('run');
  const task: Task = {
    kind: metadata.kind,
    inSandbox,
    needsRunner: isProbabilistic(extension),
    bodyHash: only?.bodyHash,
    args,
    event,
  };
  const { jobs } = project.config.settings;
  const fields: Omit<JobRow, 'id'> = {
    actionId,
    actionVersion: metadata.version,
    nodeId: only?.path ?? '',
    contentHash,
    nonce: randomBytes(16).toString('hex'),
    priority:
      options.priority ??
      perAction(jobs.perActionPriority, extension) ??
      (metadata.kind === 'action' ? metadata.defaultPriority : 0) ??
      0,
    status: 'queued',
    failureReason: null,
    runner: null,
    ttlSeconds: options.ttl ?? perAction(jobs.perActionTtl, extension) ?? computedTtl(jobs, extension),
    createdAt: Date.now(),
    claimedAt: null,
    finishedAt: null,
    expiresAt: null,
    submittedBy: event ? `hook:${event.type}` : null,
    taskJson: JSON.stringify(task),
  };
  const key = submittingKey(project);
  return db.transaction(() => {
    // A stranger's job neither blocks the user's nor stands in for it.
    const duplicate = options.force
      ? undefined
      : loadActiveDuplicates(db, fields).find((other) => isSealed(project, db, other));
    if (duplicate) return { job: duplicate, isDuplicate: true };
    const content = promptTemplate === undefined ? instructions : renderPrompt(instructions, files);
    const job = insertJob(db, fields, content);
    const taskJson = sealedTask(project, key, job, content);
    replaceTask(db, job, taskJson);
    return { job: { ...job, taskJson }, isDuplicate: false };
  });
}

function perAction(values: Record<string, number | undefined>, { id, metadata }: JobExtension): number | undefined {
  return (valueAt(values, [id]) ?? valueAt(values, [metadata.id])) as number | undefined;
}

function computedTtl(
  { ttlSeconds, graceMultiplier, minimumTtlSeconds }: Settings['jobs'],
  { metadata }: JobExtension,
): number {
  const expected = (metadata.kind === 'action' && metadata.expectedDurationSeconds) || ttlSeconds;
  return Math.ceil(Math.max(expected * graceMultiplier, minimumTtlSeconds));
}
