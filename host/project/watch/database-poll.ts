// `sm plugins disable` and `sm db restore` write to the database, as every scan does, so a watch on the file would tell nothing.
import { attempt } from '../../../sdk/internal/values.ts';
import { causeOf } from '../../errors.ts';
import { loadSwitches } from '../../store/plugin-switches.ts';
import { contentStamp } from '../../store/sqlite-files.ts';
import type { Project } from '../project.ts';

const EVERY_MS = 1_000;

export class DatabasePoll {
  readonly #project: Project;
  readonly #onChange: () => void;
  #timer: NodeJS.Timeout | undefined;
  /** The `storage.identity()` that was last seen. */
  #identity: string | undefined;
  #isCopyOutdated = false;

  constructor(project: Project, onChange: () => void) {
    this.#project = project;
    this.#onChange = onChange;
  }

  follow(): void {
    const { storage } = this.#project;
    const read = () => JSON.stringify(storage.exists() ? [...loadSwitches(storage.connection())] : []);
    let known = read();
    this.#timer = setInterval(() => {
      const before = known;
      try {
        known = read();
        if (this.#identity !== undefined && this.#isReplaced()) this.#onChange();
      } catch (error) {
        // The scan that follows reports it, once.
        known = causeOf(error);
      }
      if (known !== before) this.#onChange();
    }, EVERY_MS);
  }

  /** A dry run reads a copy, which would never show a plugin as switched off. */
  followOriginal(): void {
    const read = () => attempt(() => contentStamp(this.#project.layout.databasePath()));
    let known = read();
    this.#timer = setInterval(() => {
      const before = known;
      known = read();
      if (known === before) return;
      this.#isCopyOutdated = true;
      this.#onChange();
    }, EVERY_MS);
  }

  /** After a restore or a reset the plugins must be loaded again, which makes their tables. */
  openForScan(): { wasReplaced: boolean } {
    const { storage } = this.#project;
    if (this.#isCopyOutdated) storage.dropCopy();
    this.#isCopyOutdated = false;
    storage.requireWritable();
    // Made now if it is missing, so that our own scan does not seem to have replaced it.
    storage.connection();
    return { wasReplaced: this.#isReplaced() };
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  /** Since this was last asked. */
  #isReplaced(): boolean {
    const before = this.#identity;
    this.#identity = this.#project.storage.identity();
    return before !== undefined && before !== this.#identity;
  }
}
