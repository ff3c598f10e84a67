import { tool } from '@langchain/core/tools';
import { convertToOpenAITool, isStructuredToolParams } from '@langchain/core/utils/function_calling';
import { ListToolsResultSchema } from '@modelcontextprotocol/core';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { manifest, router, SHOP, STOCK_SCHEMA } from './manifests.ts';

async function convert(content, from, to, ...flags) {
  const file = from === 'claude' ? 'shop.md' : 'shop.json';
  const report = await createProject({ [file]: content }).json(
    'agents',
    'convert',
    file,
    '--from',
    from,
    '--to',
    to,
    ...flags,
  );
  return { ...report, value: /^[[{]/.test(report.output) ? JSON.parse(report.output) : report.output };
}

const component = (provider, type, config) => ({ provider, component_type: type, version: 1, config });
const member = (name, more) =>
  component('autogen_agentchat.agents.AssistantAgent', 'agent', {
    name,
    description: name,
    model_client: { provider: 'm', config: { model: 'small' } },
    ...more,
  });
const team = (kind, config) =>
  component(`autogen_agentchat.teams.${kind}`, 'team', { name: 'shop', max_turns: 4, ...config });
const pair = [member('taster'), member('brewer')];

const NATIVE = [
  [
    'claude',
    '---\nname: taster\ndescription: Tastes tea.\ntools: Read, Bash(git log *), mcp__shop__stock\nmodel: haiku\n---\n\nSip slowly.\n',
  ],
  [
    'mcp',
    {
      tools: [
        {
          name: 'shop.stock',
          title: 'Stock',
          inputSchema: STOCK_SCHEMA,
          outputSchema: STOCK_SCHEMA,
          annotations: { readOnlyHint: true },
        },
      ],
    },
  ],
  ['langchain', [{ name: 'stock', description: 'Weighs.', schema: STOCK_SCHEMA, returnDirect: true }]],
  [
    'openai',
    {
      name: 'Taster',
      model: 'small',
      instructions: 'Sip slowly.',
      temperature: 0.2,
      tools: [
        { type: 'file_search' },
        { type: 'function', function: { name: 'stock', parameters: STOCK_SCHEMA, strict: true } },
      ],
    },
  ],
  ['autogen', team('RoundRobinGroupChat', { participants: pair })],
  ['autogen', team('SelectorGroupChat', { participants: pair, selector_prompt: 'Pick.' })],
  [
    'autogen',
    team('Swarm', { participants: [member('taster', { handoffs: [{ target: 'brewer' }, 'user'] }), member('brewer')] }),
  ],
  [
    'autogen',
    team('GraphFlow', {
      participants: pair,
      graph: {
        default_start_node: null,
        nodes: {
          taster: {
            name: 'taster',
            activation: 'all',
            edges: [{ target: 'brewer', condition: "it's weak", activation_group: 'g' }],
          },
          brewer: { name: 'brewer', activation: 'any', edges: [] },
        },
      },
    }),
  ],
];

test.concurrent.each(NATIVE)('%s becomes a valid manifest and comes back the same (%#)', async (format, native) => {
  const there = await convert(native, format, 'agents');
  const check = await createProject({ 'a.agents.json': there.output }).json('agents', 'validate', 'a.agents.json');
  const back = await convert(there.output, 'agents', format);
  // A list of tools has no place for the agent that the manifest had to make up.
  const lost = ['mcp', 'langchain'].includes(format) ? ['agent'] : [];
  expect([check.files[0].issues, there.dropped, back.dropped]).toEqual([[], [], lost]);
  expect(back.value).toEqual(native);
});

describe.concurrent('from a manifest', () => {
  const awkward = manifest('a', {
    tools: [
      ...SHOP.tools,
      {
        id: 'b',
        name: 'Check  stock',
        type: 'function',
        input_schema: { type: 'string' },
        output_schema: { type: 'array' },
      },
    ],
  });

  test("MCP's own schema accepts the list, and strips nothing from it", async () => {
    const { value, dropped } = await convert(awkward, 'agents', 'mcp');
    expect(ListToolsResultSchema.parse(value)).toEqual(value);
    expect(value.tools.map(({ name }) => name)).toEqual(['Check_stock', 'Read', 'Check_stock_2']);
    expect(value.tools[0]).toMatchObject({ title: 'Check stock', inputSchema: STOCK_SCHEMA });
    expect(dropped).toEqual(
      expect.arrayContaining(['agent', 'tools.0.endpoint', 'tools.0.auth', 'tools.2.output_schema']),
    );
  });

  test('LangChain makes working tools of the definitions', async () => {
    const { value } = await convert(awkward, 'agents', 'langchain');
    expect(value.map(isStructuredToolParams)).toEqual([true, true, true]);
    const stock = tool(({ leaf }) => `40 g of ${leaf}`, value[0]);
    expect(await stock.invoke({ leaf: 'sencha' })).toBe('40 g of sencha');
    await expect(stock.invoke({ leaf: 3 })).rejects.toThrow('schema');
    expect(convertToOpenAITool(value[0]).function).toMatchObject({ name: 'Check_stock', parameters: STOCK_SCHEMA });
  });

  test('every loss is listed', async () => {
    const { value, dropped } = await convert(SHOP, 'agents', 'openai', '--model', 'small');
    expect(value).toMatchObject({ name: 'Shop Counter', model: 'small', instructions: 'Greet the guest.' });
    expect(dropped.join(' ')).toBe(
      'agent.id agent.version agent.homepage agent.authors agent.license agent.tags capabilities tools.0.id tools.0.type ' +
        'tools.0.endpoint tools.0.output_schema tools.0.auth tools.1.type tools.1.metadata modalities context runtime ' +
        'security policies observability graph signatures extensions',
    );
  });

  test('a Claude agent gets only the tools that it can name, and never all by accident', async () => {
    const { value, dropped } = await convert(SHOP, 'agents', 'claude');
    expect(value).toBe('---\nname: shop-counter\ndescription: Takes orders.\ntools: Read\n---\n\nGreet the guest.\n');
    expect(dropped).toContain('tools.0');
    expect((await convert(manifest('a', { tools: [SHOP.tools[0]] }), 'agents', 'claude')).value).toContain('tools: []');
  });

  test('a graph becomes a GraphFlow, and a condition that changes is listed', async () => {
    const edges = [
      ['counter', 'tea-room', "message.intent == 'stay'"],
      ['counter', 'till', 'message.total > 0'],
    ];
    const { value, dropped } = await convert(router(['counter', 'tea-room', 'till'], edges), 'agents', 'autogen');
    expect(value.provider).toBe('autogen_agentchat.teams.GraphFlow');
    expect(value.config.graph.nodes.counter.edges).toMatchObject([
      { target: 'tea_room', condition: 'stay' },
      { target: 'till', condition: 'till' },
    ]);
    expect(dropped).toEqual(expect.arrayContaining(['graph.edges.0.condition', 'graph.edges.1.condition']));
  });

  test('YAML loses nothing', async () => {
    const project = createProject({ 'a.agents.json': SHOP });
    await project.sm('agents', 'convert', 'a.agents.json', '--to', 'agents-yaml', '-o', 'b.agents.yaml');
    expect(JSON.parse((await project.sm('agents', 'convert', 'b.agents.yaml')).stdout)).toEqual(SHOP);
  });
});

test.concurrent('a key does not reach the manifest', async () => {
  const participants = [member('taster', { model_client: { provider: 'm', config: { api_key: 'f00dcafe1234' } } })];
  const { output, dropped } = await convert(team('RoundRobinGroupChat', { participants }), 'autogen', 'agents');
  expect(output).not.toContain('f00dcafe1234');
  expect(dropped).toEqual([expect.stringContaining('model_client.config.api_key')]);
});

test.concurrent('a prompt loses its secret and nothing else', async () => {
  const agent = '---\nname: a\ndescription: Stocks: green or black\n---\nUse postgres://me:hunter22@db/stock daily.';
  const { value } = await convert(agent, 'claude', 'agents');
  expect(value.agent.description).toBe('Stocks: green or black');
  expect(value['x-instructions']).toBe('Use postgres://me:<removed>@db/stock daily.');
});

test.concurrent('one foreign format converts to another', async () => {
  const { value, dropped } = await convert({ jsonrpc: '2.0', id: 1, result: NATIVE[1][1] }, 'mcp', 'openai');
  expect(value.tools).toEqual([{ type: 'function', function: { name: 'shop_stock', parameters: STOCK_SCHEMA } }]);
  expect(dropped).toContain('tools.0.metadata');
});

test.concurrent.each([
  [SHOP, 'agents', 'mpc', /no format `mpc`/],
  [{ tools: [{ name: 'a' }] }, 'mcp', 'agents', /shop.json:3: `tools.0` has no `inputSchema`/],
  [SHOP, 'autogen', 'agents', /not an AutoGen team/],
  [SHOP, 'openai', 'agents', /not an OpenAI assistant/],
  ['# Just a note', 'claude', 'agents', /not a Claude Code agent/],
  [NATIVE[3][1], 'agents', 'mcp', /not a valid manifest/],
  [router(['a'], [['a', 'b']]), 'agents', 'autogen', /`b`, which is not a node/],
])('bad input is named (%#)', async (content, from, to, message) => {
  expect((await convert(content, from, to)).error.message).toMatch(message);
});
