import { Option } from 'commander';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { compareText } from '../../../sdk/internal/values.ts';
import type { Node } from '../../../spec/index.ts';
import { SmError } from '../../errors.ts';
import { fileDetail } from '../../project/query/file-detail.ts';
import { filterNodes, parseQuery, sliceGraph } from '../../project/query/filter.ts';
import { findFormatter, formatGraph } from '../../project/query/format.ts';
import { nodeDetail } from '../../project/query/node-detail.ts';
import { scannedDatabase, storedNode, storedScan, toNodePath } from '../../project/query/stored.ts';
import { loadIssues, loadNodes } from '../../store/scans.ts';
import { printNode } from '../print/node.ts';
import { printFile } from '../print/reach.ts';
import { commaList, wholeNumber } from '../shared/arguments.ts';
import type { Register, Session } from '../shared/session.ts';

interface ListFlags {
  kind?: string[];
  issue?: boolean;
  sortBy: string;
  limit?: number;
}

const largestFirst = (size: (node: Node) => number) => (a: Node, b: Node) => size(b) - size(a);

/** Named as the spec's columns are, with shorter forms beside them. */
const ORDERS: Record<string, (a: Node, b: Node) => number> = {
  path: () => 0,
  kind: (a, b) => compareText(a.kind, b.kind),
  ...Object.fromEntries(
    (
      [
        ['bytes', 'bytes_total', (node) => node.bytes.total],
        ['tokens', 'tokens_total', (node) => node.tokens?.total ?? 0],
        ['links-out', 'links_out_count', (node) => node.linksOutCount],
        ['links-in', 'links_in_count', (node) => node.linksInCount],
        ['external-refs', 'external_refs_count', (node) => node.externalRefsCount],
      ] satisfies [string, string, (node: Node) => number][]
    ).flatMap(([short, column, size]) => [short, column].map((name) => [name, largestFirst(size)])),
  ),
};

export const register: Register = (program, session) => {
  program
    .command('list')
    .description('list the nodes of the last scan')
    .option('--kind <kinds>', 'only these kinds, with commas between', commaList)
    .option('--issue', 'only nodes that have an issue')
    .addOption(
      new Option('--sort-by <column>', 'numbers go largest first').choices(Object.keys(ORDERS)).default('path'),
    )
    .option('--limit <n>', 'at most this many', wholeNumber(1))
    .action(session.action((flags: ListFlags) => list(session, flags)));

  program
    .command('show <path>')
    .description('show a node or a linked file: its links, issues, what it pulls in and what needs it')
    .action(
      session.action(async (path: string) => {
        const project = session.open();
        const db = await scannedDatabase(project);
        const file = fileDetail(db, toNodePath(project, path), project.layout.root);
        if (file) return session.print(file, () => printFile(session.out, file));
        const detail = nodeDetail(db, await storedNode(project, path), project.layout.root);
        session.print(detail, () => printNode(session.out, detail));
      }),
    );

  program
    .command('graph')
    .description('print the whole graph')
    .option('--format <format>', "ascii (the default), mermaid, dot, json, md or a plugin's format")
    .action(
      session.action(({ format }: { format?: string }) => draw(session, format ?? (session.json ? 'json' : 'ascii'))),
    );

  program
    .command('export [query...]')
    .description('print the part of the graph that matches, such as `kind=skill has=issues path=plugins/**`')
    .option('--format <format>', 'json, md, mermaid or any other format', 'json')
    .action(
      session.action((terms: string[], { format }: { format: string }) => draw(session, format, terms.join(' '))),
    );
};

async function list(session: Session, flags: ListFlags): Promise<void> {
  const db = await scannedDatabase(session.open());
  const [all, issues] = db.snapshot(() => [loadNodes(db), loadIssues(db)] as const);
  pointOutSlips(session, flags.kind, all);
  const nodes = filterNodes(all, issues, { kinds: flags.kind, hasIssues: flags.issue })
    .sort(ORDERS[flags.sortBy])
    .slice(0, flags.limit);
  session.print(nodes, () => {
    if (nodes.length === 0) return session.out.line('No nodes match.');
    const issuesByPath = Map.groupBy(
      issues.flatMap(({ nodeIds }) => nodeIds),
      (path) => path,
    );
    const rows = nodes.map((node) => [
      node.kind,
      node.tokens?.total ?? '-',
      node.linksOutCount,
      node.linksInCount,
      issuesByPath.get(node.path)?.length ?? 0,
      node.path,
    ]);
    session.out.table(rows, { header: ['kind', 'tokens', 'out', 'in', 'issues', 'path'] });
  });
}

async function draw(session: Session, format: string, query = ''): Promise<void> {
  const filter = parseQuery(query);
  const project = session.open();
  const graph = await storedScan(project);
  pointOutSlips(session, filter.kinds, graph.nodes);
  const formatter = await findFormatter(project, format);
  const isFiltered = Object.keys(filter).length > 0;
  if (isFiltered && formatter.metadata.supportsFilter === false)
    throw new SmError('usage', `The format \`${format}\` takes no query.`);
  session.out.text(await formatGraph(project, formatter, isFiltered ? sliceGraph(graph, filter) : graph));
}

function pointOutSlips({ out }: Session, kinds: string[] | undefined, nodes: Node[]): void {
  const present = new Set(nodes.map(({ kind }) => kind));
  for (const kind of kinds ?? []) {
    const suggestion = !present.has(kind) && didYouMean(kind, present);
    if (suggestion) out.report('warn', `No node has the kind \`${kind}\`. ${suggestion}`);
  }
}
