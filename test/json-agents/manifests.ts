// Manifests of a tea shop.

export const manifest = (name, more = {}) => ({
  manifest_version: '1.0',
  profiles: ['core'],
  agent: { id: `ajson://tea.example/${name}`, name },
  ...more,
});

/** `edges` are `[from, to, condition]`. A node is an id, or an id with its `ref`. */
export const router = (nodes, edges = []) =>
  manifest('counter', {
    profiles: ['core', 'graph'],
    graph: {
      nodes: nodes.map((node) => (typeof node === 'string' ? { id: node, ref: `ajson://tea.example/${node}` } : node)),
      edges: edges.map(([from, to, condition]) => ({ from, to, condition })),
    },
  });

export const governed = (policies, more = {}) => manifest('guard', { profiles: ['core', 'gov'], policies, ...more });

export const STOCK_SCHEMA = { type: 'object', properties: { leaf: { type: 'string' } }, required: ['leaf'] };

/** It has every section. */
export const SHOP = {
  manifest_version: '1.0',
  profiles: ['core', 'exec', 'gov', 'graph'],
  agent: {
    id: 'ajson://tea.example/counter',
    name: 'Shop Counter',
    description: 'Takes orders.',
    version: '2.1.0',
    homepage: 'https://tea.example/',
    authors: [{ name: 'Mei', organization: 'Tea Example', email: 'mei@tea.example' }],
    license: 'MIT',
    tags: ['shop'],
  },
  capabilities: [{ id: 'routing', description: 'Sends guests on.', schema: 'https://tea.example/routing.json' }],
  tools: [
    {
      id: 'tool://stock',
      name: 'Check stock',
      description: 'Weighs what is left.',
      type: 'http',
      endpoint: 'https://stock.tea.example/',
      input_schema: STOCK_SCHEMA,
      output_schema: { type: 'object', properties: { grams: { type: 'number' } } },
      auth: { method: 'env', ref: 'STOCK_TOKEN' },
    },
    { id: 'tool://Read', name: 'Read', type: 'system', metadata: { shelf: 2 } },
  ],
  modalities: { input: ['text'], output: ['text', 'json'] },
  context: { window: 2048, strategy: 'rolling', persistent: false },
  runtime: {
    type: 'node',
    language: 'typescript',
    entrypoint: 'counter.js',
    env: { SHOP: 'harbour' },
    resources: { cpu_cores_min: 0.5, memory_mb_min: 256, accelerator: 'none' },
  },
  security: { sandbox: 'process', network_zone: 'shop', auth_context: 'staff', sensitive_data_handling: 'Keep none.' },
  policies: [
    { id: 'no-shell', description: 'No shell.', effect: 'deny', action: 'tool.call', where: "tool.id == 'sh'" },
  ],
  observability: {
    log_level: 'warn',
    log_sink: 'till',
    redact_sensitive: true,
    metrics_enabled: false,
    trace_enabled: false,
  },
  graph: {
    nodes: [
      { id: 'counter', ref: 'ajson://tea.example/counter', role: 'greeter', metadata: {} },
      { id: 'brewer', ref: 'ajson://tea.example/brewer' },
    ],
    edges: [{ from: 'counter', to: 'brewer', condition: "message.intent == 'order'" }],
    message_envelope: { schema: 'https://tea.example/envelope.json' },
  },
  signatures: [{ alg: 'Ed25519', value: 'c2lnbmVk', key_id: 'shop', created_at: '2026-01-05T09:00:00Z' }],
  extensions: { 'tea.example/loyalty': { stamps: 10 } },
  'x-instructions': 'Greet the guest.',
};
