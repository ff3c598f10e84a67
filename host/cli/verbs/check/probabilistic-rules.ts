import type { Issue } from '../../../../spec/index.ts';
import { submitJob } from '../../../jobs/submit.ts';
import type { Project } from '../../../project/project.ts';
import { enabledExtensions, isProbabilistic } from '../../../runtime/plugin.ts';
import { runJobs } from '../../shared/run-jobs.ts';
import type { Session } from '../../shared/session.ts';

/** Queues each rule that calls a model and, unless `onlyQueue`, runs them. `names` are those of `--rules`. */
export async function dispatchRules(
  session: Session,
  project: Project,
  names: string[] | undefined,
  onlyQueue: boolean | undefined,
): Promise<{ issues: Issue[]; isComplete: boolean }> {
  const rules = enabledExtensions(await project.plugins(), 'rule').filter((rule) => {
    const ids = [rule.metadata.id, ...(rule.metadata.emitsRuleIds ?? [])];
    return (
      isProbabilistic(rule) && (names?.some((name) => ids.includes(name.replace(`${rule.plugin.id}/`, ''))) ?? true)
    );
  });
  const ids: string[] = [];
  for (const rule of rules) ids.push((await submitJob(project, rule, [])).job.id);
  if (rules.length === 0) session.out.status('No enabled rule calls a model.');
  if (onlyQueue)
    for (const [index, id] of ids.entries())
      session.out.tell(`Queued ${id} for ${rules[index]?.id}; after \`sm job run\`, see \`sm findings\`.`);
  if (onlyQueue || ids.length === 0) return { issues: [], isComplete: true };
  const { executions } = await runJobs(session, project, { filter: { ids } });
  const reports = executions.flatMap(({ reportJson }): { issues: Issue[] }[] =>
    reportJson ? [JSON.parse(reportJson)] : [],
  );
  return { issues: reports.flatMap(({ issues }) => issues), isComplete: reports.length === ids.length };
}
