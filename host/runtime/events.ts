import { isDeepStrictEqual } from 'node:util';
import { valueAt } from '../../sdk/internal/values.ts';
import { newId } from '../text/ids.ts';
import { type ExtensionOf, enabledExtensions, isProbabilistic, type Plugin } from './plugin.ts';
import type { PluginRun } from './run.ts';

export interface HostEvent {
  type: string;
  timestamp: number;
  runId: string;
  jobId: string | null;
  data: Record<string, unknown>;
}

export interface EventOptions {
  /** Part of the run's id, such as `scan`. */
  mode?: string;
  listener?: ((event: HostEvent) => void) | undefined;
  /** A hook that calls a model runs as a job, never in the middle of something else. */
  enqueue?: (hook: ExtensionOf<'hook'>, event: HostEvent) => Promise<void>;
}

const PROGRESS_EVERY_MS = 250;

/** The events of one run: told to a listener, and to the hooks that subscribe to them. */
export class Events {
  readonly #runId: string;
  readonly #hooks: ExtensionOf<'hook'>[];
  readonly #run: PluginRun;
  readonly #options: EventOptions;
  #lastProgress = Date.now();

  constructor(plugins: Plugin[], run: PluginRun, options: EventOptions) {
    this.#runId = newId(options.mode ? `r-${options.mode}` : 'r');
    this.#hooks = enabledExtensions(plugins, 'hook');
    this.#run = run;
    this.#options = options;
  }

  async emit(type: string, data: Record<string, unknown>, jobId: string | null = null): Promise<void> {
    this.#options.listener?.(this.#event(type, data, jobId));
    await this.tellHooks(type, data, jobId);
  }

  /** For `action.completed`, which has no place in the order that the spec fixes for a run's stream. */
  async tellHooks(type: string, data: Record<string, unknown>, jobId: string | null): Promise<void> {
    const event = this.#event(type, data, jobId);
    const subscribed = this.#hooks.filter(({ metadata }) => {
      const isWanted = Object.entries(metadata.filter ?? {}).every(([key, value]) =>
        isDeepStrictEqual(valueAt(data, key.split('.')), value),
      );
      return isWanted && metadata.triggers.some((trigger) => trigger === type);
    });
    await Promise.all(
      subscribed.map((hook) =>
        isProbabilistic(hook) ? this.#options.enqueue?.(hook, event) : this.#run.call(hook, 'on', { input: event }),
      ),
    );
  }

  #event(type: string, data: Record<string, unknown>, jobId: string | null): HostEvent {
    return { type, timestamp: Date.now(), runId: this.#runId, jobId, data };
  }

  progress(filesSeen: number, filesProcessed: number): void {
    if (Date.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = Date.now();
    void this.emit('scan.progress', { filesSeen, filesProcessed });
  }
}
