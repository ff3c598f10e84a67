// One job, for its author to look at. What goes wrong is left in `run.failures`.
import type { Runner } from '../../sdk/contexts.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import type { Node } from '../../spec/index.ts';
import { Performance } from '../jobs/perform.ts';
import { faultOfReport } from '../jobs/report.ts';
import { type Answer, readAnswer } from '../jobs/runner-answer.ts';
import { submitJob } from '../jobs/submit.ts';
import type { JobExtension } from '../jobs/task.ts';
import type { Project } from '../project/project.ts';
import type { PluginRun } from '../runtime/run.ts';
import { loadJobContent } from '../store/jobs.ts';

/** The job is prepared, performed and checked as a real one is, but `runner` is its only model. */
export async function tryJob(
  project: Project,
  run: PluginRun,
  extension: JobExtension,
  { node, args, runner }: { node?: Node | undefined; args?: Record<string, unknown>; runner?: Runner },
): Promise<Record<string, unknown> | undefined> {
  const { job } = await submitJob(project, extension, node ? [node] : [], { args, force: true });
  const prompt = loadJobContent(await project.storage.database(), job.contentHash) ?? '';
  const ask = async (_project: Project, asked: string): Promise<Answer> => {
    if (!runner) throw new Error('There is no model to ask.');
    const { text, data } = await runner.run({ prompt: asked });
    const answer = readAnswer(text);
    return { ...answer, data: data ?? answer.data };
  };
  const claimed = { ...job, expiresAt: Date.now() + job.ttlSeconds * 1000 };
  const result = await new Performance(project, run, claimed, new AbortController().signal, ask).perform(
    extension,
    prompt,
  );
  const fault = 'report' in result ? await faultOfReport(result.report, extension, run) : result.message;
  if (fault === undefined) return 'report' in result && isRecord(result.report) ? result.report : {};
  if (!run.failures.some((failure) => failure.extension === extension.id))
    run.rejectOutput(
      extension,
      'report' in result ? `its report does not match its schema: ${fault}` : fault,
      node?.path,
    );
  return undefined;
}
