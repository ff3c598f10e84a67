import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { manifest, router } from './manifests.ts';

const ref = (id, text) => ({ id, ref: text });
const issuesOf = ({ issues }) => issues.map(({ nodeIds, data, ruleId }) => `${nodeIds[0]}:${data.line} ${ruleId}`);

test('a router is linked to its manifests, and the graph draws them', async () => {
  const project = createProject({
    'counter.agents.json': router([
      'counter',
      'brewer',
      ref('till', 'ajson://TEA.example/till/v2#capability/qa'),
      ref('sweeper', './back/sweeper.agents.json'),
    ]),
    'back/brewer.agents.json': manifest('brewer'),
    'back/sweeper.agents.json': manifest('sweeper'),
    'till/agents.yaml':
      'manifest_version: "1.0"\nprofiles: [core]\nagent: { id: "ajson://tea.example/till", name: Till, version: 2.1.0 }\ncapabilities: [{ id: qa }]\n',
    'crew/agents.yaml': 'researcher:\n  role: Reads\n',
  });
  const result = await project.scan();
  expect(result.issues).toEqual([]);
  expect(result.nodes).toHaveLength(4);
  expect(result.nodes.at(-1)).toMatchObject({
    kind: 'agentManifest',
    provider: 'json-agents',
    title: 'Till',
    version: '2.1.0',
  });
  expect(result.links.map(({ source, target, location }) => `${source}:${location.line} ${target}`)).toEqual([
    'counter.agents.json:19 back/brewer.agents.json',
    'counter.agents.json:23 till/agents.yaml',
    'counter.agents.json:27 back/sweeper.agents.json',
  ]);
  expect((await project.sm('graph')).stdout).toContain(
    '  counter.agents.json\n    |- references -> back/brewer.agents.json',
  );

  project.remove('back/brewer.agents.json');
  expect(issuesOf(await project.scan('--changed'))).toContain('counter.agents.json:19 broken-ref');
});

test('faults are issues with a line', async () => {
  const project = createProject({
    '.skill-map/settings.json': { plugins: { 'json-agents': { config: { remote: ['partner.example'] } } } },
    'counter.agents.json': router([
      ref('a', 'ajson://tea.example/brewer#runtime'),
      ref('b', 'ajson://me@tea.example/brewer'),
      ref('c', 'ajson://partner.example/courier'),
    ]),
    'brewer.agents.json': manifest('brewer'),
    'copy.agents.json': manifest('brewer'),
    'torn.agents.json': '{\n"agent": ',
  });
  const result = await project.scan();
  expect(issuesOf(result)).toEqual([
    'brewer.agents.json:1 trigger-collision',
    'counter.agents.json:15 agents-fragment',
    'counter.agents.json:19 agents-uri',
    'torn.agents.json:2 agents-syntax',
  ]);
  expect(result.links).toHaveLength(1);
});

test('no code of the plugin runs in a project without manifests', async () => {
  const project = createProject({ 'a.md': '# A' });
  const timing = async () => Object.values(await project.sm('scan', '--no-tokens', '--timing')).join();
  expect(await timing()).not.toContain('json-agents/');
  project.write({ 'a.agents.json': manifest('a') });
  expect(await timing()).toContain('json-agents/manifests');
});
