// What the words around a reference say of its target.
const REACH = 600;

/** A line's end is none where the text is only wrapped, and goes on in lower case or with code. */
const SENTENCE_START = /(?<!e\.g)[.!?]\s|\n(?! *(?:[a-z(]|`[^`]))|(?<=^(?: *```|#).*|:|\n)\n/m;
const ADMITTED =
  /\b(planned|coming soon|not yet|to be (created|added|written|generated)|if (\w+ )?(exists?|present|available)|(was|were|been|is|now) (removed|moved|renamed|replaced|retired|deleted)|the (retired|removed|deleted)|not (tracked|committed)|no longer|does not exist|formerly|deprecated)\b|\((coming|future|todo|tbd|wip|generated|optional|removed)\b|❌|\| ?(⬜|🔲)/i;
/** Before a reference, these words are as often about something else. */
const ADMITTED_AFTER =
  /^[^;]*?(\((git-?ignored|not (bundled|shipped|checked in)|(created|generated) (when|during|at run|on))|\bif (it|this|that)( \w+)? (exists|is (not )?(present|available|installed)))\b/i;
const FORBIDDEN =
  /\b(do not|don['’]t|never|instead of|rather than)\b[^,;]{0,50}$|\b(no|not) [`*]*$|\bthere (is|are) no\b/i;
const SUPERSEDED =
  /\b(replac(es|ing)|supersedes|renamed from|used to be|(?<=\()was|the (old|former))\W{1,4}$|~~[`*[]*$/i;
const TO_BE_MADE = /\b(creat(e|es|ing)|sav(e|es|ed)|writ(e|es|ten)|generat(e|es|ed)|outputs?)\b[^.!?|\]]{0,40}$/i;
/** It heads an item, a cell or what follows a label. Words of another script say nothing either way. */
const IN_FRONT = /(^|[|:\P{ASCII}])\P{L}*$/u;
const ORDER =
  /\b(see|read|load|open|check|consult|refer|follow|use|copy|run|execute|call|python3?|node|bash|sh)\b( \S+){0,2}( \S+(,| and| or))* \W*$|\b(is|are|lives?|found|\w+(ibed|ented|ined|sted)) (in|at|under) \W*$/i;
const HEADING = /^#{2,6} .*/gm;
/** A line that is all in bold serves as a lesser heading. */
const LABEL = /^(#{2,6} .*|\*\*.*\*\*:?$)/gm;
const ANOTHER_TIME = /\b(future|planned|roadmap|upcoming|coming|migrat\w+ from|deprecated|removed)\b/i;

export function lineBefore(body: string, offset: number): string {
  const text = body.slice(Math.max(0, offset - REACH), offset);
  return text.slice(text.lastIndexOf('\n') + 1);
}

export function sentenceBefore(body: string, offset: number): string {
  const text = body.slice(Math.max(0, offset - REACH), offset + 1);
  return text.split(SENTENCE_START).at(-1)?.slice(0, -1) ?? '';
}

/** The author knows that it is not there: it is planned, optional or gone. */
export function isKnownAbsent(body: string, offset: number): boolean {
  const [rest = ''] = body.slice(offset, offset + REACH).split(/\n|[.!?] /, 1);
  const before = sentenceBefore(body, offset);
  return ADMITTED.test(before + rest) || ADMITTED_AFTER.test(rest) || SUPERSEDED.test(before);
}

/** Its section tells of what is to come, or of what was. */
export function isOutsideThePresent(body: string, offset: number): boolean {
  const before = body.slice(Math.max(0, offset - REACH), offset);
  return [HEADING, LABEL].some((title) => ANOTHER_TIME.test(before.match(title)?.at(-1) ?? ''));
}

/** The reader is told not to use it. */
export function isForbidden(body: string, offset: number): boolean {
  return FORBIDDEN.test(sentenceBefore(body, offset));
}

/** It stands in words that the agent is shown, or is to say. */
export function isQuoted(body: string, offset: number): boolean {
  const before = lineBefore(body, offset).replace(/`[^`]*`|<[^<>]*>/g, '');
  return /(^|[\s(])"[^"]*$/.test(before) && before.split('"').length % 2 === 0;
}

/** The reader is sent there, as against a sentence that only speaks of it. */
export function isPointedAt(body: string, offset: number): boolean {
  const sentence = sentenceBefore(body, offset);
  return ORDER.test(sentence) || (IN_FRONT.test(sentence) && IN_FRONT.test(lineBefore(body, offset)));
}

/** The agent is told to make it. */
export function isToBeMade(body: string, offset: number): boolean {
  return TO_BE_MADE.test(sentenceBefore(body, offset));
}

/** The line that introduces the list which `offset` is in. */
export function leadIn(body: string, offset: number): string {
  const lines = body.slice(Math.max(0, offset - 500), offset).split('\n');
  const line = lines.findLast((other) => !/^\s*([-*+] |\d+\. |$)/.test(other)) ?? '';
  return line.trimEnd().endsWith(':') ? line : '';
}
