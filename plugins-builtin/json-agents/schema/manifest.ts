import {
  anyObject,
  choice,
  closed,
  dateTime,
  flag,
  integer,
  listOf,
  mapOf,
  number,
  open,
  type Schema,
  setOf,
  text,
  texts,
  uri,
} from './build.ts';

const author = closed({ ...texts('name', 'organization'), email: { ...text, format: 'email' } });

const agent = closed(
  { ...texts('description', 'version', 'license'), homepage: uri, authors: listOf(author), tags: setOf(text) },
  texts('id', 'name'),
);

const tool = closed(
  {
    ...texts('description', 'endpoint'),
    input_schema: anyObject,
    output_schema: anyObject,
    auth: closed(texts('method', 'ref')),
    metadata: anyObject,
  },
  { ...texts('id', 'name'), type: choice('http', 'function', 'plugin', 'system', 'mcp', 'custom') },
);

const core = {
  capabilities: listOf(closed({ description: text, schema: uri }, texts('id'))),
  tools: listOf(tool),
  modalities: closed({ input: setOf(text), output: setOf(text) }),
  context: open({ window: integer(1), strategy: text, persistent: flag }),
  signatures: listOf(closed({ ...texts('alg', 'value', 'key_id'), created_at: dateTime })),
  extensions: anyObject,
};

const exec = {
  runtime: closed({
    type: choice('python', 'node', 'java', 'go', 'container', 'wasm', 'hosted', 'custom'),
    ...texts('language', 'entrypoint'),
    env: mapOf(text),
    resources: closed({ cpu_cores_min: number(0), memory_mb_min: number(0), accelerator: text }),
  }),
};

const gov = {
  security: closed(texts('sandbox', 'network_zone', 'auth_context', 'sensitive_data_handling')),
  policies: listOf(
    closed(texts('description', 'where'), {
      ...texts('id', 'action'),
      effect: choice('allow', 'deny', 'audit', 'notify'),
    }),
  ),
  observability: closed({
    ...texts('log_level', 'log_sink'),
    redact_sensitive: flag,
    metrics_enabled: flag,
    trace_enabled: flag,
  }),
};

const graph = {
  graph: closed(
    { edges: listOf(closed(texts('condition'), texts('from', 'to'))), message_envelope: closed({ schema: uri }) },
    { nodes: listOf(closed({ role: text, metadata: anyObject }, texts('id', 'ref')), 1) },
  ),
};

/** A manifest that declares one of these profiles needs at least one of its sections. */
export const PROFILE_SECTIONS = { exec: Object.keys(exec), gov: Object.keys(gov), graph: Object.keys(graph) };

export const MANIFEST: Schema = {
  ...closed(
    { profiles: setOf(choice('core', ...Object.keys(PROFILE_SECTIONS))), ...core, ...exec, ...gov, ...graph },
    { manifest_version: { const: '1.0' }, agent },
  ),
  patternProperties: { '^x-': true },
};
