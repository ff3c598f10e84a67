import type { Issue } from '../../spec/index.ts';
import type { Project } from '../project/project.ts';
import { difference } from '../project/query/compare.ts';
import { type Watcher, watchProject } from '../project/watch/watcher.ts';
import type { HostEvent } from '../runtime/events.ts';
import { newId } from '../text/ids.ts';
import { latestIssues } from './scans.ts';

/** Scans now and after each change, and tells of it. Resolves after the first scan. */
export async function watchAndSend(project: Project, send: (event: HostEvent) => void): Promise<Watcher> {
  const watcherId = newId('r-watch');
  const tell = (type: string, data: HostEvent['data'], runId = watcherId) =>
    send({ type, timestamp: Date.now(), runId, jobId: null, data });
  let known = await latestIssues(project);
  let completed: HostEvent | undefined;

  const watcher = await watchProject(project, {
    // Clients read the API on `scan.completed`, so it waits until what the hooks did is stored too.
    onEvent(event) {
      if (event.type === 'scan.completed') completed = event;
      else send(event);
    },
    onScan({ result: { issues, stats } }) {
      const runId = completed?.runId;
      tell('scan.completed', { ...completed?.data, stats, issues: stats.issuesCount }, runId);
      const { added, removed } = difference(known, issues, identityOf);
      known = issues;
      for (const issue of removed) tell('issue.resolved', outlineOf(issue), runId);
      for (const issue of added) tell('issue.added', outlineOf(issue), runId);
    },
    onError({ message }) {
      project.report('error', message);
      tell('watcher.error', { message });
    },
  });
  tell('watcher.started', {});
  return watcher;
}

function identityOf({ ruleId, nodeIds, message }: Issue): string {
  return JSON.stringify([ruleId, nodeIds.toSorted(), message]);
}

function outlineOf({ ruleId, severity, nodeIds, message }: Issue): HostEvent['data'] {
  return { ruleId, severity, nodeIds, message };
}
