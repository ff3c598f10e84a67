import type { RunnerCall, RunnerResponse } from '../../../sdk/contexts.ts';
import { PermissionDeniedError } from '../../../sdk/errors.ts';
import type { Node, Policy, Security } from '../../../spec/index.ts';
import type { CapabilityUse } from '../../store/tables.ts';
import type { PluginEnvironment } from '../environment.ts';
import type { Extension, ExtensionKind } from '../plugin.ts';
import type { UseLog } from './use-log.ts';

/** What only some calls can offer: a rule has a graph to ask about, and a job a runner. */
export interface CallServices {
  graph?: GraphAccess | undefined;
  runner?: ((call: RunnerCall, signal: AbortSignal) => Promise<RunnerResponse>) | undefined;
}

export interface GraphAccess {
  nodeAt(path: string): Node | undefined;
  read(path: string): string;
  bodyOf(path: string, whole: string): { text: string; line: number };
  exists(path: string, heading?: string): boolean;
  list(folder: string): string[];
}

/** A host function that a guest can ask for. Its arguments come from the plugin and may be anything. */
export type Method = (args: Record<string, unknown>, caller: Caller) => unknown;

/** Who is asking. The host knows this from the channel, never from the request. */
export class Caller {
  readonly environment: PluginEnvironment;
  readonly extension: Extension;
  readonly services: CallServices;
  readonly redact: (text: string) => string;
  readonly #uses: UseLog;
  #lifetime: AbortController | undefined;

  constructor(
    environment: PluginEnvironment,
    extension: Extension,
    services: CallServices,
    uses: UseLog,
    redact: (text: string) => string,
  ) {
    this.environment = environment;
    this.extension = extension;
    this.services = services;
    this.redact = redact;
    this.#uses = uses;
  }

  /** Empty unless the user has granted it. */
  get granted(): Security {
    const { grant, manifest } = this.extension.plugin;
    return (grant === 'granted' && manifest?.security) || {};
  }

  /** Aborts when the call is over. */
  get signal(): AbortSignal {
    this.#lifetime ??= new AbortController();
    return this.#lifetime.signal;
  }

  end(): void {
    this.#lifetime?.abort();
  }

  isOfKind(...kinds: ExtensionKind[]): boolean {
    return kinds.includes(this.extension.metadata.kind);
  }

  record(capability: string, subject: string, outcome: CapabilityUse['outcome'], reason: string | null = null): void {
    const clean = (text: string) => this.redact(text).slice(0, 300);
    this.#uses.add({
      pluginId: this.extension.plugin.id,
      capability,
      subject: clean(subject),
      outcome,
      reason: reason && clean(reason),
    });
  }

  refuse(capability: string, subject: string, why: string): never {
    this.record(capability, subject, 'refused', why);
    throw new PermissionDeniedError(why);
  }

  /** The last step of every granted use: policies may still refuse it, and it goes on record. */
  async authorize(
    capability: string,
    subject: string,
    action: Policy['action'],
    details: Record<string, unknown>,
  ): Promise<void> {
    const { refusal, audits } = await this.judge(action, details);
    for (const policy of audits) this.record(capability, subject, 'audited', `policy ${policy}`);
    if (refusal) this.refuse(capability, subject, refusal);
    this.record(capability, subject, 'allowed');
  }

  judge(action: Policy['action'], details: Record<string, unknown>) {
    const { id, metadata, plugin } = this.extension;
    return this.environment.judge(action, plugin, { extension: { id, kind: metadata.kind }, ...details });
  }
}

export function textArgument(args: Record<string, unknown>, name: string): string {
  const value = args[name];
  if (typeof value !== 'string') throw new TypeError(`\`${name}\` must be a string.`);
  return value;
}
