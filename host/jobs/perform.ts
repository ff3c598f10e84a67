// Does the work of one claimed job: in the sandbox, through the runner, or both.
import type { RunnerCall } from '../../sdk/contexts.ts';
import { parseDocument } from '../../sdk/internal/parse/document.ts';
import { messageOf } from '../../sdk/internal/values.ts';
import type { Node } from '../../spec/index.ts';
import type { Project } from '../project/project.ts';
import { Scanner } from '../project/scanner.ts';
import type { ItemOutcome } from '../runtime/outcomes.ts';
import type { ExtensionOf } from '../runtime/plugin.ts';
import type { CallOptions, PluginRun } from '../runtime/run.ts';
import { evaluate } from '../scan/evaluate.ts';
import { extract, type Subject } from '../scan/extract.ts';
import { bodyOf } from '../scan/graph-access.ts';
import { buildGraph } from '../scan/pipeline.ts';
import { applyRuleSettings, sortIssues } from '../scan/rule-settings.ts';
import { loadNode } from '../store/scans.ts';
import type { JobFailureReason, JobRow } from '../store/tables.ts';
import { defuse } from './defuse.ts';
import { readNode } from './node-text.ts';
import { callRunner, RunnerFailure, RunnerUnavailable } from './runner.ts';
import type { Answer } from './runner-answer.ts';
import type { Outage } from './runner-outage.ts';
import { type JobExtension, taskOf } from './task.ts';

export interface Usage {
  tokensIn?: number | null | undefined;
  tokensOut?: number | null | undefined;
  model?: string | null | undefined;
  exitCode?: number | null | undefined;
  durationMs?: number | undefined;
  /** Of the text that was really worked on. */
  bodyHash?: string | undefined;
}

export type JobResult = Usage & ({ report: unknown } | { reason: JobFailureReason; message: string });

export class Performance {
  readonly #project: Project;
  readonly #run: PluginRun;
  readonly #job: JobRow;
  readonly #signal: AbortSignal;
  readonly #callRunner: typeof callRunner;
  readonly #usage: Usage = {};
  #runnerFailure: RunnerFailure | undefined;
  #unavailable: RunnerUnavailable | undefined;

  /** The testkit gives a `runner` of its own. */
  constructor(project: Project, run: PluginRun, job: JobRow, signal: AbortSignal, runner = callRunner) {
    this.#callRunner = runner;
    this.#project = project;
    this.#run = run;
    this.#job = job;
    this.#signal = signal;
  }

  /** If set, the result is void, even where the plugin caught the error and made a report without its model. */
  get outage(): Outage | undefined {
    return this.#unavailable?.outage;
  }

  async perform(extension: JobExtension, prompt: string): Promise<JobResult> {
    const failuresBefore = this.#run.failures.length;
    try {
      const report = taskOf(this.#job).inSandbox
        ? await this.#inSandbox(extension, prompt)
        : await this.#askDirectly(extension, prompt);
      const failure = this.#run.failures.slice(failuresBefore).find(({ extension: id }) => id === extension.id);
      if (!failure) return { ...this.#usage, report };
      // A plugin that fails because its runner did is reported with the runner's reason.
      if (this.#runnerFailure) throw this.#runnerFailure;
      const reason =
        failure.reason === 'timeout' ? 'timeout' : failure.reason === 'output' ? 'report-invalid' : 'runner-error';
      return { ...this.#usage, reason, message: failure.message };
    } catch (error) {
      const known = error instanceof RunnerFailure ? error : undefined;
      return {
        ...this.#usage,
        reason: known?.reason ?? 'runner-error',
        message: messageOf(error),
        exitCode: known?.exitCode,
      };
    }
  }

  async #askDirectly({ id, plugin }: JobExtension, prompt: string): Promise<unknown> {
    const details = { extension: { id, kind: 'action' }, runner: { call: 1, prompt_length: prompt.length } };
    const { refusal } = await this.#project.judge('runner.call', plugin, details);
    if (refusal) throw new Error(refusal);
    const { data } = await this.#ask(prompt, this.#signal);
    this.#usage.exitCode = 0;
    return data;
  }

  /** The one way to a runner, for a stored prompt, `ctx.runner` and the testkit alike. */
  async #ask(prompt: string, signal: AbortSignal): Promise<Answer> {
    if (this.#unavailable) throw this.#unavailable;
    try {
      const answer = await this.#callRunner(this.#project, defuse(prompt), this.#job.expiresAt ?? 0, signal);
      for (const key of ['tokensIn', 'tokensOut'] as const)
        if (answer[key] !== null) this.#usage[key] = (this.#usage[key] ?? 0) + answer[key];
      this.#usage.model = answer.model;
      return answer;
    } catch (error) {
      if (error instanceof RunnerUnavailable) this.#unavailable = error;
      if (error instanceof RunnerFailure && (error.reason !== 'user-cancelled' || this.#signal.aborted))
        this.#runnerFailure = error;
      throw error;
    }
  }

  async #inSandbox(extension: JobExtension, prompt: string): Promise<unknown> {
    const options: CallOptions = {
      deadlineMs: Math.max(1, (this.#job.expiresAt ?? 0) - Date.now()),
      runner: async (call: RunnerCall, callEnded: AbortSignal) => {
        const { text, data } = await this.#ask(call.prompt, AbortSignal.any([this.#signal, callEnded]));
        return { text, data };
      },
    };
    const { args = {}, event, needsRunner } = taskOf(this.#job);
    const reportIn = (outcome: ItemOutcome) => (outcome.ok ? outcome.value : undefined);
    switch (extension.metadata.kind) {
      case 'hook':
        return reportIn(await this.#run.call(extension, 'on', { input: event }, options));
      case 'rule':
        return this.#evaluate(extension as ExtensionOf<'rule'>, options);
      case 'extractor':
        return this.#extract(extension as ExtensionOf<'extractor'>, options);
      case 'action': {
        const { node, text } = await this.#readNode();
        const body = bodyOf(node.path, text);
        const input = {
          node,
          body: body.text,
          bodyLine: body.line,
          fileText: text,
          args,
          ...(needsRunner && { prompt }),
        };
        return reportIn(await this.#run.call(extension, 'run', { input, node: node.path }, options));
      }
    }
  }

  async #readNode(): Promise<{ node: Node; text: string }> {
    const node = loadNode(await this.#project.storage.database(), this.#job.nodeId);
    if (!node) throw new Error(`${this.#job.nodeId} is no longer a node`);
    const { text, bodyHash } = readNode(this.#project, node);
    this.#usage.bodyHash = bodyHash;
    return { node, text };
  }

  /** A model's links stay in the report: the graph must be the same on every machine. */
  async #extract(extractor: ExtensionOf<'extractor'>, options: CallOptions): Promise<unknown> {
    const { node, text } = await this.#readNode();
    const subject: Subject = { node, document: parseDocument(text), inSearchRoot: false, extractions: {} };
    await extract([subject], [extractor], this.#run, options);
    const { enrichment = {}, links = [] } = subject.extractions[extractor.id] ?? {};
    return { enrichment, links: links.map(({ lookup: _lookup, ...link }) => link) };
  }

  async #evaluate(rule: ExtensionOf<'rule'>, options: CallOptions): Promise<unknown> {
    const { request, ports } = await new Scanner(this.#project).prepare({ changed: true });
    const { graph } = await buildGraph(request, ports);
    this.#run.nodeCount = graph.nodes.length;
    const issues = await evaluate(graph, [rule], { ...ports, run: this.#run }, options);
    return { issues: sortIssues(applyRuleSettings(issues, ports.settings, graph.facts, [rule])) };
  }
}
