// `node:process`, with the same values on every machine.
import { refusing } from './refusal.ts';

const { env } = globalThis.process;
const stream = (write: (text: string) => void) => ({
  isTTY: false,
  write: (text: unknown) => {
    write(String(text).trimEnd());
    return true;
  },
});
const nanoseconds = () => BigInt(Math.round(performance.now() * 1e6));

function hrtime([seconds, rest] = [0, 0]): number[] {
  const since = Number(nanoseconds()) - seconds * 1e9 - rest;
  return [Math.floor(since / 1e9), since % 1e9];
}

const process: Record<string, unknown> = {
  ...refusing('process'),
  env,
  argv: [],
  execArgv: [],
  platform: 'linux',
  arch: 'x64',
  pid: 1,
  version: 'v22.0.0',
  // Without `node`, a library that runs anywhere keeps to plain JavaScript.
  versions: {},
  stdout: stream(console.info),
  stderr: stream(console.info),
  cwd: () => '/',
  uptime: () => performance.now() / 1000,
  hrtime: Object.assign(hrtime, { bigint: nanoseconds }),
  nextTick: (callback: (...args: unknown[]) => void, ...args: unknown[]) => queueMicrotask(() => callback(...args)),
  emitWarning: console.debug,
  getBuiltinModule: undefined,
};
for (const name of ['on', 'once', 'off', 'addListener', 'removeListener']) process[name] = () => process;

export default process;
