import { randomBytes } from 'node:crypto';

/** The spec's form, such as `d-20260420-143055-b001`. Two made in one second can be equal, so a table must check. */
export function newId(prefix: string): string {
  const [date, time] = new Date().toISOString().replace(/[-:]/g, '').split(/[T.]/);
  return `${prefix}-${date}-${time}-${randomBytes(2).toString('hex')}`;
}
