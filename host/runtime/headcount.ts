// Threat: a repository brings so many plugins that their fixed costs alone stall a command.
import type { Settings } from '../config/defaults.ts';

/** Counts third-party plugins and their extensions in, for as long as the user's limits have room. */
export class Headcount {
  readonly #limits: Settings['sandbox'];
  #plugins = 0;
  #extensions = 0;

  constructor(limits: Settings['sandbox']) {
    this.#limits = limits;
  }

  /** Each returns why there is no room, if there is none. */
  admitPlugin(): string | undefined {
    const { maxPlugins } = this.#limits;
    return ++this.#plugins > maxPlugins
      ? `sm loads at most ${maxPlugins} third-party plugins (\`sandbox.maxPlugins\`)`
      : undefined;
  }

  admitExtensions(count: number): string | undefined {
    const { maxExtensions } = this.#limits;
    if (this.#extensions + count > maxExtensions)
      return `sm loads at most ${maxExtensions} third-party extensions (\`sandbox.maxExtensions\`)`;
    this.#extensions += count;
    return undefined;
  }
}
