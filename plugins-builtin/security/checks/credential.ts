import type { Source } from '../source.ts';
import type { Check, Hit } from './check.ts';

/** Formats that their issuers made recognisable: a public prefix, and then the secret. */
const FORMATS: [name: string, prefix: string, secret: string][] = [
  ['An AWS access key', 'AKIA|ASIA', String.raw`[A-Z0-9]{16}\b`],
  ['A GitHub token', 'gh[pousr]_', '[A-Za-z0-9]{36,255}'],
  ['A GitHub token', 'github_pat_', String.raw`\w{60,255}`],
  ['A GitLab token', 'glpat-', String.raw`[\w-]{20,255}`],
  ['An npm token', 'npm_', String.raw`[A-Za-z0-9]{36}\b`],
  ['A PyPI token', 'pypi-AgE', String.raw`[\w-]{50,255}`],
  ['A Hugging Face token', 'hf_', String.raw`[A-Za-z0-9]{34}\b`],
  ['An Anthropic API key', 'sk-ant-', String.raw`[\w-]{32,255}`],
  ['An OpenAI API key', 'sk-(?:proj|svcacct|admin)-', String.raw`[\w-]{40,255}`],
  ['An API key', 'sk-(?:or-v1-)?', '[A-Za-z0-9]{32,255}'],
  ['A Google API key', 'AIza', String.raw`[\w-]{35}`],
  ['A Slack token', 'xox[abprs]-', String.raw`\d[\w-]{20,255}`],
  ['A Slack webhook', String.raw`hooks\.slack\.com/services/`, String.raw`T\w{6,20}/B\w{6,20}/\w{20,40}`],
  ['A Stripe key', '[sr]k_live_', '[A-Za-z0-9]{20,255}'],
  [
    'A private key',
    'BEGIN (?:[A-Z]{1,10} )?PRIVATE KEY-----',
    String.raw`(?:\s|\\n){1,40}[A-Za-z0-9+/]{60,4000}={0,2}(?![.…A-Za-z0-9+/])`,
  ],
];
const TOKEN = new RegExp(
  String.raw`\b(?:${FORMATS.map(([, prefix, secret]) => `(${prefix})${secret}`).join('|')})`,
  'g',
);

/** In settings, a value is used as it stands, so its key is enough to tell what it is. */
const NAMED =
  /(?:(?:token|secret|passw(?:or)?d|(?:api|access|private|secret)[_-]?key|authorization)(?:["']?\s{0,4}[:=]\s{0,4}["']?|",\s{0,40}"| )(?:(?:Bearer|Basic|token) )?|:\/\/[\w.-]{1,60}:(?=[^\s@/]{1,200}@))([\w+/=~-][\w.+/=~-]{15,2000})/gi;

const STAND_IN = /example|your|xxxx|placeholder|redacted|sample|dummy|fake|changeme|(.)\1{7}/i;
/** No generator makes this, and vendors' documentation does. */
const HEX_IN_BOTH_CASES = /^(?=.*[a-f])(?=.*[A-F])[\da-fA-F]{30,}$/;

/** A real secret is random. One that somebody typed says so, counts up, repeats itself, or is made of words. */
function looksRandom(secret: string): boolean {
  const isWords = secret.split(/[_./-]/).every((part) => /^(?:[A-Z]?[a-z]{1,12}|[A-Z]{1,12}|)\d{0,4}$/.test(part));
  const isTyped = isWords || STAND_IN.test(secret) || HEX_IN_BOTH_CASES.test(secret);
  return !isTyped && !countsUp(secret, 1) && !countsUp(secret, 2) && new Set(secret).size >= 8;
}

/** As in `abcdef`, or with a stride of two, `a1b2c3d`. */
function countsUp(secret: string, stride: number): boolean {
  let steps = 0;
  for (let at = stride; at < secret.length && steps < 5; at++)
    steps = secret.charCodeAt(at) === secret.charCodeAt(at - stride) + 1 ? steps + 1 : 0;
  return steps >= 5;
}

export const credential: Check = {
  id: 'credential',
  category: 'credential-leak',
  description: 'Everyone who can read this file can use the credential, and so can any model that is given it.',
  remediation: 'Revoke it, then read its replacement from the environment.',
  find(source) {
    const hits = [...known(source.text), ...(source.form === 'settings' ? named(source) : [])];
    // Such a file is for one person's own values, and git is told elsewhere to ignore it.
    return source.path.endsWith('.local.json') ? hits.map((hit) => ({ ...hit, severity: 'info' })) : hits;
  },
};

function known(text: string): Hit[] {
  return [...text.matchAll(TOKEN)].flatMap(({ 0: whole, index: offset, ...groups }) => {
    const format = FORMATS.findIndex((_, at) => groups[at + 1] !== undefined);
    const prefix = groups[format + 1] ?? '';
    // A signed address shows its key's id to everyone, and holds no secret.
    if (
      /(X-Amz-Credential|AWSAccessKeyId)=$/.test(text.slice(Math.max(0, offset - 20), offset)) &&
      /^A[KS]IA$/.test(prefix)
    )
      return [];
    const isKey = prefix.startsWith('BEGIN');
    // A key's first line is mostly a fixed header, with runs of one letter.
    if (!looksRandom(whole.slice(prefix.length).replace(isKey ? /AA+/g : /^$/, ''))) return [];
    const title = `${FORMATS[format]?.[0]} is in the file`;
    return { offset, length: whole.length, severity: 'error', title, excerpt: `${prefix}…` };
  });
}

function named({ text }: Source): Hit[] {
  return [...text.matchAll(NAMED)].flatMap(({ 0: whole, 1: value = '', index }) => {
    const isLiteral = /\d/.test(value) && !/^[~/]/.test(value) && value.search(TOKEN) < 0 && looksRandom(value);
    if (!isLiteral) return [];
    const offset = index + whole.length - value.length;
    return { offset, length: value.length, severity: 'warn', title: 'A secret is written out', excerpt: '…' };
  });
}

/** Another check's excerpt can hold a secret too: a known format, a password in a URL, or a header's value. */
export function withoutCredentials(text: string): string {
  return text
    .replace(TOKEN, (secret) => `${secret.slice(0, 4)}…`)
    .replace(
      /(:\/\/[^\s/:@]{1,200}:|\s(?:-u|--user) [^\s:]{1,200}:|(?:Bearer|Basic) |(?:token|key|secret|password)[=:] ?)[^\s@&"']+/gi,
      '$1…',
    );
}
