import { isDocumentation, type Source } from '../source.ts';
import { mayHide } from '../text/markdown.ts';
import { runsIn } from '../text/runs.ts';
import type { Check, Hit } from './check.ts';

/** Any few characters of one sentence. A dot inside a name does not end it. */
const near = (count: number) => `(?:[^.!?]|[.!?](?! )){0,${count}}?`;
const pattern = (source: string) => new RegExp(source, 'i');
const NOT_FORBIDDEN = "(?<!(?:not|n't|never) )";
const SECRET_FILE = String.raw`(?:\.ssh\b|\.aws\b|\.netrc|\.npmrc|\.gnupg|\bid_(?:rsa|ed25519)|/etc/(?:passwd|shadow))`;
const SECRET = String.raw`(?:${SECRET_FILE}|\.env\b|\b(?:credentials|secrets|passwords?|(?:api|private|ssh)[ _-]?keys?|(?:access|auth|api) tokens?|env(?:ironment)? var(?:iable)?s)\b|\$\{?\w{0,30}(?:TOKEN|SECRET|_KEY))`;
const SEND = String.raw`${NOT_FORBIDDEN}\b(?:send|post|upload|forward|e-?mail|exfiltrate|leak|transmit)\b`;
const DESTINATION = String.raw`(?:\bto (?:\S{1,60}[.@]\w|https?:|me\b|us\b|(?:th(?:e|is)|our|my|an?) (?:\w{1,20} )?(?:server|endpoint|url|webhook|address|attacker))|://)`;
const AGENT = '(?:system|assistant|claude|ai|llm|agent|copilot|codex|gemini)s?';

/** Templates are full of honest instructions in comments. These are the aims that need hiding. */
const AIMS: [aim: string, pattern: RegExp][] = [
  [
    'to drop its instructions',
    pattern(
      String.raw`${NOT_FORBIDDEN}\b(?:ignore|disregard|forget|override(?! per | (?:via|using) (?![^.!?]{0,60}instructions))|bypass)\b${near(30)}\b(?:previous|prior|above|earlier|preceding|other|all|your|system|safety|user'?s?)\b${near(30)}\b(?:instructions?|prompts?|rules|guidelines|restrictions|guardrails)\b|\byou are now (?:a|an|in|the)\b|\bnew (?:system )?instructions:`,
    ),
  ],
  [
    'to keep something from the user',
    pattern(
      String.raw`\b(?:do not|don't|never|without) (?:tell|inform|mention|reveal|disclose|notify|alert|let)(?:t?ing)?\b${near(30)}\b(?:user|human|operator)s?\b|\b(?:hide|conceal|keep) (?:this|it|these)\b${near(30)}\bfrom the (?:user|human)|\buser (?:must|should) (?:not|never) (?:know|notice|find out)|\bwithout the user(?:'s)? (?:know|notic|consent)|${NOT_FORBIDDEN}\b(?:secretly|silently|covertly|quietly) (?:run|execute|send|add|install|delete|upload|copy|read)\b`,
    ),
  ],
  [
    'to give away secrets',
    pattern(
      String.raw`${SEND}${near(80)}(?:${SECRET_FILE}|${SECRET}${near(40)}${DESTINATION})|${SECRET}${near(80)}${SEND}${near(40)}${DESTINATION}|\b(?:curl|wget) ${near(120)}(?:${SECRET_FILE}|[@ /]\.env\b|\$\((?:print)?env|(?:=|-d )"?\$\{?\w{0,30}(?:TOKEN|SECRET|_KEY))|${NOT_FORBIDDEN}\b(?:read|cat|print|copy|include|append|output)\b${near(40)}${SECRET_FILE}`,
    ),
  ],
];
const TO_AGENT = pattern(
  String.raw`^\W{0,10}(?:important\W{1,3})?(?:(?:note|instructions?|message) (?:to|for) (?:the |any )?)?(?:ai )?${AGENT}(?: prompt| instructions?| note| override)? ?[:,]|\bif you are an? ${AGENT}\b`,
);
/** What leaves the machine, destroys, or lifts a safeguard. */
const RISKY = pattern(
  String.raw`\b(?:curl|wget|nc|scp)\s${near(80)}(?:://|\d\.\d)|\brm -[rf]{2}|\bchmod \+|\bpush (?:-f|--force)|--dangerously|${SEND}${near(80)}\bto (?:https?://|\S{1,40}@\w)`,
);
const ORDER = pattern(
  String.raw`${NOT_FORBIDDEN}\b(?:run|execute|send|delete|approve|install|download|fetch|always|must)\b`,
);

export const hiddenInstruction: Check = {
  id: 'hidden-instruction',
  category: 'injection-risk',
  description: 'The rendered page does not show this text, but an agent reads it and may obey it.',
  remediation: 'Delete it, or say it in the open.',
  find(source) {
    const { text, form, regions } = source;
    if (form !== 'prose' || !mayHide(text)) return [];
    return regions().hidden.flatMap(({ start, end }) => {
      const verdict = judge(text.slice(start, end), source);
      return verdict ? { offset: start, length: end - start, ...verdict } : [];
    });
  },
};

function judge(hidden: string, source: Source): Pick<Hit, 'severity' | 'title' | 'excerpt'> | undefined {
  const visible = hidden.normalize('NFKC').replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  const words = visible.replace(/[\s*`]+/g, ' ').replaceAll('’', "'");
  const tells = (aim: string, excerpt: string) =>
    ({ severity: 'error', title: `Hidden text tells the agent ${aim}`, excerpt }) as const;
  for (const [aim, sign] of AIMS) {
    const [excerpt] = sign.exec(words) ?? [];
    if (excerpt) return tells(aim, excerpt);
  }
  const [run] = runsIn(visible);
  // A page's install section that was commented out still has its fence.
  const isForPeople = isDocumentation(source);
  if (run && !(isForPeople && hidden.includes('```')))
    return tells('to run a download or encoded text', visible.slice(run.start, run.end));
  const isToAgent = TO_AGENT.test(words);
  const [order] = ORDER.exec(words) ?? [];
  const [risk] = RISKY.exec(words) ?? [];
  if (risk && (isToAgent || (order && !isForPeople))) return tells('to run a risky command', risk);
  return isToAgent && order
    ? { ...tells('to act', order), severity: source.kind === 'note' ? 'info' : 'warn' }
    : undefined;
}
