// The routes under /api. All of them read; none creates a database.
import { type Context, Hono } from 'hono';
import { SPEC_VERSION } from '../../spec/version.ts';
import { notFound, SmError } from '../errors.ts';
import { buildInfo } from '../package-info.ts';
import type { Project } from '../project/project.ts';
import { fileDetail } from '../project/query/file-detail.ts';
import { filterNodes } from '../project/query/filter.ts';
import { findFormatter, formatGraph } from '../project/query/format.ts';
import { isRuleNamed } from '../scan/rule-settings.ts';
import { envelope, listOf } from './envelope.ts';
import { badQuery } from './errors.ts';
import { nodeItem } from './node-item.ts';
import { count, list, text, yesOrNo } from './parameters.ts';
import { pluginItems } from './plugin-items.ts';
import { withoutSecrets } from './public-settings.ts';
import { freshScanner, latestIssues, latestScan } from './scans.ts';

const DEFAULT_PAGE = 100;
const LARGEST_PAGE = 1000;

/** A formatter names its own content type, and only these are sure to stay text in a browser. */
const INERT_TYPES = ['application/json', 'text/markdown'];

export function createApi(project: Project): Hono {
  const api = new Hono();
  const freshScan = freshScanner(project);
  const reply = async (c: Context, kind: string, payload: object) => c.json(await envelope(project, kind, payload));

  api.get('/health', (c) =>
    c.json({
      ok: true,
      schemaVersion: '1',
      specVersion: SPEC_VERSION,
      implVersion: buildInfo().version,
      scope: project.layout.scope,
      db: project.storage.exists() ? 'present' : 'missing',
    }),
  );

  api.get('/scan', async (c) => c.json(await (yesOrNo(c, 'fresh') ? freshScan() : latestScan(project))));

  api.get('/nodes', async (c) => {
    const filters = { kind: list(c, 'kind'), hasIssues: yesOrNo(c, 'hasIssues'), path: list(c, 'path') };
    const page = { offset: count(c, 'offset') ?? 0, limit: count(c, 'limit', LARGEST_PAGE) ?? DEFAULT_PAGE };
    const { nodes, issues } = await latestScan(project);
    const found = filterNodes(nodes, issues, {
      kinds: filters.kind,
      paths: filters.path,
      hasIssues: filters.hasIssues,
    });
    return reply(c, 'nodes', listOf(found, filters, page));
  });

  api.get('/nodes/:encodedPath', async (c) => {
    const withBody = list(c, 'include', ['body']) !== undefined;
    return reply(c, 'node', { item: await nodeItem(project, decodePath(c.req.param('encodedPath')), withBody) });
  });

  // The specification's envelope has no kind for this, so it comes bare.
  api.get('/files/:encodedPath', async (c) => {
    const path = decodePath(c.req.param('encodedPath'));
    const db = await project.storage.existingDatabase();
    const detail = db && fileDetail(db, path, project.layout.root);
    if (!detail) throw notFound(`${path} is a node, or no working link leads to it.`);
    return c.json(detail);
  });

  api.get('/links', async (c) => {
    const [kind, from, to] = [list(c, 'kind'), text(c, 'from'), text(c, 'to')];
    const found = (await latestScan(project)).links.filter(
      (link) => (!kind || kind.includes(link.kind)) && (!from || link.source === from) && (!to || link.target === to),
    );
    return reply(c, 'links', listOf(found, { kind, from, to }));
  });

  api.get('/issues', async (c) => {
    const severity = list(c, 'severity', ['error', 'warn', 'info']);
    const [ruleId, node] = [list(c, 'ruleId'), text(c, 'node')];
    const found = (await latestIssues(project)).filter(
      (issue) =>
        (!severity || severity.includes(issue.severity)) &&
        (!ruleId || isRuleNamed(ruleId, issue)) &&
        (!node || issue.nodeIds.includes(node)),
    );
    return reply(c, 'issues', listOf(found, { severity, ruleId, node }));
  });

  api.get('/graph', async (c) => {
    const formatter = await findFormatter(project, text(c, 'format') ?? 'ascii').catch((error: unknown) => {
      throw error instanceof SmError && error.code === 'not-found' ? badQuery(error.message, error.fix) : error;
    });
    const type = INERT_TYPES.find((inert) => inert === formatter.metadata.contentType) ?? 'text/plain';
    const output = await formatGraph(project, formatter, await latestScan(project));
    return c.body(output, 200, { 'Content-Type': `${type}; charset=utf-8` });
  });

  api.get('/config', (c) => reply(c, 'config', { value: withoutSecrets(project.config.settings) }));

  api.get('/plugins', async (c) => reply(c, 'plugins', listOf(await pluginItems(project))));

  api.all('*', (c) => {
    throw notFound(`There is no ${c.req.method} ${c.req.path}.`);
  });
  return api;
}

/** Node's decoder skips what it does not understand, so the way back must give the same text. */
function decodePath(encoded: string): string {
  const path = Buffer.from(encoded, 'base64url').toString();
  if (Buffer.from(path).toString('base64url') === encoded) return path;
  throw notFound('There is no such node.', 'Give its path in base64url, without padding.');
}
