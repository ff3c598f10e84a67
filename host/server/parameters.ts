// The query string of a request. A parameter that is absent or empty is undefined.
import type { Context } from 'hono';
import { splitValues } from '../project/query/filter.ts';
import { badQuery } from './errors.ts';

export function text(c: Context, name: string): string | undefined {
  return c.req.query(name) || undefined;
}

export function list(c: Context, name: string, choices?: readonly string[]): string[] | undefined {
  const values = (c.req.queries(name) ?? []).flatMap(splitValues).map((value) => value.trim());
  const unknown = choices && values.find((value) => !choices.includes(value));
  if (unknown !== undefined) throw badQuery(`\`${name}\` cannot be \`${unknown}\`.`, `Use ${choices?.join(', ')}.`);
  return values.length > 0 ? values : undefined;
}

export function yesOrNo(c: Context, name: string): boolean | undefined {
  const value = text(c, name);
  if (value === undefined) return undefined;
  if (!/^(true|1|false|0)$/.test(value)) throw badQuery(`\`${name}\` must be true or false, not \`${value}\`.`);
  return value === 'true' || value === '1';
}

export function count(c: Context, name: string, maximum = Number.MAX_SAFE_INTEGER): number | undefined {
  const value = text(c, name);
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value) && Number(value) <= maximum) return Number(value);
  throw badQuery(`\`${name}\` must be a whole number from 0 to ${maximum}, not \`${value}\`.`);
}
