// Whose results may be used again. Those of a deterministic extension are a function of its code, settings and input.
import { type Extension, isFileRule, isolateName } from '../plugins/plugin.ts';
import { participants } from '../scan/participants.ts';
import type { ScanMemory } from './scan-memory.ts';
import type { Setup } from './scan-setup.ts';

/** With a store or a grant it may answer differently for the same input. */
function isImpure({ plugin }: Extension): boolean {
  return plugin.manifest?.storage !== undefined || plugin.grant === 'granted';
}

/** One that logs runs again too, or its author would see the lines only once. A linter's findings cost too much for that. */
export function redoneEachScan(memory: ScanMemory): (extension: Extension) => boolean {
  const { talkative } = memory;
  return (extension) =>
    isFileRule(extension)
      ? extension.plugin.manifest?.storage !== undefined
      : isImpure(extension) || talkative.includes(`${isolateName(extension.plugin)}/${extension.id}`);
}

export function noteTalkative({ plugins, run }: Setup, memory: ScanMemory): void {
  const talking = participants(plugins).filter((extension) => run.hasLogged(extension) && !isFileRule(extension));
  if (talking.length === 0) return;
  const names = talking.map(({ id, plugin }) => `${isolateName(plugin)}/${id}`);
  const current = new Set(plugins.map(isolateName));
  const known = memory.talkative.filter((name) => current.has(name.slice(0, name.indexOf('/'))));
  memory.talkative = [...new Set([...known, ...names])];
}

/** Whether the scan that has just run would give the same again. */
export function isRepeatable({ plugins, run }: Setup, memory: ScanMemory): boolean {
  const isRedone = redoneEachScan(memory);
  return run.failures.length === 0 && !participants(plugins).some((one) => isImpure(one) || isRedone(one));
}
