import type { Issue } from '../../spec/index.ts';
import { describeFailure, type PluginRun } from '../runtime/run.ts';
import { describeFrame } from '../runtime/stack.ts';
import type { FileRecord } from './record.ts';

export function ambiguityIssues(records: Iterable<FileRecord>): Issue[] {
  return Iterator.from(records)
    .filter(({ claimedBy }) => claimedBy !== undefined)
    .map(
      ({ path, claimedBy = [] }): Issue => ({
        ruleId: 'provider-ambiguous',
        severity: 'error',
        nodeIds: [path],
        message: `${claimedBy.join(' and ')} each claim this file, so it is left out`,
        fix: { summary: 'Disable one of them, or choose with the `providers` setting.' },
        data: { providers: claimedBy },
      }),
    )
    .toArray();
}

/** An issue needs a place. A failure that was about no node is filed under the plugin's name. */
export function failureIssue(failure: PluginRun['failures'][number]): Issue {
  const { plugin, extension, reason, node, stack } = failure;
  return {
    ruleId: 'plugin-failed',
    severity: 'warn',
    nodeIds: [node ?? `plugin:${plugin}`],
    message: describeFailure(failure),
    ...(stack.length > 0 && { detail: stack.map(describeFrame).join('\n') }),
    fix: { summary: `Run \`sm plugins doctor ${plugin}\`.` },
    data: { plugin, extension, reason },
  };
}
