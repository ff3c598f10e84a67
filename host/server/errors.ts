import type { Context } from 'hono';
import { causeOf, SmError } from '../errors.ts';

const STATUSES = { 'bad-query': 400, forbidden: 403, 'not-found': 404, internal: 500 } as const;

export interface ErrorBody {
  ok: false;
  error: { code: keyof typeof STATUSES; message: string; details: { fix: string } | null };
}

export function badQuery(message: string, fix?: string): SmError {
  return new SmError('bad-query', message, { fix });
}

/** The API has few codes: every failure that is not the request's fault is `internal`. */
export function errorResponse(error: Error, c: Context): Response {
  const known = error instanceof SmError ? error : undefined;
  const code = known && Object.hasOwn(STATUSES, known.code) ? (known.code as keyof typeof STATUSES) : 'internal';
  const details = known?.fix ? { fix: known.fix } : null;
  return c.json({ ok: false, error: { code, message: causeOf(error), details } } satisfies ErrorBody, STATUSES[code]);
}
