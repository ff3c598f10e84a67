import { didYouMean } from '../../sdk/internal/suggest.ts';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import type { Node } from '../../spec/index.ts';
import { notFound, SmError } from '../errors.ts';
import type { HostEvent } from '../runtime/events.ts';
import { type ExtensionOf, enabledExtensions, isProbabilistic, type Plugin } from '../runtime/plugin.ts';
import type { JobRow } from '../store/tables.ts';
import { tryJson } from './runner-answer.ts';

/** What can run as a job: any action, and whatever else calls a model. */
export type JobExtension = ExtensionOf<'action' | 'extractor' | 'rule' | 'hook'>;

/** What a job holds beyond the spec's columns. */
export interface Task {
  kind: JobExtension['metadata']['kind'];
  /** The plugin's code does the work. Otherwise the prompt goes straight to a runner. */
  inSandbox: boolean;
  needsRunner: boolean;
  /** Of the text that is in the prompt. */
  bodyHash?: string | undefined;
  args?: Record<string, unknown> | undefined;
  event?: HostEvent | undefined;
  seal?: Seal | undefined;
}

export interface Seal {
  /** The node's path at the time, which a rename leaves behind. */
  nodeId: string;
  promptHash: string;
  mac: string;
}

/** A cloned row can hold anything, and must still be listed, reaped and cancelled. */
export function taskOf(job: JobRow): Task {
  const task: unknown = tryJson(job.taskJson);
  return isRecord(task) ? (task as unknown as Task) : { kind: 'action', inSandbox: true, needsRunner: false };
}

/** The spec's `Job`. The nonce is a credential, so only those who submit or claim a job are shown it. */
export function publicJob({ taskJson: _task, ...job }: JobRow, { withNonce = false } = {}): Omit<JobRow, 'taskJson'> {
  return withNonce ? job : { ...job, nonce: '(hidden)' };
}

export function jobExtensions(plugins: Plugin[]): JobExtension[] {
  const others = (['extractor', 'rule', 'hook'] as const).flatMap((kind): JobExtension[] =>
    enabledExtensions(plugins, kind),
  );
  return [...enabledExtensions(plugins, 'action'), ...others.filter(isProbabilistic)];
}

/** By qualified or short id, with or without `<kind>:` in front. */
export function findJobExtension(plugins: Plugin[], typed: string): JobExtension {
  const [, kind, id = typed] = /^(action|extractor|rule|hook):(.+)$/.exec(typed) ?? [];
  const all = jobExtensions(plugins).filter(({ metadata }) => kind === undefined || metadata.kind === kind);
  const [found, ...others] = all.filter((extension) => extension.id === id || extension.metadata.id === id);
  if (found && others.length === 0) return found;
  if (found)
    throw new SmError(
      'ambiguous-action',
      `\`${id}\` could be ${[found, ...others].map((other) => other.id).join(' or ')}.`,
      { fix: 'Give the full id.' },
    );
  const stopped = plugins.find((plugin) => plugin.id === id.split('/')[0] && plugin.status !== 'enabled');
  const hint = stopped
    ? `${stopped.id} is ${stopped.status}: ${stopped.statusReason}`
    : didYouMean(
        id,
        all.flatMap((other) => [other.id, other.metadata.id]),
      );
  throw notFound(`There is no action \`${id}\`.`, hint ?? '`sm actions list` shows them.');
}

/** Why the extension does not take this node, if it does not. */
export function unmetPrecondition({ metadata }: JobExtension, node: Node): string | undefined {
  const declared =
    metadata.kind === 'action'
      ? metadata.precondition
      : { kind: metadata.kind === 'extractor' ? metadata.applicableKinds : undefined };
  for (const key of ['kind', 'provider', 'stability'] as const) {
    const allowed = valueAt(declared, [key]) as unknown[] | undefined;
    if (allowed && !allowed.includes(node[key])) return `its ${key} must be ${allowed.join(' or ')}`;
  }
  return metadata.preconditions
    ?.map((condition) => /^(kind|provider|frontmatter\.[^=]+)=(.*)$/.exec(condition) ?? [])
    .flatMap(([condition, path, value]) =>
      path && String(valueAt(node, path.split('.'))) !== value ? `it needs ${condition}` : [],
    )[0];
}
