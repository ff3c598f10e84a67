import type { LogLevel, Reporter } from '../reporter.ts';
import { LIMITS } from '../sandbox/limits.ts';
import type { Extension, Plugin } from './plugin.ts';

/** What plugins print during one run. */
export class PluginLog {
  readonly #report: Reporter;
  readonly #loggedChars = new Map<Plugin, number>();
  readonly #saidOfConfig = new Set<string>();

  constructor(report: Reporter) {
    this.#report = report;
  }

  /** A line that starts with `configPath` is about a file that many calls share, and is shown once. */
  write({ id, plugin }: Extension, line: string, configPath?: string): void {
    const logged = this.#loggedChars.get(plugin) ?? 0;
    const room = LIMITS.logBytes - logged;
    if (room <= 0) return;
    const [, level = 'info', text = ''] = /^(?:(debug|info|warn|error) )?(.*)$/s.exec(line) ?? [];
    const prefix = `[${id}] `;
    // Each line carries the plugin's name, so that none can pass for ours.
    const labelled = prefix + text.replaceAll('\n', `\n${prefix}`);
    if (this.#saidOfConfig.has(labelled)) return;
    if (configPath !== undefined && text.startsWith(`${configPath}:`)) this.#saidOfConfig.add(labelled);
    this.#loggedChars.set(plugin, logged + labelled.length + 1);
    const cut = labelled.length + 1 >= room ? `\n${prefix}(log cut at ${LIMITS.logBytes / 1024} KB)` : '';
    this.#report(level === 'error' ? 'warn' : (level as LogLevel), labelled.slice(0, room) + cut);
  }
}
