// A throwaway project with one plugin under test beside the built-in ones.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Runner } from '../../../sdk/contexts.ts';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { KvEntry, KvScope, SqlParams, SqlValue } from '../../../sdk/store.ts';
import { type Channel, FaultError } from '../../../sdk/testkit/channel.ts';
import type { Findings, HostMethods, Setup, TestMethods } from '../../../sdk/testkit/protocol.ts';
import { isSettingsFile } from '../../../spec/generated/settings.js';
import type { HookTrigger, Node, ScanResult } from '../../../spec/index.ts';
import { describeSchemaErrors } from '../../../spec/validator.ts';
import { isInside } from '../../files/confine.ts';
import { queueHook } from '../../jobs/queue-hook.ts';
import { type JobExtension, jobExtensions, unmetPrecondition } from '../../jobs/task.ts';
import { MANIFEST_FILE } from '../../plugins/discover.ts';
import { Project } from '../../project/project.ts';
import { findFormatter, tryFormatter } from '../../project/query/format.ts';
import { Scanner } from '../../project/scanner.ts';
import { Events } from '../../runtime/events.ts';
import { describeDiagnostic, enabledExtensions, isProbabilistic, type Plugin } from '../../runtime/plugin.ts';
import { ruleIdsOf } from '../../runtime/rule-ids.ts';
import { describeFailure, PluginRun } from '../../runtime/run.ts';
import { describeFrame } from '../../runtime/stack.ts';
import { kvList } from '../../store/plugin-kv.ts';
import type { PluginFailure } from '../../store/plugin-records.ts';
import { tryJob } from '../try-job.ts';
import { chosenGrants } from './chosen-grants.ts';
import { type Order, scanInOrder } from './findings.ts';
import { mockNetwork } from './mock-network.ts';

type Test = Channel<TestMethods, HostMethods>;

export class TrialProject {
  readonly #project: Project;
  readonly #dir: string;
  readonly #setup: Setup;
  readonly #test: Test;
  #latest: ScanResult | undefined;

