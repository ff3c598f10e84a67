// The sandbox process. It runs one call at a time, in the order sent. Guest code runs on other threads,
// so this one stays free to watch the clock, the memory and the host.
import { decodeFrames } from '../frames.ts';
import type { HostMessage } from '../protocol.ts';
import { Call } from './call.ts';
import { die, post } from './channel.ts';
import { confine } from './confine.ts';
import { ExternalCopy } from './ivm.ts';
import { type PackCopy, PluginIsolate } from './plugin-isolate.ts';

const plugins = new Map<string, PluginIsolate>();
const packs = new Map<number, PackCopy>();
let queue = Promise.resolve();
let current: Call | undefined;

function pluginNamed(name: string): PluginIsolate {
  const plugin = plugins.get(name) ?? new PluginIsolate();
  plugins.set(name, plugin);
  return plugin;
}

async function handle(message: HostMessage, payload: string): Promise<void> {
  switch (message.type) {
    case 'module':
      pluginNamed(message.plugin).addModule(message.module, payload);
      break;
    case 'pack':
      // A large copy enters each isolate as a plain string that shares its bytes, so a body is held once.
      packs.set(message.id, {
        lengths: JSON.stringify(message.lengths),
        chars: payload.length,
        text: new ExternalCopy(payload),
      });
      break;
    case 'drop-pack':
      packs.get(message.id)?.text.release();
      packs.delete(message.id);
      break;
    case 'drop-plugin':
      plugins.get(message.plugin)?.dispose();
      plugins.delete(message.plugin);
      break;
    case 'call':
      current = new Call(message, pluginNamed(message.plugin));
      await current.run(payload, packs.get(message.pack ?? -1));
      current = undefined;
      break;
  }
}

const missingLayers = confine();
process.stdin.on(
  'data',
  decodeFrames((header, payload) => {
    const message = header as HostMessage;
    if (message.type === 'answer') current?.answer(message.id, message.ticket, payload);
    else queue = queue.then(() => handle(message, payload));
  }),
);
process.stdin.on('close', die);
process.stdout.on('error', die);
// Ctrl-C reaches the whole process group; the host decides when its calls are over.
process.on('SIGINT', () => {});
post({ type: 'ready' }, JSON.stringify(missingLayers));
