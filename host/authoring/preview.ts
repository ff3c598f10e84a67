import type { ScanResult } from '../../spec/index.ts';
import { unmetPrecondition } from '../jobs/task.ts';
import type { Project } from '../project/project.ts';
import { tryFormatter } from '../project/query/format.ts';
import { Events, type HostEvent } from '../runtime/events.ts';
import { enabledExtensions, isProbabilistic, type Plugin } from '../runtime/plugin.ts';
import { PluginRun } from '../runtime/run.ts';
import { tryJob } from './try-job.ts';

/**
 * Runs what a dry scan leaves out: the plugin's hooks, on the scan's events, then its formatters and deterministic
 * actions. Returns their text by extension id.
 */
export async function previewPlugin(
  project: Project,
  plugin: Plugin,
  result: ScanResult,
  events: HostEvent[],
  nodePath: string | undefined,
): Promise<Record<string, string>> {
  const run = new PluginRun(project);
  const hooks = new Events([plugin], run, { mode: 'scan' });
  for (const { type, data } of events) await hooks.emit(type, data);
  const outputs: Record<string, string> = {};
  for (const formatter of enabledExtensions([plugin], 'formatter'))
    outputs[formatter.id] = (await tryFormatter(project, run, formatter, result)) ?? '';
  for (const action of enabledExtensions([plugin], 'action').filter((known) => !isProbabilistic(known))) {
    const node = result.nodes.find(
      (known) => (nodePath ?? known.path) === known.path && !unmetPrecondition(action, known),
    );
    if (!node) project.report('warn', `${action.id} does not take ${nodePath ?? 'any node here'}.`);
    const report = node && (await tryJob(project, run, action, { node }));
    if (report) outputs[`${action.id} on ${node.path}`] = JSON.stringify(report, null, 2);
  }
  return outputs;
}
