// A scan follows each keystroke and says the same again, which the user must hear only once.
import { type Connection, LogMessageNotification, MessageType, ShowMessageNotification } from 'vscode-languageserver';
import { SmError } from '../errors.ts';
import type { LogLevel } from '../reporter.ts';
import { plainLine, plainNotice } from './plain-text.ts';

const TYPES = { error: MessageType.Error, warn: MessageType.Warning, info: MessageType.Info } as const;
/** A plugin may log something new in every scan. */
const LINES_REMEMBERED = 5_000;

export class Notices {
  readonly #connection: Connection;
  readonly #prefix: string;
  readonly #shown = new Set<string>();
  readonly #logged = new Set<string>();
  #failure: string | undefined;

  constructor(connection: Connection, folderName: string) {
    this.#connection = connection;
    this.#prefix = `sm (${folderName}): `;
  }

  /** Once for each `key`. */
  warn(message: string, key = message): void {
    if (!this.#shown.has(key)) this.#show(MessageType.Warning, message);
    this.#shown.add(key);
  }

  /** Why no scan can run, or nothing once one has. A fault that comes back is shown again. */
  setFailure(error: Error | undefined): void {
    const failure = error && [error.message, error instanceof SmError && error.fix].filter(Boolean).join(' — ');
    if (failure && failure !== this.#failure) this.#show(MessageType.Error, `nothing is checked: ${failure}`);
    this.#failure = failure;
  }

  log(level: LogLevel, message: string): void {
    if (level === 'debug' || this.#logged.has(message)) return;
    if (this.#logged.size >= LINES_REMEMBERED) this.#logged.clear();
    this.#logged.add(message);
    const params = { type: TYPES[level], message: plainLine(this.#prefix + message) };
    unawaited(this.#connection.sendNotification(LogMessageNotification.type, params));
  }

  /** The library's `window.showErrorMessage` is a request, which some editors make the user answer. */
  #show(type: MessageType, message: string): void {
    const params = { type, message: plainNotice(this.#prefix + message) };
    unawaited(this.#connection.sendNotification(ShowMessageNotification.type, params));
  }
}

/** A write fails only when the client has gone, and the end of stdin follows. */
export function unawaited(sending: Promise<void>): void {
  sending.catch(() => {});
}
