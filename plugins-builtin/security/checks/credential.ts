import { type Check, hitAt } from './check.ts';

/** Only formats that their issuers made recognisable. `password = …` is nearly always an example. */
const FORMATS: [name: string, pattern: RegExp][] = [
  ['An AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g],
  ['A GitHub token', /\b(?:gh[pousr]_[A-Za-z0-9]{36,255}|github_pat_\w{60,255})\b/g],
  ['A GitLab token', /\bglpat-[\w-]{20,255}/g],
  ['An npm token', /\bnpm_[A-Za-z0-9]{36}\b/g],
  ['An Anthropic API key', /\bsk-ant-[\w-]{32,255}/g],
  ['An OpenAI API key', /\bsk-(?:(?:proj|svcacct|admin)-[\w-]{40,255}|[A-Za-z0-9]{40,255})/g],
  ['A Google API key', /\bAIza[\w-]{35}/g],
  ['A Slack token', /\bxox[abprs]-[\w-]{20,255}/g],
  ['A Slack webhook', /hooks\.slack\.com\/services\/T\w{6,20}\/B\w{6,20}\/\w{20,40}/g],
  ['A Stripe key', /\b[sr]k_live_[A-Za-z0-9]{20,255}/g],
  ['A private key', /-----BEGIN (?:[A-Z]+ )?PRIVATE KEY-----(?:\s|\\n){1,20}[A-Za-z0-9+/]{40,}/g],
];

const STAND_IN = /example|your|xxxx|placeholder|redacted|(.)\1{7}/i;

const masked = (secret: string) =>
  secret.startsWith('-----') ? '-----BEGIN PRIVATE KEY-----…' : `${secret.slice(0, 4)}…`;

export const credential: Check = {
  id: 'credential',
  category: 'credential-leak',
  description: 'Everyone who can read this file can use the credential, and so can any model that is given it.',
  remediation: 'Revoke it, then read its replacement from the environment.',
  find: (text) =>
    FORMATS.flatMap(([name, pattern]) =>
      [...text.matchAll(pattern)]
        .filter(([secret]) => !STAND_IN.test(secret))
        .map((match) => hitAt(match, 'error', `${name} is in the file`, masked(match[0]))),
    ),
};

/** Another check's excerpt can hold a secret too: a known format, a password in a URL, or a header's value. */
export function withoutCredentials(text: string): string {
  const known = FORMATS.reduce((hidden, [, pattern]) => hidden.replace(pattern, masked), text);
  return known.replace(
    /(:\/\/[^\s/:@]+:|\s(?:-u|--user) [^\s:]+:|(?:Bearer|Basic) |(?:token|key|secret|password)[=:] ?)[^\s@&"']+/gi,
    '$1…',
  );
}
