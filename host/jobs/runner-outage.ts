// Tells a runner that cannot serve any job just now from one that failed on this job.
import { SmError } from '../errors.ts';
import { readAnswer } from './runner-answer.ts';

interface Cause {
  state: string;
  fix: string;
}

export interface Outage extends Cause {
  /** The runner's own words. */
  said: string;
}

/** In order: a spent balance is often sent with a rate limit's status. */
const REFUSALS: (Cause & { statuses: number[]; words: RegExp })[] = [
  {
    state: 'is out of credit',
    fix: 'Add credit to its account',
    statuses: [402],
    words: /credit balance|(?:out of|insufficient)[ _](?:credit|quota|funds|balance)|payment required/i,
  },
  {
    state: 'is not logged in',
    fix: 'Log in to it, or check its key',
    statuses: [401],
    words:
      /not (?:logged|signed) in|logged out|not authenticated|unauthenticated|unauthori[sz]ed|please (?:run \S*\s?\/?login|(?:log|sign) ?in|set an auth)|login (?:is )?required|failed to authenticate|authentication[ _](?:error|failed|required)|(?:invalid|incorrect|missing|no)[ _](?:x-)?(?:api[ _-]?)?key (?:found|provided)|(?:invalid|incorrect|missing|no)[ _](?:x-)?api[ _-]?key|api key (?:is )?(?:not valid|not set|missing|invalid)|(?:token|login|session) (?:has )?(?:expired|(?:been )?revoked)/i,
  },
  {
    state: 'has reached a rate or usage limit',
    fix: 'Wait until the limit resets',
    statuses: [429],
    words:
      /rate[ _-]?limit|usage limit|too many requests|hit your .{0,30}limit|(?:hour|daily|weekly|session) limit reached|quota (?:exceeded|exhausted)|exceeded your .{0,20}quota|resource[ _]exhausted/i,
  },
  {
    state: 'is overloaded',
    fix: 'Wait a little',
    statuses: [503, 529],
    words: /overloaded|service unavailable/i,
  },
];

const STATUS = /\b(?:error|status|http|code)\W{1,4}(\d{3})\b/i;

/** How Claude Code's refusals start when it prints plain text, on the stream that otherwise holds the model's answer. */
const PLAIN_REFUSAL =
  /^(?:API Error: |Not logged in|Invalid API key|Failed to authenticate|Credit balance is too low|You've hit your )[^\n]*$/;

const LAST_LINES = 10;

/** For a call that gave no answer. Neither the model's words nor the prompt's count, so a file cannot stall the queue. */
export function findOutage(
  { stdout, stderr }: { stdout: string; stderr: string },
  prompt: string,
  args: string[],
): Outage | undefined {
  const answer = readAnswer(stdout);
  if (answer.isError) return refusalIn(answer.text, answer.errorStatus);
  // Some runners repeat the prompt and the answer in their log.
  const lines = stderr
    .trim()
    .split('\n')
    .slice(-LAST_LINES)
    .map((line) => line.trim())
    .filter((line) => !prompt.includes(line) && !answer.text.includes(line));
  if (PLAIN_REFUSAL.test(answer.text.trim())) lines.push(answer.text.trim());
  return lines.map((line) => unknownFlagIn(line, args) ?? refusalIn(line)).findLast(Boolean);
}

function refusalIn(text: string, knownStatus?: number): Outage | undefined {
  const said = text.slice(0, 500);
  const status = knownStatus ?? Number(STATUS.exec(said)?.[1]);
  const refusal =
    REFUSALS.find(({ words }) => words.test(said)) ?? REFUSALS.find(({ statuses }) => statuses.includes(status));
  return refusal && { state: refusal.state, fix: refusal.fix, said };
}

function unknownFlagIn(line: string, args: string[]): Outage | undefined {
  const flag = /(?:unknown|unrecognized|unexpected) (?:option|argument|flag)s?:? ['"`]?(--?[\w-]+)/i.exec(line)?.[1];
  if (flag === undefined || !args.includes(flag)) return undefined;
  return {
    state: `does not know the flag ${flag}`,
    fix: 'Upgrade it, or change `jobs.runner`',
    said: line.slice(0, 500),
  };
}

export function outageError({ state, fix, said }: Outage, waiting: number): SmError {
  const jobs = waiting === 1 ? 'a job stays' : `${waiting} jobs stay`;
  return new SmError('runner-unavailable', `The runner ${state}, so ${jobs} queued.\nIt said: ${said}`, {
    fix: `${fix}, then run \`sm job run --all\`.`,
  });
}