  /** The home folder in `scratch` is kept from one project to the next, and with it the compiled plugin. */
  constructor(scratch: string, dir: string, setup: Setup, test: Test) {
    if (!existsSync(join(dir, MANIFEST_FILE)))
      throw new Error(`${dir} is not a plugin's folder: it has no ${MANIFEST_FILE}.`);
    if (!isSettingsFile(setup.settings ?? {}))
      throw new Error(`\`settings\`: ${describeSchemaErrors(isSettingsFile.errors)}`);
    const [cwd, home] = [join(scratch, 'project'), join(scratch, 'home')];
    rmSync(cwd, { recursive: true, force: true });
    for (const folder of [cwd, home]) mkdirSync(folder, { recursive: true });
    this.#dir = dir;
    this.#setup = setup;
    this.#test = test;
    this.#project = new Project({
      queueHook,
      cwd,
      home,
      env: setup.env ?? {},
      settings: setup.settings,
      pluginDirs: [dir],
      assumeGranted: true,
      network: mockNetwork((url, init) => test.call('fetch', url, init)),
      report: (level, message) => void test.call('log', `${level} ${message}`),
    });
  }

  async load(): Promise<ReturnType<HostMethods['open']>> {
    const { files = {}, grants, config } = this.#setup;
    this.write(files);
    this.#project.warmUp();
    const plugin = await this.#plugin();
    const { id, manifest, status, statusReason, diagnostics } = plugin;
    if (status !== 'enabled' || !manifest) {
      const reasons = diagnostics.map((diagnostic) => `\n  ${describeDiagnostic(diagnostic)}. ${diagnostic.fix}`);
      const frames = diagnostics.flatMap(({ file, line }) =>
        file && line ? `at ${join(plugin.dir, file)}:${line}:1` : [],
      );
      throw new FaultError(`${id} does not load (${status}):${reasons.join('') || ` ${statusReason}`}`, frames);
    }
    manifest.security = chosenGrants(manifest.security, grants);
    const { settings } = this.#project.config;
    const own = settings.plugins[id];
    settings.plugins = { ...settings.plugins, [id]: { ...own, config: { ...own?.config, ...config } } };
    const rules = enabledExtensions([plugin], 'rule').filter((rule) => !isProbabilistic(rule));
    return { id, ruleIds: rules.flatMap(ruleIdsOf) };
  }

  write(files: Record<string, string | null>): void {
    const { root } = this.#project.layout;
    this.#latest = undefined;
    for (const [path, text] of Object.entries(files)) {
      const target = resolve(root, path);
      if (target === root || !isInside(target, root)) throw new Error(`${path} is not a path inside the project.`);
      if (text !== null && typeof text !== 'string') throw new Error(`The content of ${path} must be a string.`);
      mkdirSync(dirname(target), { recursive: true });
      if (text === null) rmSync(target, { recursive: true, force: true });
      else writeFileSync(target, text);
    }
  }

  async scan(): Promise<ScanResult> {
    const { result, failures } = await new Scanner(this.#project).scan({ fresh: true });
    this.#latest = result;
    if (!this.#setup.allowFailures) await this.#throwFirst(failures);
    return result;
  }

  async scanInOrder(order: Order): Promise<Findings> {
    const { findings, run } = await scanInOrder(this.#project, await this.#plugin(), order);
    await this.#throwFirst(run.failures);
    return findings;
  }

  async format(formatId: string): Promise<string> {
    const formatter = await findFormatter(this.#project, formatId);
    const run = new PluginRun(this.#project);
    const text = await tryFormatter(this.#project, run, formatter, this.#latest ?? (await this.scan()));
    await this.#throwFirst(run.failures);
    return text ?? '';
  }

  async runJob(id: string, path: string | undefined, args: Record<string, unknown>): Promise<Record<string, unknown>> {
    const plugin = await this.#plugin();
    const all = jobExtensions([plugin]).filter(({ metadata }) => metadata.kind !== 'hook');
    const extension = all.find((known) => known.id === id || known.metadata.id === id);
    const ids = all.map(({ metadata }) => metadata.id);
    if (!extension)
      throw new Error(`${plugin.id} has no \`${id}\` to run as a job. It has: ${ids.join(', ') || 'none'}.`);
    const { nodes } = this.#latest ?? (await this.scan());
    const node = extension.metadata.kind === 'rule' ? undefined : acceptedNode(extension, nodes, path);
    const run = new PluginRun(this.#project);
    const runner: Runner = { run: (call) => this.#test.call('runner', call) };
    const report = await tryJob(this.#project, run, extension, { node, args, runner });
    await this.#throwFirst(run.failures);
    return report ?? {};
  }

  async emit(type: HookTrigger, data: Record<string, unknown>): Promise<void> {
    const plugin = await this.#plugin();
    if (!enabledExtensions([plugin], 'hook').some(({ metadata }) => metadata.triggers.includes(type)))
      throw new Error(`No hook of ${plugin.id} has the trigger \`${type}\`.`);
    const run = new PluginRun(this.#project);
    const events = new Events([plugin], run, {
      enqueue: async (hook, input) =>
        void (await run.call(hook, 'on', { input }, { runner: (call) => this.#test.call('runner', call) })),
    });
    await events.emit(type, data);
    if (!this.#setup.allowFailures) await this.#throwFirst(run.failures);
  }

  async entries({ nodePath, prefix = '' }: KvScope & { prefix?: string }): Promise<KvEntry[]> {
    const { id } = await this.#pluginWithStorage('kv');
    return kvList(await this.#project.storage.database(), { pluginId: id, nodeId: nodePath ?? '', key: prefix });
  }

  async query(sql: string, params: SqlParams): Promise<Record<string, SqlValue>[]> {
    const { id } = await this.#pluginWithStorage('dedicated');
    const rows = await this.#project.storage.pluginSql(id).send({ op: 'statement', mode: 'all', sql, params });
    return rows as Record<string, SqlValue>[];
  }

  close(): void {
    this.#project.close();
  }

  async #plugin(): Promise<Plugin> {
    const plugin = (await this.#project.plugins()).find(({ source }) => source !== 'built-in');
    if (!plugin) throw new Error(`There is no plugin in ${this.#dir}.`);
    return plugin;
  }

  async #pluginWithStorage(mode: 'kv' | 'dedicated'): Promise<Plugin> {
    const plugin = await this.#plugin();
    if (plugin.manifest?.storage?.mode !== mode) throw new Error(`${plugin.id} does not declare \`${mode}\` storage.`);
    return plugin;
  }

  async #throwFirst([failure]: PluginFailure[]): Promise<void> {
    if (!failure) return;
    const dir = (await this.#project.plugins()).findLast(({ id }) => id === failure.plugin)?.dir ?? '';
    const frames = failure.stack.map((frame) => describeFrame({ ...frame, file: join(dir, frame.file) }));
    const [top] = failure.stack;
    throw new FaultError(describeFailure(failure) + (top ? ` (${top.file}:${top.line})` : ''), frames);
  }
}

function acceptedNode(extension: JobExtension, nodes: Node[], path: string | undefined): Node {
  if (path === undefined) throw new Error(`${extension.id} needs the path of a node.`);
  const node = nodes.find((known) => known.path === path);
  const paths = nodes.map((known) => known.path);
  if (!node) throw new Error(`${path} is not a node. ${didYouMean(path, paths) ?? 'Add it to `files`.'}`);
  const unmet = unmetPrecondition(extension, node);
  if (unmet) throw new Error(`${extension.id} does not take ${path}: ${unmet}.`);
  return node;
}
