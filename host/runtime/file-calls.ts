// Calls rules for one file: side by side on every core, and so that a failure costs the findings of one file only.

import { LIMITS } from '../sandbox/limits.ts';
import { LANE_COUNT } from '../sandbox/pool.ts';
import { Lanes } from './lanes.ts';
import type { Failed, ItemOutcome } from './outcomes.ts';
import type { Extension } from './plugin.ts';
import type { CallOptions, Item, PluginRun } from './run.ts';

export interface FileItem extends Item {
  chars: number;
}

interface Tally {
  passed: number;
  failed: number;
  /** Failures that cost a deadline or a process, as against an error that was thrown. */
  costly: number;
  isSkipped: boolean;
}

export class FileCalls {
  readonly #run: PluginRun;
  readonly #lanes = new Lanes(LANE_COUNT);
  readonly #tallies = new Map<Extension, Tally>();

  constructor(run: PluginRun) {
    this.#run = run;
  }

  /** Each file's value, or undefined where the call failed or was skipped. Failures are recorded. */
  async check(rule: Extension, items: FileItem[], options: CallOptions): Promise<unknown[]> {
    // Calls that share a store take turns, and are never repeated.
    const hasStore = rule.plugin.manifest?.storage !== undefined;
    const oneByOne = () =>
      Promise.all(items.map((item) => this.check(rule, [item], options))).then((all) => all.flat());
    if (hasStore && items.length > 1) return oneByOne();
    // A built-in runs in the built-ins' process, and leaves the lanes to others.
    const call = () =>
      rule.plugin.source === 'built-in'
        ? this.#callInLane(rule, items, options)
        : this.#lanes.run((lane) => this.#callInLane(rule, items, { ...options, lane }));
    const results = await (hasStore ? this.#run.inTurn(rule.plugin, call) : call());
    if (results === undefined) return items.map(() => undefined);
    if (!Array.isArray(results) && items.length > 1) return oneByOne();
    const outcomes = [results].flat();
    return Promise.all(items.map((item, index) => this.#settle(rule, outcomes[index], item)));
  }

  async #callInLane(
    rule: Extension,
    items: FileItem[],
    options: CallOptions,
  ): Promise<ItemOutcome[] | Failed | undefined> {
    if (this.#tallyOf(rule).isSkipped || this.#run.isOutOfTime(rule)) return undefined;
    const fileChars = items.map(({ chars }) => chars);
    const results = await this.#run.callOnce(rule, 'checkFile', items, { ...options, fileChars });
    return !Array.isArray(results) && this.#run.isOutOfTime(rule) ? undefined : results;
  }

  async #settle(rule: Extension, outcome: ItemOutcome | undefined, { node }: FileItem): Promise<unknown> {
    const tally = this.#tallyOf(rule);
    if (outcome?.ok) {
      tally.passed++;
      return outcome.value;
    }
    const failed: Failed = outcome ?? { ok: false, reason: 'output', message: 'returned no result for it' };
    if (failed.reason !== 'error') tally.costly++;
    const isHopeless = !tally.isSkipped && tally.costly >= LIMITS.costlyFailures && tally.costly > tally.passed;
    tally.isSkipped ||= isHopeless;
    const count = ++tally.failed;
    if (count <= LIMITS.failuresNamed) await this.#run.fail(rule, failed, node);
    const summary = isHopeless
      ? `failed on most of its first files, so it is skipped for the rest of the scan`
      : count === LIMITS.failuresNamed + 1 && `failed on more files than the ${LIMITS.failuresNamed} that are named`;
    if (summary) await this.#run.fail(rule, { ok: false, reason: failed.reason, message: summary });
    return undefined;
  }

  #tallyOf(rule: Extension): Tally {
    const tally = this.#tallies.get(rule) ?? { passed: 0, failed: 0, costly: 0, isSkipped: false };
    this.#tallies.set(rule, tally);
    return tally;
  }
}
