// What one plugin makes of a project when the files come in a given order.
import type { Findings, HostMethods } from '../../../sdk/testkit/protocol.ts';
import type { ScanResult } from '../../../spec/index.ts';
import type { Project } from '../../project/project.ts';
import { Scanner } from '../../project/scanner.ts';
import type { Plugin } from '../../runtime/plugin.ts';
import type { PluginRun } from '../../runtime/run.ts';
import { scan } from '../../scan/pipeline.ts';
import type { FileRecord } from '../../scan/record.ts';

export type Order = Parameters<HostMethods['scanInOrder']>[0];

const ORDERS: Record<Order, <T>(items: T[]) => T[]> = {
  sorted: (items) => items,
  reversed: (items) => items.toReversed(),
  interleaved: (items) => [1, 0].flatMap((parity) => items.filter((_item, index) => index % 2 === parity)),
};

export async function scanInOrder(
  project: Project,
  plugin: Plugin,
  order: Order,
): Promise<{ findings: Findings; run: PluginRun }> {
  const { request, ports } = await new Scanner(project).prepare({ fresh: true });
  const { files, store } = ports;
  const walk = files.walk.bind(files);
  files.walk = (roots, suffixes) => {
    const listing = walk(roots, suffixes);
    if (listing.files.length < 2) throw new Error('There is no other order unless `files` has two that are scanned.');
    return { ...listing, files: ORDERS[order](listing.files) };
  };
  const findings: Findings = [];
  ports.store = (graph, records, complete) => {
    for (const record of records.values()) findings.push(...findingsInFile(record, plugin));
    return store(graph, records, complete);
  };
  const result = await scan(request, ports);
  return { findings: [...findings, ...findingsInGraph(result, plugin)], run: ports.run };
}

/** Links are taken as they were emitted, so that the host's own choice between equal names does not count. */
function findingsInFile({ path, facts, extractions }: FileRecord, plugin: Plugin): Findings {
  return plugin.extensions.flatMap(({ id, metadata }) => {
    if (metadata.kind === 'provider' && facts) {
      const names = facts.names.filter(({ provider }) => provider === metadata.id || provider === id);
      const kinds = facts.node.provider === metadata.id ? [`${path}: kind ${facts.node.kind}`] : [];
      return [...kinds, ...names.map(({ name, scope }) => `${path}: name ${JSON.stringify({ name, scope })}`)];
    }
    const { links = [], urls = [], enrichment } = extractions[id] ?? {};
    return [
      ...[...links, ...urls].map((link) => `${path}: link ${JSON.stringify(link)}`),
      ...(enrichment ? [`${path}: enrichment ${JSON.stringify(enrichment)}`] : []),
    ];
  });
}

function findingsInGraph({ issues, links }: ScanResult, plugin: Plugin): Findings {
  return issues
    .filter(({ data }) => data?.plugin === plugin.id)
    .map(({ linkIndices, ...issue }) => {
      const about = linkIndices?.map((index) => links[index]);
      return `${issue.nodeIds[0]}: issue ${JSON.stringify({ ...issue, links: about })}`;
    });
}
