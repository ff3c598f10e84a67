import type { EmittedLink } from 'skill-map-host/sdk';
import { triggerOf } from '../shared/mentions.ts';
import { BUNDLED_SKILLS } from './facts.ts';

const NAME = '[a-z][a-z0-9_-]{0,63}(?::[a-z0-9][a-z0-9_-]{0,63})?';
/** Lower case only: `$HOME` is a variable. */
export const IN_PROSE = new RegExp(String.raw`\$(?<![\w$\\]\$)${NAME}(?<![_-])(?![a-zA-Z0-9$-]|[_:]\w)`, 'g');
export const IN_CODE = new RegExp(String.raw`^\$${NAME}$`);
const ASKED_BEFORE = /\b(run|invoke|use)(\s+the)?[\s`*]+$/i;

/** The link of a `$skill` at `offset` in `body`. */
export function skillLink(text: string, body: string, offset: number, isCodexFile: boolean) {
  // `$state` and `$ref` are everywhere, so the words count only in Codex's own files, for a name with a hyphen.
  const isMeant = isCodexFile && text.includes('-') && ASKED_BEFORE.test(body.slice(Math.max(0, offset - 20), offset));
  // `$pdf_tools` beside a skill `pdf-tool` is a variable, and no slip.
  const isNoSlip = BUNDLED_SKILLS.has(text.slice(1)) || (text.includes('_') && !isMeant);
  const ifMissing = isNoSlip ? 'drop' : isMeant ? 'report' : 'report-if-similar';
  return {
    target: text,
    kind: 'invokes',
    trigger: triggerOf(text),
    lookup: { by: 'name', ifMissing },
  } satisfies EmittedLink;
}
