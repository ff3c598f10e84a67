// An extension's hooks/hooks.json.
import type { Frontmatter } from 'skill-map-host/sdk';
import { nearest } from '../../sdk/internal/suggest.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import type { Key, Review } from '../shared/manifests.ts';
import { linkScripts } from './extension.ts';
import { CLAUDE_EVENTS, HOOK_EVENTS, HOOK_SETTINGS, HOOK_TYPES } from './facts.ts';

export function checkHooks(review: Review, { hooks }: Frontmatter, dir: string): void {
  if (!isRecord(hooks)) {
    review.add('error', ['hooks'], 'the events must be in an object under `hooks`');
    return;
  }
  for (const [event, groups] of Object.entries(hooks).filter(([key]) => !HOOK_SETTINGS.includes(key))) {
    const at = ['hooks', event];
    checkEvent(review, at, event);
    if (!Array.isArray(groups)) review.add('error', at, "an event's value must be an array");
    else for (const [index, group] of groups.entries()) checkGroup(review, [...at, index], group, dir);
  }
}

function checkEvent(review: Review, at: Key, event: string): void {
  if (HOOK_EVENTS.includes(event)) return;
  const message = `Gemini CLI has no event \`${event}\``;
  // A new name alone would not do for Claude Code's: the tools to match and the hook's input differ too.
  if (CLAUDE_EVENTS.includes(event)) review.add('error', at, `${message}, which is Claude Code's`);
  else {
    const meant = nearest(event, HOOK_EVENTS, 2);
    if (meant) review.add('error', at, message, `Did you mean \`${meant}\`?`);
  }
}

function checkGroup(review: Review, at: Key, group: unknown, dir: string): void {
  if (!isRecord(group) || !Array.isArray(group.hooks)) {
    review.add('error', at, 'this entry has no `hooks` array', 'Put its hooks in one.');
    return;
  }
  for (const [index, hook] of group.hooks.entries()) {
    const key = [...at, 'hooks', index];
    const { type, command }: Frontmatter = isRecord(hook) ? hook : {};
    if (!HOOK_TYPES.some((known) => known === type))
      review.add('error', [...key, 'type'], "a hook's `type` must be `command`");
    if (typeof command === 'string' && command) linkScripts(review, [...key, 'command'], command, dir);
    else if (type === 'command') review.add('error', key, 'this hook has no `command`', 'Add it.');
  }
}
