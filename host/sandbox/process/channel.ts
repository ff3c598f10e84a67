import { encodeFrame } from '../frames.ts';
import type { SandboxMessage } from '../protocol.ts';

export function post(message: SandboxMessage, payload?: string, onSent?: () => void): void {
  process.stdout.write(encodeFrame(message, payload), onSent);
}

/** A normal exit would wait for guest threads, which may never stop. */
export function die(): void {
  process.kill(process.pid, 'SIGKILL');
}
