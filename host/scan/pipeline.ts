import type { ScanResult } from '../../spec/index.ts';
import { isFileRule } from '../runtime/plugin.ts';
import { Analysis } from './analyse.ts';
import { evaluate, type Rule } from './evaluate.ts';
import { ambiguityIssues, failureIssue } from './host-issues.ts';
import { isNeededInProject } from './needs.ts';
import { announceCompleted, chosenProviders, deterministic, isAlwaysCalled, suffixesFor } from './participants.ts';
import type { ScanPorts, ScanRequest } from './ports.ts';
import { isNodeRecord } from './record.ts';
import { resolve } from './resolve/graph.ts';
import { applyRuleSettings, withIssues } from './rule-settings.ts';

/** walk → read → parse once → classify → extract → check each file → resolve → evaluate → store */
export async function scan(request: ScanRequest, ports: ScanPorts): Promise<ScanResult> {
  const scannedAt = Date.now();
  const { events, run, plugins } = ports;
  const rules = deterministic(plugins, 'rule');
  const { graph, records, listing, fileIssues } = await buildGraph(request, ports, rules);
  await announceCompleted('extractor', plugins, events);

  const graphRules = rules.filter((rule) => !isFileRule(rule));
  const found = [
    ...(await evaluate(graph, graphRules, ports)),
    ...(await fileIssues()),
    ...ambiguityIssues(records.values()),
  ];
  await announceCompleted('rule', plugins, events);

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

/** The pipeline up to the graph that rules are given. Of `rules`, it runs those for one file. */
export async function buildGraph(request: ScanRequest, ports: ScanPorts, rules: Rule[] = []) {
  const { plugins, settings } = ports;
  const fileRules = rules.filter(isFileRule);
  await ports.breathe();
  const listing = request.listing ?? ports.files.walk(request.roots, suffixesFor(plugins, settings));
  request.onListed?.(listing);
  const providers = chosenProviders(plugins, settings).filter((one) => isNeededInProject(one, listing.files));
  const extractors = deterministic(plugins, 'extractor').filter((one) => isNeededInProject(one, listing.files));
  ports.run.nodeCount = listing.files.length;
  const checks =
    fileRules.length > 0
      ? new (await import('./file-rules/check.ts')).FileChecks(fileRules, listing, ports)
      : undefined;
  const { records, checked } = await new Analysis(ports, request, listing, providers, extractors, checks).run();
  // The built-ins' process has nothing else to do while the host resolves.
  if (!request.listing)
    ports.run.preload(rules.filter((rule) => rule.plugin.source === 'built-in' && isAlwaysCalled(rule)));
  await ports.breathe();
  const extractorIds = extractors.map(({ id }) => id);
  const graph = resolve([...records.values()].filter(isNodeRecord), extractorIds, listing, ports.files, {
    renames: request.renames,
    hasTokens: settings.scan.tokenize,
  });
  const fileIssues = async () => {
    const [others = []] = await Promise.all([checks?.checkOthers(graph, request, records), checked]);
    return checks ? [...records.values()].flatMap((record) => checks.issuesIn(record)).concat(others) : [];
  };
  return { graph, records, listing, fileIssues };
}
