import type { Issue, ScanResult } from '../../spec/index.ts';
import { type ExtensionKind, enabledExtensions, isFileRule, isProbabilistic } from '../plugins/plugin.ts';
import { Analysis } from './analyse.ts';
import { evaluate } from './evaluate.ts';
import type { FileRule } from './file-rules/setup.ts';
import { ambiguityIssues, failureIssue } from './host-issues.ts';
import type { ScanPorts, ScanRequest } from './ports.ts';
import { isNodeRecord } from './record.ts';
import { resolve } from './resolve/graph.ts';
import { applyRuleSettings, sortIssues } from './rule-settings.ts';

/** walk → read → parse once → classify → extract → check each file → resolve → evaluate → store */
export async function scan(request: ScanRequest, ports: ScanPorts): Promise<ScanResult> {
  const scannedAt = Date.now();
  const { events, run } = ports;
  const rules = deterministic(ports, 'rule');
  const { graph, records, listing, extractors, fileIssues } = await buildGraph(
    request,
    ports,
    rules.filter(isFileRule),
  );
  for (const { id } of extractors) await events.emit('extractor.completed', { extractorId: id });

  const graphRules = rules.filter((rule) => !isFileRule(rule));
  const found = [
    ...(await evaluate(graph, graphRules, ports)),
    ...(await fileIssues()),
    ...ambiguityIssues(records.values()),
  ];
  for (const { id } of rules) await events.emit('rule.completed', { ruleId: id });

  const { nodes, links } = graph;
  return ports.store(graph, records, (renameIssues) => {
    const silencers = { get: (path: string) => graph.facts.get(path) ?? records.get(path)?.raw };
    const issues = applyRuleSettings([...found, ...renameIssues], ports.settings, silencers, rules);
    const filesWalked = listing.files.length;
    const counts = { nodesCount: nodes.length, linksCount: links.length, issuesCount: 0 };
    return withIssues(
      {
        schemaVersion: 1,
        scannedAt,
        scannedBy: request.scannedBy,
        scope: request.scope,
        roots: request.roots.length > 0 ? request.roots.map((root) => root || '.') : ['.'],
        providers: [...new Set(nodes.map(({ provider }) => provider))].sort(),
        nodes,
        links,
        issues,
        stats: { filesWalked, filesSkipped: filesWalked - nodes.length, ...counts, durationMs: Date.now() - scannedAt },
      },
      run.failures.map(failureIssue),
    );
  });
}

/** The pipeline up to the graph that rules are given. */
export async function buildGraph(request: ScanRequest, ports: ScanPorts, fileRules: FileRule[] = []) {
  const chosen = ports.settings.providers;
  const providers = deterministic(ports, 'provider').filter(
    ({ id, metadata }) => chosen.length === 0 || chosen.includes(id) || chosen.includes(metadata.id),
  );
  const extractors = deterministic(ports, 'extractor');
  const suffixes = ['.md', ...providers.flatMap(({ metadata }) => metadata.fileSuffixes ?? [])].map((suffix) =>
    suffix.toLowerCase(),
  );

  const listing = request.listing ?? ports.files.walk(request.roots, suffixes);
  request.onListed?.(listing);
  ports.run.nodeCount = listing.files.length;
  const checks =
    fileRules.length > 0
      ? new (await import('./file-rules/check.ts')).FileChecks(fileRules, listing, ports)
      : undefined;
  const { records, checked } = await new Analysis(ports, request, listing, providers, extractors, checks).run();
  const extractorIds = extractors.map(({ id }) => id);
  const graph = resolve([...records.values()].filter(isNodeRecord), extractorIds, listing, ports.files);
  const fileIssues = async () => {
    const [others = []] = await Promise.all([checks?.checkOthers(graph, request, records), checked]);
    return checks ? [...records.values()].flatMap((record) => checks.issuesIn(record)).concat(others) : [];
  };
  return { graph, records, listing, extractors, fileIssues };
}

function deterministic<Kind extends ExtensionKind>({ plugins }: ScanPorts, kind: Kind) {
  return enabledExtensions(plugins, kind).filter((extension) => !isProbabilistic(extension));
}

export function withIssues(result: ScanResult, more: Issue[]): ScanResult {
  const issues = sortIssues([...result.issues, ...more]);
  return { ...result, issues, stats: { ...result.stats, issuesCount: issues.length } };
}
