// A program, for a network namespace of its own: it serves a mock of Anthropic's API on loopback, runs one command against it,
// and prints what the command printed and what the mock received. Its standard input holds the plan, as JSON.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';

const { command, args, cwd, env, input, answer, refusal } = await json(process.stdin);

const message = {
  id: 'm',
  role: 'assistant',
  model: 'mock',
  content: [],
  usage: { input_tokens: 1, output_tokens: 1 },
};
const STREAM = [
  { type: 'message_start', message },
  { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
  { type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text: JSON.stringify(answer ?? {}) } },
  { type: 'content_block_stop', index: 0 },
  { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage: { output_tokens: 1 } },
  { type: 'message_stop' },
];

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
  response.end(STREAM.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const ANTHROPIC_BASE_URL = `http://127.0.0.1:${server.address().port}`;
const child = spawn(command, args, { cwd, env: { ...env, ANTHROPIC_BASE_URL } });
child.stdin.on('error', () => {}).end(input);
const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
server.close();
console.log(JSON.stringify({ code, stdout, stderr, requests }));
