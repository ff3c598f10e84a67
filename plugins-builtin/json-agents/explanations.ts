import type { Explanation } from 'skill-map-host/sdk';
import { type Finding, SEVERITIES } from './finding.ts';

const HEAD = "manifest_version: '1.0'\nagent: { id: 'ajson://tea.example/shop', name: Shop }\n";

const TEXTS: Record<Finding['rule'], [summary: string, help: string, wrong: string, right: string]> = {
  'agents-syntax': [
    'JSON or YAML that does not parse, or a key that is set twice.',
    'No tool can read the manifest.',
    'profiles: [core\n',
    'profiles: [core]\n',
  ],
  'agents-schema': [
    'What the published schema refuses.',
    'Tools that validate the manifest refuse it.',
    'profiles: core\n',
    'profiles: [core]\n',
  ],
  'agents-duplicate-id': [
    'One id on two capabilities, tools, policies or nodes.',
    'A reference to the id could mean either. Rename one.',
    'profiles: [core]\ncapabilities: [{ id: routing }, { id: routing }]\n',
    'profiles: [core]\ncapabilities: [{ id: routing }]\n',
  ],
  'agents-unknown-node': [
    'An edge leads to or from a node that is not there.',
    'Messages along it go nowhere. Add the node, or correct the edge.',
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n    - { id: b, ref: 'ajson://tea.example/shop' }\n  edges:\n    - { from: a, to: c }\n",
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n    - { id: b, ref: 'ajson://tea.example/shop' }\n  edges:\n    - { from: a, to: b }\n",
  ],
  'agents-expression': [
    'A `where` or `condition` does not parse.',
    'The policy or the edge cannot be evaluated.',
    'profiles: [core, gov]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id = \'sh\'" }\n',
    'profiles: [core, gov]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id == \'sh\'" }\n',
  ],
  'agents-secret': [
    'A value seems to be a token, a password or a key.',
    'Manifests are published. Revoke the secret, and name where it is kept instead.',
    'profiles: [core, exec]\nruntime: { type: node, entrypoint: shop.js, env: { API_KEY: oolong-4711 } }\n',
    'profiles: [core, exec]\nruntime: { type: node, entrypoint: shop.js, env: { API_KEY: $SHOP_KEY } }\n',
  ],
  'agents-uri': [
    'An `ajson://` URI is malformed, or has credentials or `..`.',
    'Resolvers refuse it.',
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop/../till' }\n  edges: []\n",
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n  edges: []\n",
  ],
  'agents-profile': [
    'A section belongs to a profile that is not declared.',
    'A reader may pass the section over. Declare the profile.',
    'profiles: [core]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id == \'sh\'" }\n',
    'profiles: [core, gov]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id == \'sh\'" }\n',
  ],
  'agents-capability': [
    "A standard capability is misspelt, or has another's schema.",
    'Whoever searches for the capability will not find this agent.',
    'profiles: [core]\ncapabilities: [{ id: ruoting }]\n',
    'profiles: [core]\ncapabilities: [{ id: routing }]\n',
  ],
  'agents-extension': [
    'A fault in `x-audit` or `x-memory`.',
    'The manifest stays valid, but the extension does not work.',
    'profiles: [core]\nx-audit: yes\n',
    'profiles: [core]\n',
  ],
  'agents-unreachable-node': [
    "No path leads to a node from the graph's entry.",
    'It never gets a message. Add an edge, or remove the node.',
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n    - { id: b, ref: 'ajson://tea.example/shop' }\n    - { id: c, ref: 'ajson://tea.example/shop' }\n  edges:\n    - { from: a, to: b }\n",
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n    - { id: b, ref: 'ajson://tea.example/shop' }\n    - { id: c, ref: 'ajson://tea.example/shop' }\n  edges:\n    - { from: a, to: b }\n    - { from: b, to: c }\n",
  ],
  'agents-never-true': [
    'A comparison can never be true.',
    'The policy or the edge never applies.',
    'profiles: [core, gov]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id != null" }\n',
    'profiles: [core, gov]\npolicies:\n  - { id: no-shell, effect: deny, action: tool.call, where: "tool.id != \'\'" }\n',
  ],
  'agents-fragment': [
    'A `#fragment` that the referenced manifest lacks.',
    'The reference resolves to nothing.',
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop#till' }\n  edges: []\n",
    "profiles: [core, graph]\ngraph:\n  nodes:\n    - { id: a, ref: 'ajson://tea.example/shop' }\n  edges: []\n",
  ],
};

export const EXPLANATIONS = Object.fromEntries(
  Object.entries(TEXTS).map(([id, [summary, help, wrong, right]]): [string, Explanation] => [
    id,
    {
      summary,
      severity: SEVERITIES[id as Finding['rule']],
      help,
      wrong: { 'shop.agents.yaml': HEAD + wrong },
      right: { 'shop.agents.yaml': HEAD + right },
    },
  ]),
);
