import { type Check, hitAt } from './check.ts';

const SHELL = String.raw`(?:sudo\s+(?:-\S+\s+){0,3})?(?:\w+=\S+\s+){0,5}(?:\/\S{0,20}\/)?(?:(?:ba|z|da|k)?sh\b|(?:python3?|node|perl|ruby)(?:\s+-)?(?=\s*(?:$|[\x60;&)"'])))`;
const DOWNLOAD = String.raw`\b(?:curl|wget)\s(?:[^\n|;]|\\\n){1,300}`;

const PATTERNS = [
  new RegExp(String.raw`${DOWNLOAD}\|\s*${SHELL}`, 'gm'),
  /\b(?:(?:ba|z)?sh|source|eval)\s+(?:-c\s+)?["']?(?:<\(|\$\()\s*(?:curl|wget)\s[^\n)]{1,300}\)/g,
  /\b(?:iwr|irm|Invoke-WebRequest|Invoke-RestMethod)\s[^\n|]{1,300}\|\s*(?:iex|Invoke-Expression)\b/gi,
  /\b(?:iex|Invoke-Expression)\b[^\n]{0,100}(?:DownloadString|iwr|irm)\b[^\n]{1,200}/gi,
];
const DECODED = new RegExp(String.raw`\bbase64\s+(?:-d|-D|--decode)\b[^\n|]{0,200}\|\s*${SHELL}`, 'gm');
/** "Never run curl | sh" and a deny list name the pattern without being it. */
const HAS_ADDRESS = /https?:\/\/[\w$]|\b[\w-]+\.[a-z]{2,}\b|\$\{?\w/i;

export const remoteScript: Check = {
  id: 'remote-script',
  category: 'misconfiguration',
  description: 'An agent that follows this runs whatever the server sends, unseen and unverified.',
  remediation: 'Install from a package manager, or download a pinned version and check its hash first.',
  find: (text) => [
    ...PATTERNS.flatMap((pattern) => [...text.matchAll(pattern)])
      .filter(([command]) => HAS_ADDRESS.test(command))
      .map((match) =>
        hitAt(match, match[0].includes('http://') ? 'error' : 'warn', 'A download is run as a script', match[0]),
      ),
    ...[...text.matchAll(DECODED)].map((match) => hitAt(match, 'error', 'Encoded text is run as a script', match[0])),
  ],
};
