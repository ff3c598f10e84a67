import type { CapabilityUse } from '../../store/tables.ts';

/** A plugin chooses the subjects, so it must not be able to grow the log without end. */
const SUBJECTS_PER_PLUGIN = 100;

/** Counts capability calls and refusals until they are saved. */
export class UseLog {
  readonly #byPlugin = new Map<string, Map<string, CapabilityUse>>();

  add(use: Omit<CapabilityUse, 'count' | 'lastAt'>): void {
    const uses = this.#byPlugin.get(use.pluginId) ?? new Map<string, CapabilityUse>();
    this.#byPlugin.set(use.pluginId, uses);
    const keyFor = (subject: string) => `${use.capability} ${use.outcome} ${subject}`;
    const subject = uses.size < SUBJECTS_PER_PLUGIN || uses.has(keyFor(use.subject)) ? use.subject : '(others)';
    uses.set(keyFor(subject), {
      ...use,
      subject,
      count: (uses.get(keyFor(subject))?.count ?? 0) + 1,
      lastAt: Date.now(),
    });
  }

  drain(): CapabilityUse[] {
    const uses = [...this.#byPlugin.values()].flatMap((byKey) => [...byKey.values()]);
    this.#byPlugin.clear();
    return uses;
  }
}
