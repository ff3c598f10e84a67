// One scan's, job's or command's use of plugins: their budgets, their failures, and what they did.
import { messageOf } from '../../sdk/internal/values.ts';
import type { GuestCall, Operation } from '../sandbox/guest-protocol.ts';
import { LIMITS } from '../sandbox/limits.ts';
import type { Pack } from '../sandbox/pack.ts';
import { tablePrefix } from '../sandbox/sql/table-names.ts';
import type { PluginFailure } from '../store/plugin-records.ts';
import type { ExtensionTiming } from '../store/scans.ts';
import { Caller, type CallServices } from './capabilities/caller.ts';
import { grantedVariables, noteVariableRead, redactor } from './capabilities/env.ts';
import { limitsFor, scanBudgetMs } from './capabilities/limits.ts';
import { serveRequest } from './capabilities/serve.ts';
import { UseLog } from './capabilities/use-log.ts';
import type { PluginEnvironment } from './environment.ts';
import { hintFor } from './hints.ts';
import { PluginLog } from './log.ts';
import { type Failed, type ItemOutcome, readOutcomes } from './outcomes.ts';
import { type Extension, isolateName, isProbabilistic, type Plugin, placementOf } from './plugin.ts';
import { describeFrame, mapStack } from './stack.ts';
import type { TimeBudget } from './time-budget.ts';

export interface CallOptions extends CallServices {
  pack?: Pack | undefined;
  /** Merged over the plugin's configuration. */
  options?: Record<string, unknown> | undefined;
  /** What is left of a job's TTL. No call outlasts it, and one that waits for a model may use all of it. */
  deadlineMs?: number | undefined;
  /** These three are for rules for one file. */
  lane?: number | undefined;
  fileChars?: number[] | undefined;
  fileSetup?: GuestCall['fileSetup'];
}

export interface Item {
  input: unknown;
  /** The node to name if it fails. */
  node?: string | undefined;
}

interface Account {
  spentMs: number;
  strikes: number;
  /** After a batch has died, each item gets its own call, so that the one at fault is known. */
  oneByOne: boolean;
}

/** Each plugin's latest turn. Turns keep its calls in order, whichever run they come from. */
const turns = new WeakMap<Plugin, Promise<unknown>>();

export class PluginRun {
  readonly failures: PluginFailure[] = [];
  /** Budgets and the limits of rules grow with this. */
  nodeCount = 0;
  /** What all third-party code has together. A new job starts it afresh. */
  time: TimeBudget;
  readonly #environment: PluginEnvironment;
  readonly #hasBudget: boolean;
  readonly #accounts = new Map<Plugin, Account>();
  readonly #timings = new Map<string, ExtensionTiming>();
  readonly #log: PluginLog;
  readonly uses = new UseLog();
  #failuresSaved = 0;

  /** In a scan, a plugin has a time budget and is skipped after three failures. */
  constructor(environment: PluginEnvironment, { isScan = false } = {}) {
    this.#environment = environment;
    this.#log = new PluginLog(environment.report);
    this.#hasBudget = isScan;
    this.time = environment.timeForRun();
  }

