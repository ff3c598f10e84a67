import { beforeAll, expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { nodeRoute, serve } from '../support/server.ts';
import { corpusProject, referenceErrors } from '../support/shared.ts';

const ROUTES = ['nodes', 'nodes?kind=skill&hasIssues=true&limit=5&offset=2', 'links', 'issues', 'plugins', 'config'];

const servers = {};
beforeAll(async () => {
  servers.corpus = await serve(corpusProject());
  servers.empty = await serve(createProject(), '--no-watcher');
});

test.each(ROUTES)('/api/%s is a published envelope, on the corpus and with no database', async (route) => {
  for (const server of Object.values(servers))
    expect(referenceErrors('api/rest-envelope', await server.get(`/api/${route}`))).toEqual([]);
});

test('every node with an issue is one too, with and without its body', async () => {
  const { items } = await servers.corpus.get('/api/nodes?hasIssues=true');
  expect(items.length).toBeGreaterThan(10);
  for (const { path } of items)
    for (const query of ['', '?include=body'])
      expect(referenceErrors('api/rest-envelope', await servers.corpus.get(nodeRoute(path, query)))).toEqual([]);
});

test.each(['node', 'link', 'issue'])('each item of /api/%ss has its published shape', async (name) => {
  const { items } = await servers.corpus.get(`/api/${name}s?limit=1000`);
  expect(items.length).toBeGreaterThan(10);
  expect(items.flatMap((item) => referenceErrors(name, item))).toEqual([]);
});

test.each(['scan', 'scan?fresh=1'])('/api/%s is a published scan result', async (route) => {
  for (const server of Object.values(servers))
    expect(referenceErrors('scan-result', await server.get(`/api/${route}`))).toEqual([]);
});
