// Every expression that Appendix B of JSON Agents 1.0 shows, with a context in which it is true and one in which it is false.

const pair = (root) => (source, yes, no) => [source, { [root]: yes }, { [root]: no }];
const [tool, message, agent, runtime, context] = ['tool', 'message', 'agent', 'runtime', 'context'].map(pair);

export const APPENDIX_B = [
  tool("tool.type == 'http'", { type: 'http' }, { type: 'mcp' }),
  tool("tool.type != 'system'", { type: 'mcp' }, { type: 'system' }),
  message('message.priority > 5', { priority: 6 }, { priority: 5 }),
  context('context.window < 8192', { window: 8191 }, { window: 8192 }),
  runtime('runtime.memory_mb_min >= 512', { memory_mb_min: 512 }, { memory_mb_min: 511 }),
  runtime('runtime.cpu_cores_min <= 4', { cpu_cores_min: 4 }, { cpu_cores_min: 4.5 }),
  tool(
    "tool.endpoint ~ '^https://internal\\\\.corp'",
    { endpoint: 'https://internal.corp/a' },
    { endpoint: 'https://internal-corp/a' },
  ),
  tool("tool.endpoint !~ 'external'", { endpoint: 'https://inside' }, { endpoint: 'https://an.external.host' }),
  message("message.payload contains 'urgent'", { payload: 'most urgent!' }, { payload: 'Urgent' }),
  agent("agent.id starts_with 'ajson://internal'", { id: 'ajson://internal/a' }, { id: 'x-ajson://internal' }),
  tool(
    "tool.endpoint ends_with '.internal.corp'",
    { endpoint: 'a.internal.corp' },
    { endpoint: 'a.internal.corp.example' },
  ),
  tool("tool.type in ['http', 'function']", { type: 'function' }, { type: 'mcp' }),
  tool("tool.type not in ['system', 'plugin']", { type: 'http' }, { type: 'plugin' }),
  tool(
    "tool.type == 'http' && tool.auth.method == 'none'",
    { type: 'http', auth: { method: 'none' } },
    { type: 'http', auth: { method: 'vault' } },
  ),
  message(
    'message.priority > 8 || message.urgent == true',
    { priority: 1, urgent: true },
    { priority: 8, urgent: false },
  ),
  tool("not (tool.type in ['system', 'plugin'])", { type: 'http' }, { type: 'system' }),
  tool(
    "tool.endpoint !~ '^https://.*\\.internal\\.corp'",
    { endpoint: 'https://a-internal.corp' },
    { endpoint: 'https://a.internal.corp' },
  ),
  message(
    "(message.payload contains 'password' || message.payload contains 'api_key') && not (message.to starts_with 'ajson://internal')",
    { payload: 'my api_key', to: 'ajson://partner/a' },
    { payload: 'my password', to: 'ajson://internal/a' },
  ),
  tool(
    "tool.type in ['function', 'http'] && tool.id in ['tool://safe/search', 'tool://safe/summarize']",
    { type: 'http', id: 'tool://safe/search' },
    { type: 'http', id: 'tool://safe/delete' },
  ),
];
