// What a user or a program sees of sm. The same questions are put to a release and to the present code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Verb } from '../../host/cli/verbs/help/surface.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import type { ScanResult } from '../../spec/index.ts';
import type { Installation } from './installation.ts';

const READING_VERBS = ['graph', 'list', 'show CLAUDE.md', 'check', 'check --no-baseline', 'history', 'job list'];

const ROUTES = [
  'health',
  'scan',
  'nodes?kind=skill&hasIssues=false&limit=5&offset=0',
  `nodes/${Buffer.from('CLAUDE.md').toString('base64url')}?include=body`,
  'links?from=CLAUDE.md',
  'issues?severity=warn',
  'graph?format=json',
  'config',
  'plugins',
  'no-such-route',
];

/** The stored project, read without changing it. */
export async function readProject(sm: Installation): Promise<Record<string, unknown>> {
  const answers: Record<string, unknown> = {};
  for (const verb of READING_VERBS) {
    const answer = await sm.json(...verb.split(' '));
    if (isRecord(answer)) delete answer.elapsedMs;
    answers[verb] = answer;
  }
  const plugins = await sm.json<{ id: string; source: string; status: string }[]>('plugins', 'list');
  const theirs = plugins.filter(({ source }) => source !== 'built-in');
  answers.plugins = Object.fromEntries(theirs.map(({ id, status }) => [id, status]));
  answers['graph --format history'] = await sm.run('graph', '--format', 'history');
  return answers;
}

/** One line for each thing that a program may rely on. */
export async function listSurface(sm: Installation): Promise<string[]> {
  return [...new Set([...(await commandLine(sm)), ...(await routes(sm)), ...(await packageExports(sm))])].sort();
}

/** What the example plugins add to a new scan. */
export async function runExamples(sm: Installation): Promise<string[]> {
  const { nodes, links, issues } = await sm.json<ScanResult>('scan');
  const csv = await sm.run('graph', '--format', 'csv');
  return [
    ...nodes.map(({ path, kind, provider }) => `node ${path} ${provider === 'cursor' ? `${provider} ` : ''}${kind}`),
    ...links.flatMap(({ source, target, sources }) =>
      sources.some((id) => id.includes('wikilink')) ? `wikilink ${source} ${target}` : [],
    ),
    ...issues.flatMap(({ ruleId, nodeIds }) =>
      /orphan-skill|required-sections|lookalike|plugin-failed/.test(ruleId) ? `issue ${ruleId} ${nodeIds}` : [],
    ),
    `csv ${csv.split(/\r?\n/)[0]}`,
  ].sort();
}

async function commandLine(sm: Installation): Promise<string[]> {
  const { globalFlags, verbs } = await sm.json<{ globalFlags: Verb['flags']; verbs: Verb[] }>('help');
  const flagsOf = (path: string, flags: Verb['flags']) =>
    flags.flatMap(({ name, aliases, type }) => [name, ...aliases].map((flag) => `${path} ${flag} (${type})`));
  const visit = (above: string, verb: Verb): string[] => {
    const path = `${above} ${verb.name}`;
    // An operand may become optional, but no new one may be required.
    const required = verb.usage.match(/<[^>]+>/g)?.length ?? 0;
    const counts = Array.from({ length: verb.usage.match(/[<[]/g)?.length ?? 0 }, (_, index) => index + 1);
    return [
      ...[0, ...counts].filter((count) => count >= required).map((count) => `${path} with ${count} operands`),
      ...flagsOf(path, verb.flags),
      ...verb.subcommands.flatMap((below) => visit(path, below)),
    ];
  };
  return [...flagsOf('sm', globalFlags), ...verbs.flatMap((verb) => visit('sm', verb))];
}

function routes(sm: Installation): Promise<string[]> {
  return sm.whileServing(async (url) => {
    const lines: string[] = [];
    for (const route of ROUTES) {
      const response = await fetch(`${url}/api/${route}`);
      const name = `GET /api/${route.split('?')[0]}`;
      lines.push(
        `${name} ${response.status}`,
        ...fieldsOf(await response.json(), 3).map((field) => `${name} ${field}`),
      );
    }
    const socket = new WebSocket(`${url.replace('http', 'ws')}/ws`);
    const opened = await new Promise((resolve) => {
      socket.onopen = () => resolve('opens');
      socket.onerror = () => resolve('fails');
    });
    socket.close();
    return [...lines, `/ws ${opened}`];
  });
}

function fieldsOf(value: unknown, depth: number, path = ''): string[] {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, depth, `${path}[]`))];
  if (value === null) return [];
  if (!isRecord(value) || depth === 0) return [`${path}: ${typeof value}`];
  // Its keys are data: the kinds that the providers declare.
  if (path === '.kindRegistry') return [`${path}: object`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, depth - 1, `${path}.${key}`));
}

async function packageExports({ folder }: Installation): Promise<string[]> {
  const manifest: { bin: object; exports: Record<string, string | { default: string }> } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  const lines = Object.keys(manifest.bin).map((name) => `bin ${name}`);
  for (const [entry, target] of Object.entries(manifest.exports)) {
    lines.push(`export ${entry}`);
    if (typeof target === 'string') continue;
    const module: object = await import(pathToFileURL(join(folder, target.default)).href);
    lines.push(...Object.entries(module).map(([name, value]) => `export ${entry} ${name} (${typeof value})`));
  }
  return [...lines, ...readdirSync(join(folder, 'spec/schemas')).map((name) => `schema ${name}`)];
}
