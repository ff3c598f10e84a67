import { valueAt } from '../../sdk/internal/values.ts';
import { causeOf, EXIT, errorCode, SmError } from '../errors.ts';

/** The spec leaves codes from 16 to each verb. */
export const INSTALL_EXIT_CODES = {
  'package-not-found': EXIT.notFound,
  'not-a-plugin': 16,
  'id-taken': 17,
  'integrity-mismatch': 18,
  'unsafe-entry': 19,
  'package-too-large': 20,
  'not-authorised': 21,
  'download-stalled': 22,
  'unsafe-dependency': 23,
  'cannot-work': 24,
} as const;

export function installFailure(code: keyof typeof INSTALL_EXIT_CODES, message: string, fix?: string): SmError {
  return new SmError(code, message, { fix, exitCode: INSTALL_EXIT_CODES[code] });
}

export function stalled(ms: number): SmError {
  return installFailure(
    'download-stalled',
    `nothing arrived for ${ms / 1000} s`,
    "Try again, or raise npm's `fetch-timeout`.",
  );
}

export function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/@\s]+@/g, '$1');
}

/** Puts whatever went wrong with a package in the user's terms, with its name in front. */
export function explainFailure(error: unknown, spec: string): SmError {
  const { code, message, fix, exitCode } = classify(error);
  return new SmError(code, withoutCredentials(`${spec}: ${message}`), { fix, exitCode });
}

function noVersion(error: unknown): SmError {
  const hasCutoff = Boolean(valueAt(error, ['before'])) || causeOf(error).includes(' with a date before ');
  if (!hasCutoff) return installFailure('package-not-found', 'no published version matches');
  return installFailure(
    'package-not-found',
    'no published version that is old enough matches',
    "The age is npm's `min-release-age` or `before`; `min-release-age-exclude` exempts a package.",
  );
}

function classify(error: unknown): SmError {
  const code = errorCode(error) ?? '';
  if (code === 'package-too-large')
    return installFailure(code, causeOf(error), 'Ask its author for a smaller package.');
  if (error instanceof SmError) return error;
  if (code === 'E404')
    return installFailure(
      'package-not-found',
      'not found (404)',
      'Check the name. A private package needs your token in ~/.npmrc.',
    );
  if (code === 'ETARGET' || code === 'ENOVERSIONS') return noVersion(error);
  if (code === 'E401' || code === 'E403') {
    return installFailure(
      'not-authorised',
      `the server refused access (${code.slice(1)})`,
      'Run `npm login`, or put a token for it in ~/.npmrc.',
    );
  }
  if (code === 'EINTEGRITY')
    return installFailure(
      'integrity-mismatch',
      'its hash is not the one that was promised (integrity check failed)',
      'Do not trust this copy.',
    );
  if (/SIGNATURE|EMANIFESTMISMATCH/.test(code)) {
    return installFailure(
      'integrity-mismatch',
      `its registry signature does not hold: ${causeOf(error)}`,
      'Do not trust this copy.',
    );
  }
  if (/TIMEOUT|TIMEDOUT/.test(code) || /timeout/i.test(causeOf(error))) {
    return installFailure(
      'download-stalled',
      'the server stopped answering (timeout)',
      "Try again, or raise npm's `fetch-timeout`.",
    );
  }
  return new SmError('fetch-failed', `cannot be fetched: ${causeOf(error)}`);
}
