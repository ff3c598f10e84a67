import type { FoundPlugin } from './discover.ts';
import type { LockEntry } from './lock-file.ts';
import { type Diagnostic, type Plugin, problem } from './plugin.ts';
import { changedFiles, hashPluginFiles } from './plugin-files.ts';

export function lockDrift({ dir }: Plugin, locked: LockEntry, scope: FoundPlugin['lockScope']): Diagnostic | undefined {
  const changed = changedFiles(locked.files, hashPluginFiles(dir, true));
  if (changed.length === 0) return undefined;
  const names = changed.slice(0, 20).join(', ') + (changed.length > 20 ? ` and ${changed.length - 20} more` : '');
  const fix = `Run \`sm plugins install${scope === 'global' ? ' -g' : ''}\` to restore them.`;
  return problem('lock-drift', `its files differ from the lock file: ${names}`, fix);
}
