// The sandbox process. It runs one call at a time, in the order sent. Guest code runs on other threads,
// so this one stays free to watch the clock, the memory and the host.

import { setFlagsFromString } from 'node:v8';
import { decodeFrames } from '../frames.ts';
import { SMALL_OWN_NURSERY } from '../limits.ts';
import type { HostMessage } from '../protocol.ts';
import { Call } from './call.ts';
import { die, post } from './channel.ts';
import { confine } from './confine.ts';
import { PackCopy } from './pack-copy.ts';
import { MAX_PACK_CHARS, PluginIsolate } from './plugin-isolate.ts';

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
    case 'pack': {
      const pack = packs.getOrInsertComputed(message.id, () => new PackCopy());
      pack.addFrame(message.lengths, payload);
      // Each isolate that is handed so much starts afresh anyway. Ending them now makes room for it.
      if (pack.sharedChars > MAX_PACK_CHARS) for (const plugin of plugins.values()) plugin.dispose();
      break;
    }
    case 'drop-pack':
      packs.get(message.id)?.release();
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

// This thread's heap has been sized by now. Left on, the flag would size every isolate's too.
if (process.execArgv.includes(SMALL_OWN_NURSERY)) setFlagsFromString('--max-semi-space-size=0');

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
