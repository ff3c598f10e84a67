// Threat: a cloned database brings queued jobs, with prompts of a stranger's choosing. Only a job that bears the user's seal is run.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord } from '../../sdk/internal/values.ts';
import { SmError } from '../errors.ts';
import type { Project } from '../project/project.ts';
import { isMarkdown } from '../scan/classify.ts';
import type { Database } from '../store/database.ts';
import { loadJobContent } from '../store/jobs.ts';
import { loadNode } from '../store/scans.ts';
import type { JobRow } from '../store/tables.ts';
import { sha256 } from '../text/hash.ts';
import { readNode } from './node-text.ts';
import { createKey, newKey, readKey } from './seal-key.ts';
import { type Seal, taskOf } from './task.ts';

const keys = new WeakMap<Project, string>();

function existingKey(project: Project): string | undefined {
  const key = keys.get(project) ?? readKey(project.layout);
  if (key) keys.set(project, key);
  return key;
}

/** Throws if the key cannot be kept. */
export function lastingKey({ layout }: Project): string {
  return readKey(layout) ?? createKey(layout);
}

/** With a home that cannot be written, a key in memory still lets a command run the jobs that it submits. */
export function submittingKey(project: Project): string {
  let key = existingKey(project);
  try {
    key ??= createKey(project.layout);
  } catch (error) {
    if (!(error instanceof SmError) || error.code !== 'unwritable-file') throw error;
    project.report('warn', `${error.message}. A job that this command leaves queued will need \`sm job confirm\`.`);
    key = newKey();
  }
  keys.set(project, key);
  return key;
}

/** The job's `taskJson` with a seal in it. */
export function sealedTask(project: Project, key: string, job: JobRow, content: string | undefined): string {
  const sealed = { nodeId: job.nodeId, promptHash: sha256(content ?? '') };
  return JSON.stringify({ ...taskOf(job), seal: { ...sealed, mac: macOf(project, key, job, sealed) } });
}

/** True if the user submitted or confirmed this very job in this folder. One that has lost its prompt passes, to be failed for that. */
export function isSealed(
  project: Project,
  db: Database,
  job: JobRow,
  content = loadJobContent(db, job.contentHash),
): boolean {
  const { seal } = taskOf(job);
  const key = isRecord(seal) && existingKey(project);
  if (!seal || !key) return false;
  const digest = (mac: unknown) => Buffer.from(sha256(JSON.stringify([mac])));
  return (
    timingSafeEqual(digest(seal.mac), digest(macOf(project, key, job, seal))) &&
    (content === undefined || sha256(content) === seal.promptHash) &&
    (job.nodeId === seal.nodeId || wasRenamed(project, db, job, seal.nodeId))
  );
}

function macOf({ layout }: Project, key: string, job: JobRow, { nodeId, promptHash }: Omit<Seal, 'mac'>): string {
  const { seal: _seal, ...task } = taskOf(job);
  const { id, actionId, actionVersion, contentHash, nonce, ttlSeconds } = job;
  const facts = [layout.root, id, actionId, actionVersion, contentHash, nonce, ttlSeconds, task, nodeId, promptHash];
  return createHmac('sha256', key).update(JSON.stringify(facts)).digest('hex');
}

/** A job follows its node's renames. The files must bear that out, or a changed row could aim the job at any other file. */
function wasRenamed(project: Project, db: Database, job: JobRow, from: string): boolean {
  const { inSandbox, bodyHash } = taskOf(job);
  // Such a job reads no file: its text is in the sealed prompt.
  if (!inSandbox && !existsSync(join(project.layout.root, from))) return true;
  const node = loadNode(db, job.nodeId);
  try {
    return node !== undefined && isMarkdown(node.path) && readNode(project, node).bodyHash === bodyHash;
  } catch {
    return false;
  }
}
