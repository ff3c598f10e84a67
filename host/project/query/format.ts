import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { notFound, SmError } from '../../errors.ts';
import { pathInRepository } from '../../files/git.ts';
import { type ExtensionOf, enabledExtensions } from '../../runtime/plugin.ts';
import { PluginRun } from '../../runtime/run.ts';
import { packGraph } from '../../scan/graph-pack.ts';
import type { Project } from '../project.ts';
import type { GraphSlice } from './filter.ts';
import { rulesBehind } from './rules.ts';

export async function findFormatter(project: Project, formatId: string): Promise<ExtensionOf<'formatter'>> {
  const formatters = enabledExtensions(await project.plugins(), 'formatter');
  const formatter = formatters.find(({ metadata }) => metadata.formatId === formatId);
  if (formatter) return formatter;
  const formats = formatters.map(({ metadata }) => metadata.formatId).sort();
  throw notFound(
    `No enabled plugin offers the format \`${formatId}\`.`,
    didYouMean(formatId, formats) ?? `The formats are: ${formats.join(', ') || 'none'}.`,
  );
}

export async function formatGraph(
  project: Project,
  formatter: ExtensionOf<'formatter'>,
  graph: GraphSlice,
): Promise<string> {
  const run = new PluginRun(project);
  const text = await tryFormatter(project, run, formatter, graph);
  await run.save();
  if (text !== undefined) return text;
  throw new SmError('plugin-failed', `The formatter ${formatter.id} failed.`, {
    fix: `Run \`sm plugins doctor ${formatter.plugin.id}\`.`,
  });
}

/** Undefined when it fails, and `run.failures` then says why. */
export async function tryFormatter(
  project: Project,
  run: PluginRun,
  formatter: ExtensionOf<'formatter'>,
  graph: GraphSlice,
): Promise<string | undefined> {
  const pack = packGraph(graph);
  run.nodeCount = graph.nodes.length;
  const input = {
    rules: rulesBehind(graph.issues, await project.plugins()),
    pathInRepository: pathInRepository(project.layout.root),
  };
  const outcome = await run.call(formatter, 'format', { input }, { pack });
  run.release(pack);
  if (outcome.ok && typeof outcome.value === 'string') return outcome.value;
  if (outcome.ok) run.rejectOutput(formatter, '`format` must return a string');
  return undefined;
}
