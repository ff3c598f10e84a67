// npm's libraries would retry by themselves, but without a word, and also after a timeout: minutes of silence.
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, errorCode } from '../errors.ts';
import { withoutCredentials } from './failures.ts';
import type { FetchRequest } from './sources/source.ts';

/** For a library that is called through `withRetries`. */
export const ONE_ATTEMPT = { retry: { retries: 0 } };

const PASSING_CODE = /^(E(408|420|429|5\d\d)|ECONNRESET|ECONNREFUSED|EPIPE|EADDRINUSE|EAI_AGAIN)$/;
const PASSING_IN_GIT = /^git: .*(returned error: (408|429|5\d\d)|hung up unexpectedly|Connection reset|early EOF)/;

/** Tries again after a failure that may pass, as often and as late as npm's `fetch-retries` settings say. */
export async function withRetries<T>({ settings, report }: FetchRequest, work: () => Promise<T>): Promise<T> {
  const { retries, factor, minTimeout, maxTimeout } = settings.retry;
  for (let failures = 0; ; failures++) {
    try {
      return await work();
    } catch (error) {
      const mayPass = PASSING_CODE.test(errorCode(error) ?? '') || PASSING_IN_GIT.test(causeOf(error));
      if (!mayPass || !(failures < retries)) throw error;
      const waitMs = Math.min(minTimeout * factor ** failures, maxTimeout);
      report('warn', `${withoutCredentials(causeOf(error))}; trying again in ${waitMs / 1000} s.`);
      await sleep(waitMs);
    }
  }
}
