import type { Node } from '../../../spec/index.ts';
import { EXIT, SmError } from '../../errors.ts';
import { submitJob } from '../../jobs/submit.ts';
import { type JobExtension, unmetPrecondition } from '../../jobs/task.ts';
import { scannedDatabase, storedNode } from '../../project/query/stored.ts';
import { enabledExtensions, isProbabilistic } from '../../runtime/plugin.ts';
import { loadEnrichments } from '../../store/enrichments.ts';
import { plural } from '../print/issues.ts';
import { runJobs } from '../shared/run-jobs.ts';
import { runScan } from '../shared/run-scan.ts';
import type { Register, Session } from '../shared/session.ts';

export const register: Register = (program, session) => {
  program
    .command('refresh [path]')
    .description('run the extractors on a node again, those that call a model included')
    .option('--stale', "redo every model's enrichment whose node has changed since")
    .action(
      session.action((path: string | undefined, { stale }: { stale?: boolean }) => refresh(session, path, stale)),
    );
};

async function refresh(session: Session, path: string | undefined, stale: boolean | undefined): Promise<number> {
  if ((path === undefined) !== Boolean(stale)) throw new SmError('usage', 'Name one node to refresh, or pass --stale.');
  const project = session.open();
  const outdated = loadEnrichments(await scannedDatabase(project)).filter((enrichment) => enrichment.stale);
  const paths =
    path === undefined ? [...new Set(outdated.map(({ nodeId }) => nodeId))] : [(await storedNode(project, path)).path];
  const scanned = paths.length > 0 ? await runScan(session, project, { nodes: paths }) : undefined;

  const isDue = (extractor: JobExtension, node: Node) =>
    !unmetPrecondition(extractor, node) &&
    (!stale || outdated.some(({ nodeId, extractorId }) => nodeId === node.path && extractorId === extractor.id));
  const extractors = enabledExtensions(await project.plugins(), 'extractor').filter(isProbabilistic);
  const ids: string[] = [];
  for (const node of scanned?.result.nodes.filter((candidate) => paths.includes(candidate.path)) ?? []) {
    for (const extractor of extractors.filter((candidate) => isDue(candidate, node)))
      ids.push((await submitJob(project, extractor, [node])).job.id);
  }
  const jobsFailed = ids.length > 0 && (await runJobs(session, project, { filter: { ids } })).exitCode !== EXIT.ok;
  session.print({ nodes: paths, jobs: ids }, () => {
    if (paths.length === 0) session.out.line('Nothing to do: no enrichment is stale.');
    else
      session.out.line(
        `Scanned ${plural(paths.length, 'node')} again${ids.length > 0 ? `, and queued ${plural(ids.length, 'job')} for a model` : ''}.`,
      );
  });
  return jobsFailed ? EXIT.error : EXIT.ok;
}
