// Runs in every context before the plugin does. The plugin can tamper with all of it, so nothing here is a
// security check: those are in the sandbox process and the host.
import {
  BUNDLE_NAME,
  type Dispatch,
  type GuestCall,
  type GuestError,
  type ItemResult,
  type Send,
  SLOPPY_BUNDLE,
} from '../guest-protocol.ts';
import { connect, evaluate, onAnswer, parse, requestsSettled, send, stringify } from './bridge.ts';
import { resetDeterminism } from './determinism.ts';
import { installGlobals } from './globals.ts';
import { resetLog } from './log.ts';
import { type LoadedModule, OPERATIONS } from './operations.ts';
import { openPack, type PackReader } from './pack.ts';
import { registerSchemas } from './schemas.ts';
import { cancelTimers, fireNextTimer } from './timers.ts';

let loaded: LoadedModule = {};

export function start(sendOut: Send, fixedClock: boolean): Dispatch {
  connect(sendOut);
  installGlobals(fixedClock);
  return (command, text, packLengths, ...packText) => {
    if (command === 'load') void load(text);
    else if (command === 'call') void call(parse(text), openPack(packText, packLengths));
    else if (command === 'answer') onAnswer(text);
    else fireNextTimer();
  };
}

/** The first line is the JSON of the module's compiled schemas; the rest is its bundle. */
async function load(text: string): Promise<void> {
  try {
    const lineEnd = text.indexOf('\n');
    registerSchemas(parse(text.slice(0, lineEnd)));
    const mode = text.startsWith(SLOPPY_BUNDLE, lineEnd + 1) ? '' : "'use strict';";
    // The wrapper stays on the bundle's first line, so lines in stacks match its source map.
    const source = `(async function (__register) { ${mode} ${text.slice(lineEnd + 1)}\n})\n//# sourceURL=${BUNDLE_NAME}`;
    await (evaluate(source) as (register: (module: LoadedModule) => void) => Promise<void>)((module) => {
      loaded = module;
    });
    send('result', '');
  } catch (error) {
    send('result', stringify(describeError(error)));
  }
}

async function call(request: GuestCall, pack: PackReader): Promise<void> {
  const operation = OPERATIONS[request.op];
  let results = '';
  let errors = 0;
  resetLog();
  for (const item of request.items) {
    let result: string;
    try {
      resetDeterminism();
      const value = await operation({ module: loaded, request, item: item as never, pack });
      result = stringify([1, value] satisfies ItemResult);
    } catch (error) {
      result = stringify([0, describeError(error)] satisfies ItemResult);
      errors++;
    }
    // Writes that the plugin did not await still land.
    await requestsSettled();
    cancelTimers();
    results += results ? `,${result}` : result;
    if (errors >= request.errorsAllowed) break;
  }
  send('result', `[${results}]`);
}

function describeError(error: unknown): GuestError {
  try {
    const {
      name = 'Error',
      message = String(error),
      stack = '',
    } = error instanceof Error ? error : ({} as Partial<Error>);
    return { name: String(name), message: String(message).slice(0, 2000), stack: String(stack).slice(-8000) };
  } catch {
    return { name: 'Error', message: 'threw something that cannot be shown', stack: '' };
  }
}
