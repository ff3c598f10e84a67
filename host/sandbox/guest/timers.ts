// Timers end with the call that set them. They fire one at a time, in the order in which they are due.
import { send } from './bridge.ts';
import { advanceTo, elapsed } from './determinism.ts';

interface Timer {
  due: number;
  repeatMs: number | undefined;
  run(): void;
}

const timers = new Map<number, Timer>();
let nextId = 1;
let wakeAt = Number.POSITIVE_INFINITY;

function wakeBy(due: number): void {
  if (due >= wakeAt) return;
  wakeAt = due;
  send('wake-in', String(Math.max(0, due - elapsed())));
}

function earliest(): [number, Timer] | undefined {
  let first: [number, Timer] | undefined;
  for (const entry of timers) if (!first || entry[1].due < first[1].due) first = entry;
  return first;
}

export function fireNextTimer(): void {
  const awaited = wakeAt;
  wakeAt = Number.POSITIVE_INFINITY;
  const [id, timer] = earliest() ?? [];
  if (id === undefined || !timer) return;
  if (timer.due > awaited) {
    wakeBy(timer.due);
    return;
  }
  advanceTo(timer.due);
  if (timer.repeatMs === undefined) timers.delete(id);
  else timer.due = elapsed() + timer.repeatMs;
  const next = earliest();
  if (next) wakeBy(next[1].due);
  timer.run();
}

export function cancelTimers(): void {
  timers.clear();
  if (wakeAt !== Number.POSITIVE_INFINITY) send('wake-in', '');
  wakeAt = Number.POSITIVE_INFINITY;
}

function scheduler(repeats: boolean) {
  return (callback: (...args: unknown[]) => void, delay?: unknown, ...args: unknown[]): number => {
    const ms = Math.max(1, Number(delay) || 0);
    const timer = { due: elapsed() + ms, repeatMs: repeats ? ms : undefined, run: () => callback(...args) };
    timers.set(nextId, timer);
    wakeBy(timer.due);
    return nextId++;
  };
}

function clear(id: number): void {
  timers.delete(id);
  if (timers.size === 0) cancelTimers();
}

const setTimeout = scheduler(false);

export const timerGlobals = {
  setTimeout,
  setInterval: scheduler(true),
  setImmediate: (callback: () => void, ...args: unknown[]) => setTimeout(callback, 0, ...args),
  clearTimeout: clear,
  clearInterval: clear,
  clearImmediate: clear,
  queueMicrotask: (callback: () => void) => void Promise.resolve().then(() => callback()),
};
