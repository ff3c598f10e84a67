// Whose results may be used again. Those of a deterministic extension are a function of its code, settings and input.
import { type Extension, isFileRule } from '../runtime/plugin.ts';
import { participants } from '../scan/participants.ts';
import type { Setup } from './scan-setup.ts';

/** With a store or a grant it may answer differently for the same input. A grant gives `checkFile` nothing to ask. */
export function isImpure(extension: Extension): boolean {
  const { manifest, grant } = extension.plugin;
  return manifest?.storage !== undefined || (grant === 'granted' && !isFileRule(extension));
}

/** Whether the scan that has just run would give the same again. */
export function isRepeatable({ plugins, run }: Setup): boolean {
  return run.failures.length === 0 && !participants(plugins).some(isImpure);
}
