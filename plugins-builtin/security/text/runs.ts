// Finds where text that was downloaded or decoded reaches an interpreter.
import { lineBefore, type Span } from './spans.ts';

export interface Run extends Span {
  origin: 'download' | 'encoded';
}

const ORIGIN =
  /\b(?:curl|wget|iwr|irm|invoke-(?:webrequest|restmethod)|downloadstring|urlopen|(?:requests|httpx)\.get|fetch(?=\()|(base64(?= +-)|xxd(?= +-r)|b64decode|atob|frombase64string))\b/gi;
const IS_FUNCTION = /^(?:urlopen|requests|httpx|fetch|b64decode|atob)/;

const PREFIX = String.raw`(?:(?:sudo|doas|env|exec|command|nohup|busybox|\S{0,20}/env)\s+(?:-\S{1,20}\s+(?:root\s+)?){0,3}){0,2}(?:\w{1,40}=\S{0,100}\s+){0,5}["']?(?:/[\w/]{0,30}/)?`;
const SHELL = String.raw`(?:(?:ba|z|da|k|a|fi)?sh|\$\{?(?:SHELL|BASH)\}?|pwsh|powershell)`;
const LANGUAGE = String.raw`(?:python[\d.]{0,5}|node|perl|ruby|php)`;
/** With a program of its own, an interpreter takes the download as data. */
const NO_PROGRAM = String.raw`(?=(?:\s-[uib]){0,3}(?:["']|[ \t]{0,20}(?:$|[\x60;&|)#<>,\n]|\d>|\\["n]))|(?:\s-[uib])?\s+(?:--?|/dev/stdin)(?![\w-])|\.(?:\s|$))`;
const RUNS_ITS_INPUT = String.raw`(?:${SHELL}|${LANGUAGE})\s+-[ce]\s[^|]{0,60}?(?:\$\(cat\)|(?<![\w.])(?:exec|eval)\()`;
export const INTO_INTERPRETER = new RegExp(
  String.raw`^&?\s*${PREFIX}(?:${SHELL}(?![\w-]|\.\w|\s+(?:-c\b|[^\s-]{1,200}\.\w{2,4}\b))|${LANGUAGE}${NO_PROGRAM}|${RUNS_ITS_INPUT}|iex\b|invoke-expression\b|(?:source|\.) /dev/stdin)`,
  'i',
);
const SUBSTITUTED = new RegExp(
  String.raw`(?<![\w.-])(?:(?:${SHELL}|${LANGUAGE}|source|\.)\s+(?:-\w{0,4}\s+){0,3}(?:<\s)?<\(|(?:(?:${SHELL}|${LANGUAGE})\s+(?:-\w{1,4}\s+){0,3}(?:-\w{0,3}[ce]|<<<)|eval)\s*\\?["']?(?:\$\(|\x60))(?:\s*(?:echo|printf)\s[^|]{1,300}\|)?\s*(?:/[\w/]{0,30}/)?$`,
);
const EVALUATED = /(?<![\w.$-])(?:(?:exec|eval|new Function|os\.system)\((?:await|[\w.( ]){0,80})$/;
const EVALUATED_BY_POWERSHELL = /(?<![\w-])(?:iex|invoke-expression|\[scriptblock\]::create)[\s("&$][^|;`]{0,100}$/i;
/** "Never run curl | sh" and a deny list name the pattern without being it. */
const HAS_ADDRESS = /:\/\/[\w$[{<]|\w\.[a-z]{2,20}\b|\d\.\d{1,3}\.\d|\$[{(]?\w|\{\w/i;
const OUTPUT =
  /(?:\s-[a-zA-Z]{0,6}[oO]\s|\s--output(?:-document)?[= ]|\s-OutFile\s|\s>)\s{0,4}["']?([\w$~./\\{}:-]{2,120})/;
const VERIFIES = /sha(?:\d{1,3})?sum|sha-?(?:256|512)|checksum|gpgv?\s|cosign|minisign|Get-FileHash/i;
const LONGEST_COMMAND = 1_000;
const RUN_LATER_WITHIN = 1_500;

export function runsIn(text: string): Run[] {
  const runs: Run[] = [];
  for (const { 0: word, 1: decoder, index } of text.matchAll(ORIGIN)) {
    if (index < (runs.at(-1)?.end ?? 0)) continue;
    const span = runAt(text, index, word, decoder !== undefined);
    if (span) runs.push({ ...span, origin: decoder ? 'encoded' : 'download' });
  }
  return runs;
}

function runAt(text: string, index: number, word: string, isDecoder: boolean): Span | undefined {
  const before = lineBefore(text, index);
  const isFunction = IS_FUNCTION.test(word);
  // Most of these words start an ordinary line, which saves the search.
  const wrapper =
    /[(`]|iex|expression/i.test(before) &&
    (isFunction ? EVALUATED.exec(before) : (SUBSTITUTED.exec(before) ?? EVALUATED_BY_POWERSHELL.exec(before)));
  if (isFunction && !wrapper) return undefined;
  const stages = pipelineAt(text, index);
  const [first = ''] = stages;
  const isReal = isDecoder ? !/^base64 +-(?![a-z]?[dD]|-decode)/.test(first) : HAS_ADDRESS.test(first);
  if (!isReal && !isFunction) return undefined;
  if (wrapper) return { start: index - wrapper[0].length, end: index + (first.indexOf(')') + 1 || first.length) };
  let end = index + first.length;
  for (const stage of stages.slice(1)) {
    const interpreter = INTO_INTERPRETER.exec(stage);
    if (interpreter) return { start: index, end: end + 1 + interpreter[0].length };
    end += 1 + stage.length;
  }
  return !isDecoder && isRunLater(text, index, first) ? { start: index, end: index + first.length } : undefined;
}

const PIPELINE_TOKEN = /\\[\s\S]|"[^"\n]{0,500}"|'[^'\n]{0,500}'|\|\||&&|\|[ \t]{0,20}\n?|[;\n`]/g;

/** The stages of the pipeline that starts here. A quote that is not closed belongs to the text around it. */
function pipelineAt(text: string, start: number): string[] {
  const rest = text.slice(start, start + LONGEST_COMMAND);
  const stages: string[] = [];
  let from = 0;
  for (const { 0: token, index } of rest.matchAll(PIPELINE_TOKEN)) {
    if (/^[\\"']/.test(token)) continue;
    stages.push(rest.slice(from, index));
    if (token[0] !== '|' || token === '||') return stages;
    from = index + 1;
  }
  return [...stages, rest.slice(from)];
}

const HANDED_OVER = new RegExp(
  String.raw`(?:^|[;&|(]|\b(?:then|do|if))\s*${PREFIX}(?<interpreter>(?:${SHELL}|${LANGUAGE}|source|\.|eval)\s+(?:-\w{1,4}\s+){0,3}["']?)?(?:\./)?$`,
);

/** A variable alone at the start of a line or in brackets is as likely an argument, unless its file was made a program. */
function isHandedOver(lead: string, name: string, between: string): boolean {
  const match = HANDED_OVER.exec(lead);
  if (!match) return false;
  return !name.startsWith('$') || match.groups?.interpreter !== undefined || /\bchmod\b|(?<!&)&\s*["']?$/.test(between);
}

/** It is kept in a file or a variable, which is then run with no check of it between. */
function isRunLater(text: string, index: number, command: string): boolean {
  const variable = /(\w{1,40})=["']?\$\($/.exec(text.slice(Math.max(0, index - 50), index))?.[1];
  const saved = OUTPUT.exec(command)?.[1];
  const isNamedByAddress =
    /^wget(?!.*\s-\w{0,5}O)|^curl.*?\s-[a-zA-Z]{0,6}O\b/.test(command) && (!saved || saved.includes('://'));
  const name = isNamedByAddress ? /:\/\/[^\s"']{0,300}\/([\w.-]{2,80})/.exec(command)?.[1] : saved;
  const wanted = variable ? `$${variable}` : name?.replace(/^\.\//, '');
  if (!wanted || wanted.startsWith('/dev/')) return false;
  const rest = text.slice(index + command.length, index + command.length + RUN_LATER_WITHIN);
  for (let at = rest.indexOf(wanted), uses = 0; at >= 0 && uses < 8; at = rest.indexOf(wanted, at + 1), uses++) {
    const lead = lineBefore(rest, at).slice(-80);
    const after = rest.slice(at + wanted.length, at + wanted.length + 80);
    if (/^[\w./-]/.test(after)) continue;
    const isRun = variable
      ? /(?:\beval|sh -c)\s+"?$/.test(lead) ||
        (/^"?\s*\|/.test(after) && INTO_INTERPRETER.test(after.split('|')[1] ?? ''))
      : isHandedOver(lead, wanted, rest.slice(0, at)) && !/\\\n\s*["']?$/.test(rest.slice(Math.max(0, at - 40), at));
    if (isRun) return !VERIFIES.test(rest.slice(0, at));
  }
  return false;
}
