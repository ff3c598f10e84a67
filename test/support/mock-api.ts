// A program, for a network namespace of its own: it serves a mock of Anthropic's API on loopback, runs one command against it,
// and prints what the command printed and what the mock received. Its standard input holds the plan, as JSON.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';

const { command, args, cwd, env, input, answer, refusal, toolCalls = [] } = await json(process.stdin);

const message = {
  role: 'assistant',
  model: 'mock',
  content: [],
  usage: { input_tokens: 1, output_tokens: 1 },
};
const streamOf = (block, delta, reason) => [
  { type: 'message_start', message: { ...message, id: `m${requests.length}` } },
  { type: 'content_block_start', index: 0, content_block: block },
  { type: 'content_block_delta', index: 0, delta },
  { type: 'content_block_stop', index: 0 },
  { type: 'message_delta', delta: { stop_reason: reason }, usage: { output_tokens: 1 } },
  { type: 'message_stop' },
];

/** One tool call in each turn, and then the answer. */
function replyTo(body) {
  const turn = body.match(/"type":"tool_result"/g)?.length ?? 0;
  const call = toolCalls[turn];
  if (!call)
    return streamOf({ type: 'text', text: '' }, { type: 'text_delta', text: JSON.stringify(answer ?? {}) }, 'end_turn');
  return streamOf(
    { type: 'tool_use', id: `call_${turn}`, name: call.name, input: {} },
    { type: 'input_json_delta', partial_json: JSON.stringify(call.input) },
    'tool_use',
  );
}

const requests = [];
const server = createServer(async (request, response) => {
  const body = await text(request);
  if (!request.url.startsWith('/v1/messages')) return response.writeHead(404).end();
  requests.push({ headers: request.headers, body });
  if (refusal) {
    response.writeHead(refusal.status, { 'content-type': 'application/json', ...refusal.headers });
    return response.end(JSON.stringify({ type: 'error', error: { type: refusal.type, message: refusal.message } }));
  }
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  response.end(
    replyTo(body)
      .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
      .join(''),
  );
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const ANTHROPIC_BASE_URL = `http://127.0.0.1:${server.address().port}`;
const child = spawn(command, args, { cwd, env: { ...env, ANTHROPIC_BASE_URL } });
child.stdin.on('error', () => {}).end(input);
const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
server.close();
console.log(JSON.stringify({ code, stdout, stderr, requests }));
