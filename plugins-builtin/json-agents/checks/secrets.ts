import type { Finding } from '../finding.ts';
import type { Keys } from '../manifest.ts';

/** Each match is the whole secret and no more, so that it can be cut out. */
const SHAPES: [what: string, pattern: RegExp][] = [
  ['a private key', /-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----.*?(?:PRIVATE KEY-----|$)/gs],
  ['an AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g],
  ['a GitHub token', /\b(?:gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{30,})/g],
  ['a Slack token', /\bxox[abeprs]-\d[\w-]{10,}|(?<=hooks\.slack\.com\/services\/)T\w{5,20}\/B\w{5,20}\/\w{20,}/g],
  ['a Google API key', /\bAIza[\w-]{35,}/g],
  ['an API key', /(?<![\w-])(?:sk-|[sr]k_live_)(?=[\w-]{0,100}[\dA-Z])[\w-]{20,}/g],
  ['a signed token', /(?<![\w-])eyJ[\w-]{10,1000}\.eyJ[\w-]{10,5000}\.[\w-]{10,}/g],
  ['a credential for a header', /(?<=\b(?:Bearer|Basic) )(?=[\w.~+/=-]{0,100}\d)[\w.~+/=-]{16,}/g],
  ['a password in an address', /(?<=:\/\/[^\s/:@]{0,200}:)(?![$<{*])[^\s/@]{1,200}(?=@)/g],
  ['a key in an address', /(?<=[?&](?:api[_-]?key|access_token|token|secret|password)=)(?![$<{*])[^\s&]{8,}/gi],
];

const SECRET_NAME = /(?:secret|passw(?:or)?d|passphrase|(?:api|access|private|secret)[_-]?key|token)$/i;
/** A variable, a template, a mask, a path, an address or a sentence: each says where a secret is, not what. */
const NOT_LITERAL = /^[$<{%/~.]|^(.)\1*$|^[A-Z]+(?:_[A-Z\d]+)+$|^[a-z][\w+-]*:\S|^secrets?\/|^your[_-]|\s/;
const SHORTEST_SECRET = 6;
const REMOVED = '<removed>';

function isNamedSecret(key: unknown, text: string): boolean {
  return SECRET_NAME.test(String(key)) && text.length >= SHORTEST_SECRET && !NOT_LITERAL.test(text);
}

/** What kind of secret a value looks like, if any. */
function secretIn(key: unknown, text: string): string | undefined {
  const shape = SHAPES.find(([, pattern]) => text.search(pattern) >= 0)?.[0];
  return shape ?? (isNamedSecret(key, text) ? 'a secret' : undefined);
}

export function withoutSecret(key: unknown, text: string): string {
  return isNamedSecret(key, text)
    ? REMOVED
    : SHAPES.reduce((rest, [, pattern]) => rest.replace(pattern, REMOVED), text);
}

/** No message repeats the value. */
export function checkSecrets(value: unknown, keys: Keys = []): Finding[] {
  if (typeof value === 'object' && value !== null)
    return Object.entries(value).flatMap(([key, item]) => checkSecrets(item, [...keys, key]));
  const what = typeof value === 'string' && secretIn(keys.at(-1), value);
  if (!what) return [];
  const fix = "Revoke it, and name where it is kept instead, as a tool's `auth.ref` does.";
  return [{ rule: 'agents-secret', keys, message: `\`${keys.join('.')}\` seems to hold ${what}`, fix }];
}