  get timings(): ExtensionTiming[] {
    return [...this.#timings.values()];
  }

  async call(extension: Extension, op: Operation, item: Item, options: CallOptions = {}): Promise<ItemOutcome> {
    const [outcome] = await this.callEach(extension, op, [item], options);
    return outcome ?? { ok: false, reason: 'error', message: 'is skipped for the rest of the scan' };
  }

  /** The outcomes in the order of the items; fewer if the plugin was skipped on the way. Failures are recorded. */
  callEach(extension: Extension, op: Operation, items: Item[], options: CallOptions = {}): Promise<ItemOutcome[]> {
    return this.inTurn(extension.plugin, () => this.#callInBatches(extension, op, items, options));
  }

  inTurn<T>(plugin: Plugin, work: () => Promise<T>): Promise<T> {
    const turn = (turns.get(plugin) ?? Promise.resolve()).then(work, work);
    turns.set(plugin, turn.then(noop, noop));
    return turn;
  }

  /** Whether the command's time is up for this plugin, which is recorded once. */
  isOutOfTime(extension: Extension): boolean {
    return this.#isCutOff(extension.plugin) && this.#isSkipped(extension, this.#accountOf(extension.plugin));
  }

  async fail(extension: Extension, failed: Failed, node?: string): Promise<void> {
    const stack = failed.stack ? await mapStack(failed.stack, extension.sourceMap()) : [];
    this.#record(extension, { ...failed, message: failed.message + hintFor(extension, failed, stack) }, node, stack);
  }

  /** Loads their modules while the host does other work. If one fails to load, its first real call says so. */
  preload(extensions: Extension[], options: CallOptions = {}): void {
    const load = (extension: Extension) => this.callOnce(extension, 'describe', [], options);
    const stateless = extensions.filter(({ plugin }) => !plugin.manifest?.storage);
    const { ours = [], theirs = [] } = Object.groupBy(stateless, ({ plugin }) =>
      plugin.source === 'built-in' ? 'ours' : 'theirs',
    );
    for (const extension of ours) load(extension).catch(noop);
    // Where memory is short, an isolate would be dropped again before its first call.
    const loadWhileRoomy = async () => {
      for (const extension of theirs)
        if (this.#environment.pool.isRoomy && !this.#timings.has(extension.id)) await load(extension);
    };
    loadWhileRoomy().catch(noop);
  }

  /** For output that the host refuses. It is reported once for each extension, and costs no strike. */
  rejectOutput(extension: Extension, message: string, node?: string): void {
    if (this.failures.some((failure) => failure.extension === extension.id && failure.reason === 'output')) return;
    this.#record(extension, { ok: false, reason: 'output', message }, node, []);
  }

  allowForText(bytes: number): void {
    this.#environment.pool.allowForText(bytes);
  }

  release(pack: Pack): void {
    this.#environment.pool.dropPack(pack);
  }

  configFor(extension: Extension): Record<string, unknown> {
    const { plugins } = this.#environment.config.settings;
    return { ...plugins[extension.plugin.id]?.config, ...plugins[extension.id]?.config };
  }

  /** What an extension's results depend on, beside the file. No built-in reads token counts. */
  identityOf(extension: Extension): unknown {
    const { hash, source } = extension.plugin;
    return [hash, this.configFor(extension), source !== 'built-in' && this.#environment.config.settings.scan.tokenize];
  }

  /** Keeps the record of what plugins did, if the project has a database. */
  async save(): Promise<void> {
    const uses = this.uses.drain();
    const failures = this.failures.slice(this.#failuresSaved);
    this.#failuresSaved = this.failures.length;
    const db = uses.length + failures.length > 0 ? await this.#environment.storage.existingDatabase() : undefined;
    if (db) (await import('../store/plugin-records.ts')).savePluginRecords(db, uses, failures);
  }

  async #callInBatches(
    extension: Extension,
    op: Operation,
    items: Item[],
    options: CallOptions,
  ): Promise<ItemOutcome[]> {
    const { plugin } = extension;
    const account = this.#accountOf(plugin);
    const outcomes: ItemOutcome[] = [];
    while (outcomes.length < items.length && !this.#isSkipped(extension, account)) {
      // A batch that dies is run again item by item, which would repeat writes to a store.
      const isSingle = account.oneByOne || plugin.manifest?.storage !== undefined;
      const batch = items.slice(outcomes.length, isSingle ? outcomes.length + 1 : undefined);
      const results = await this.callOnce(extension, op, batch, options);
      // The next round records it once, and blames no file.
      if (!Array.isArray(results) && this.#hasBudget && this.#isCutOff(plugin)) continue;
      if (!Array.isArray(results) && batch.length > 1) {
        account.oneByOne = true;
        continue;
      }
      for (const outcome of Array.isArray(results) ? results : [results]) {
        if (!outcome.ok) await this.#strike(extension, outcome, items[outcomes.length]?.node);
        outcomes.push(outcome);
      }
    }
    return outcomes;
  }

  /** One trip to the sandbox, which records no failure. */
  async callOnce(
    extension: Extension,
    op: Operation,
    items: Item[],
    options: CallOptions,
  ): Promise<ItemOutcome[] | Failed> {
    const { plugin, metadata } = extension;
    const { pool, storage, env } = this.#environment;
    const account = this.#accountOf(plugin);
    const redact = redactor(plugin, env);
    const caller = new Caller(this.#environment, extension, options, this.uses, redact);
    const mode = plugin.manifest?.storage?.mode;
    const request = JSON.stringify({
      op,
      items: items.map(({ input }) => input),
      config: { ...this.configFor(extension), ...options.options },
      store: mode && { mode, tablePrefix: tablePrefix(plugin.id) },
      fileSetup: options.fileSetup,
      errorsAllowed: this.#hasBudget && op !== 'checkFile' ? LIMITS.failuresPerScan - account.strikes : items.length,
    } satisfies GuestCall);
    const variables = await grantedVariables(caller);
    const limits = limitsFor(extension, op, {
      nodeCount: this.nodeCount,
      inputChars: request.length + (options.pack?.chars ?? 0),
      deadlineMs: options.deadlineMs,
      lane: options.lane,
      fileChars: options.fileChars,
    });
    const send = (signal?: AbortSignal) =>
      pool.call(placementOf(plugin), {
        plugin: isolateName(plugin),
        signal,
        lane: options.lane,
        usesSql: mode === 'dedicated',
        module: extension.file,
        code: extension.code,
        request,
        pack: options.pack,
        limits,
        env: variables.values,
        fixedClock: !isProbabilistic(extension) && metadata.kind !== 'hook' && metadata.kind !== 'action',
        onRequest: (json) => serveRequest(json, caller),
        onLog: (line) => this.#log.write(extension, redact(line), options.fileSetup?.configFile?.path),
        onEnvRead: (name) => noteVariableRead(caller, name, variables),
      });
    // A job's own work is what the user asked for, and has its TTL.
    const isUntimed = plugin.source === 'built-in' || options.deadlineMs !== undefined;
    const outcome = await (isUntimed ? send() : this.time.spend(send));
    caller.end();
    storage.endPluginCall(plugin.id);
    // A deadline that a busy machine stretched is not the plugin's to pay for.
    if (options.lane === undefined) account.spentMs += Math.min(outcome.ms, limits.timeoutMs);
    const timing = this.#timings.get(extension.id) ?? { extension: extension.id, calls: 0, ms: 0, peakMemoryBytes: 0 };
    timing.calls += outcome.ok || items.length === 1 ? items.length : 0;
    timing.ms += outcome.ms;
    timing.peakMemoryBytes = Math.max(timing.peakMemoryBytes, outcome.ok ? outcome.memoryBytes : 0);
    this.#timings.set(extension.id, timing);
    return redact.deeply(readOutcomes(outcome, items.length));
  }

  #accountOf(plugin: Plugin): Account {
    const account = this.#accounts.get(plugin) ?? { spentMs: 0, strikes: 0, oneByOne: false };
    this.#accounts.set(plugin, account);
    return account;
  }

  #isSkipped(extension: Extension, account: Account): boolean {
    if (!this.#hasBudget) return false;
    const message = account.strikes < LIMITS.failuresPerScan && this.#whyOutOfTime(extension.plugin, account);
    if (message) {
      account.strikes = LIMITS.failuresPerScan;
      this.#record(extension, { ok: false, reason: 'timeout', message }, undefined, []);
    }
    return account.strikes >= LIMITS.failuresPerScan;
  }

  #whyOutOfTime(plugin: Plugin, { spentMs }: Account): string | undefined {
    if (this.#isCutOff(plugin)) return messageOf(this.time.signal.reason);
    const budgetMs = scanBudgetMs(plugin, this.nodeCount);
    if (spentMs <= budgetMs) return undefined;
    return `used up the plugin's ${Math.round(budgetMs / 1000)} s for this scan, so it is skipped for the rest`;
  }

  #isCutOff(plugin: Plugin): boolean {
    return plugin.source !== 'built-in' && this.time.signal.aborted;
  }

  async #strike(extension: Extension, failed: Failed, node: string | undefined): Promise<void> {
    const strikes = ++this.#accountOf(extension.plugin).strikes;
    await this.fail(extension, failed, node);
    if (this.#hasBudget && strikes === LIMITS.failuresPerScan) {
      this.#environment.report(
        'warn',
        `plugin ${extension.plugin.id}: skipped for the rest of the scan after ${strikes} failures`,
      );
    }
  }

  #record(
    { id, plugin }: Extension,
    { reason, message }: Failed,
    node: string | undefined,
    stack: PluginFailure['stack'],
  ): void {
    const failure = {
      plugin: plugin.id,
      pluginHash: plugin.hash,
      extension: id,
      reason,
      message,
      node,
      stack,
      at: Date.now(),
    };
    this.failures.push(failure);
    const frames = stack.slice(0, 5).map((frame) => `\n    ${describeFrame(frame)}`);
    this.#environment.report('warn', `plugin ${plugin.id}: ${describeFailure(failure)}${frames.join('')}`);
  }
}

export function describeFailure({ extension, reason, node, message }: PluginFailure): string {
  return `${extension} failed${node ? ` on ${node}` : ''} (${reason}): ${message.replace(/\s*\n\s*/g, ' ')}`;
}

function noop(): void {}
