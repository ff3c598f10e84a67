// One package, in one project, through sm and through its own tool.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toRuleId } from '../../adapters/shared/reports.ts';
import type { Case } from './cases.ts';
import { node } from './command.ts';
import { type Finding, OWN_TOOLS, SAMPLE_FILE } from './own-tools.ts';

const SM = join(import.meta.dirname, '../../host/bin/sm.cjs');
const PLUGIN_ID = 'compared';

export interface Result {
  version: string;
  verdict: 'agrees' | 'differs' | 'refused' | 'finds nothing' | 'own tool fails';
  detail: string;
}

interface ListedIssue {
  ruleId: string;
  nodeIds: string[];
  data?: { line?: number; column?: number; plugin?: string };
}

export async function compare(entry: Case, scratch: string): Promise<Result> {
  const modules = join(scratch, 'node_modules');
  const versionOf = (name: string): string =>
    JSON.parse(readFileSync(join(modules, name, 'package.json'), 'utf8')).version;
  const result = (verdict: Result['verdict'], detail: string) => ({
    version: versionOf(entry.name),
    verdict,
    detail: detail.trim().replaceAll('\n', ' '),
  });
  const project = writeProject(entry, scratch);
  const sm = (...args: string[]) => node([SM, ...args], project);

  await sm('init');
  const specs = [entry.name, ...(entry.companions ?? [])].map((name) => `${name}@${versionOf(name)}`);
  const installed = await sm('plugins', 'install', ...specs, '--as', PLUGIN_ID);
  if (!installed.ok) return result('refused', installed.stderr);
  const scanned = await sm('scan');
  const issues: ListedIssue[] = JSON.parse((await sm('check', '--format', 'json')).stdout);
  const ours = issues
    .filter(({ data }) => data?.plugin === PLUGIN_ID)
    .map(({ ruleId, nodeIds, data }) => keyOf({ ...data, file: nodeIds[0] ?? '', rule: ruleId }));

  const found = await OWN_TOOLS[entry.family].findings(entry, project, modules).catch((error: Error) => error);
  if (found instanceof Error) return result('own tool fails', found.message);
  const theirs = found.map(keyOf);
  const [lacking, extra] = [without(theirs, ours), without(ours, theirs)];
  if (lacking.length + extra.length > 0)
    return result('differs', `sm lacks [${lacking.join(', ')}] and adds [${extra.join(', ')}]. ${scanned.stderr}`);
  return result(theirs.length > 0 ? 'agrees' : 'finds nothing', `${theirs.length} findings`);
}

/** It lies below the own tools' `node_modules`, where they look for rules. */
function writeProject(entry: Case, scratch: string): string {
  const project = join(scratch, 'projects', toRuleId(entry.name));
  const { configFile, configuration } = OWN_TOOLS[entry.family];
  rmSync(project, { recursive: true, force: true });
  mkdirSync(project, { recursive: true });
  const files = { ...entry.files, [SAMPLE_FILE]: entry.sample, [configFile]: JSON.stringify(configuration(entry)) };
  for (const [path, text] of Object.entries(files)) writeFileSync(join(project, path), text);
  return project;
}

/** A finding about the whole file has no line in remark, and the first in sm. */
function keyOf({ file, line, column, rule }: Finding): string {
  return `${file}:${line ?? 1}:${column ?? '-'} ${toRuleId(rule)}`;
}

/** Two findings at one place count as two. */
function without(all: string[], others: string[]): string[] {
  const left = [...others];
  return all.filter((key) => !left.includes(key) || void left.splice(left.indexOf(key), 1));
}
