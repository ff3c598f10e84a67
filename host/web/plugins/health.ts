import type { Severity } from '../../../spec/index.ts';
import type { PluginItem } from '../../server/plugin-items.ts';
import { worstOf } from '../state/graph.ts';

/** Set if the doctor has more to say of a plugin than a remark. */
export function concernOf({ diagnostics }: PluginItem): { severity: Severity } | undefined {
  const severity = worstOf(diagnostics);
  return severity && severity !== 'info' ? { severity } : undefined;
}

export function toneOf({ status }: PluginItem): string {
  return status === 'enabled' ? 'good' : status === 'disabled' ? '' : 'error';
}
