// Calls in both directions over a child process's IPC channel.
import { messageOf } from '../internal/values.ts';

type Methods = Record<string, (...args: never[]) => unknown>;

export type Handlers<M extends Methods> = {
  [Name in keyof M]: (...args: Parameters<M[Name]>) => ReturnType<M[Name]> | Promise<ReturnType<M[Name]>>;
};

/** An error of the other side. `frames` are stack lines in the plugin's own files. */
export interface Fault {
  message: string;
  frames: string[];
}

export type Message = { id: number; method: string; args: unknown[] } | { id: number; value?: unknown; fault?: Fault };

export class FaultError extends Error implements Fault {
  readonly frames: string[];

  constructor(message: string, frames: string[] = []) {
    super(message);
    this.frames = frames;
  }
}

export class Channel<Theirs extends Methods, Ours extends Methods> {
  readonly #send: (message: Message) => void;
  readonly #handlers: Handlers<Ours>;
  readonly #waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  #lastId = 0;
  #endedBy: string | undefined;

  constructor(send: (message: Message) => void, handlers: Handlers<Ours>) {
    this.#send = send;
    this.#handlers = handlers;
  }

  call<Name extends keyof Theirs & string>(method: Name, ...args: Parameters<Theirs[Name]>) {
    return new Promise<ReturnType<Theirs[Name]>>((resolve, reject) => {
      if (this.#endedBy !== undefined) throw new FaultError(this.#endedBy);
      const id = ++this.#lastId;
      this.#send({ id, method, args });
      this.#waiting.set(id, { resolve, reject });
    });
  }

  async receive(message: Message): Promise<void> {
    const { id } = message;
    if (!('method' in message)) {
      const waiter = this.#waiting.get(id);
      this.#waiting.delete(id);
      if (message.fault) waiter?.reject(new FaultError(message.fault.message, message.fault.frames));
      else waiter?.resolve(message.value as never);
      return;
    }
    try {
      const handler = this.#handlers[message.method] as (...args: unknown[]) => unknown;
      this.#send({ id, value: await handler(...message.args) });
    } catch (error) {
      this.#send({ id, fault: { message: messageOf(error), frames: error instanceof FaultError ? error.frames : [] } });
    }
  }

  /** Fails the calls that are under way, and all later ones. */
  end(reason: string): void {
    this.#endedBy ??= reason;
    for (const { reject } of this.#waiting.values()) reject(new FaultError(this.#endedBy));
    this.#waiting.clear();
  }
}
