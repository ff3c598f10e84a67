import type { Logger } from '../../../sdk/contexts.ts';
import { send, stringify } from './bridge.ts';

let isFull = false;

export function resetLog(): void {
  isFull = false;
}

function show(value: unknown): string {
  if (value instanceof Error || typeof value !== 'object') return String(value);
  try {
    return stringify(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

function writer(level: string) {
  return (...values: unknown[]) => {
    if (!isFull) isFull = send('log', `${level} ${values.map(show).join(' ')}`) === 'full';
  };
}

const levels = { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') };

export const log: Logger = Object.assign(writer('info'), levels);

export const consoleMethods = {
  ...levels,
  log: levels.info,
  trace: levels.debug,
  dir: levels.info,
  table: levels.info,
};
