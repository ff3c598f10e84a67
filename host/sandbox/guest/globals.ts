import type { LibraryName } from '../guest-protocol.ts';
import { library, send } from './bridge.ts';
import { elapsed, installDeterminism } from './determinism.ts';
import { fetchGlobals } from './fetch.ts';
import { consoleMethods } from './log.ts';
import { timerGlobals } from './timers.ts';

const LAZY_GLOBALS: Record<string, LibraryName> = {
  URL: 'url',
  URLSearchParams: 'url',
  TextEncoder: 'encoding',
  TextDecoder: 'encoding',
  structuredClone: 'clone',
  atob: 'clone',
  btoa: 'clone',
};

export function installGlobals(fixedClock: boolean): void {
  removeOutOfTurnFeatures();
  if (fixedClock) installDeterminism();
  Object.assign(console, consoleMethods);
  Object.assign(globalThis, timerGlobals, fetchGlobals, {
    self: globalThis,
    ...performanceGlobals(),
    process: { env: grantedEnvironment() },
  });
  for (const [name, from] of Object.entries(LAZY_GLOBALS)) {
    const settle = (value: unknown) => {
      Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
      return value;
    };
    const get = () => {
      // A library that tests for the native feature while it loads must find none.
      settle(undefined);
      return settle(library(from)[name]);
    };
    Object.defineProperty(globalThis, name, { configurable: true, get, set: settle });
  }
}

/** Libraries mark their own progress for profilers. Here the marks go nowhere. */
function performanceGlobals(): object {
  const nothing = () => {};
  const none = () => [];
  const marks = { mark: nothing, measure: nothing, clearMarks: nothing, clearMeasures: nothing };
  const entries = { getEntries: none, getEntriesByName: none, getEntriesByType: none };
  return {
    performance: { now: elapsed, timeOrigin: Date.now(), ...marks, ...entries },
    PerformanceObserver: class {
      observe = nothing;
      disconnect = nothing;
      takeRecords = none;
    },
  };
}

/** These can run code after a call has ended, when another plugin would get the blame, or hold memory that V8 does not count. */
function removeOutOfTurnFeatures(): void {
  for (const name of ['WebAssembly', 'SharedArrayBuffer', 'Atomics']) Reflect.deleteProperty(globalThis, name);
  Object.assign(globalThis, {
    FinalizationRegistry: class {
      register(): void {}
      unregister(): void {}
    },
  });
}

/** A name that was not granted reads as unset rather than throwing, since libraries probe names such as `DEBUG`. */
function grantedEnvironment(): object {
  const read = (name: string | symbol) => {
    const answer =
      typeof name === 'string' && !(name in Object.prototype) && name !== 'toJSON' ? send('env', name) : '';
    return answer ? answer.slice(1) : undefined;
  };
  return new Proxy(
    {},
    {
      get: (target, name) => read(name) ?? Reflect.get(target, name),
      has: (_target, name) => read(name) !== undefined,
      ownKeys: () => send('env-names', '').split(' ').filter(Boolean),
      getOwnPropertyDescriptor: (_target, name) => {
        const value = read(name);
        return value === undefined ? undefined : { value, enumerable: true, configurable: true };
      },
    },
  );
}
