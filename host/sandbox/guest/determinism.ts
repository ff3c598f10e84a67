// A fixed clock and seeded randomness: the same input gives the same bytes, whatever ran before it.

const FIXED_NOW = Date.UTC(2025, 0, 1);
const SEED = 0x9e3779b9;

const realNow = Date.now;
const startedAt = realNow();
let isFixed = false;
let fixedElapsed = 0;
let randomState = SEED;

export function resetDeterminism(): void {
  fixedElapsed = 0;
  randomState = SEED;
}

/** Milliseconds since some moment. Under the fixed clock, only timers move it. */
export function elapsed(): number {
  return isFixed ? fixedElapsed : realNow() - startedAt;
}

export function advanceTo(moment: number): void {
  fixedElapsed = Math.max(fixedElapsed, moment);
}

export function installDeterminism(): void {
  isFixed = true;
  Math.random = mulberry32;
  fixDate();
  fixDateTimeFormat();
  fixTemporal();
}

function now(): number {
  return FIXED_NOW + fixedElapsed;
}

function mulberry32(): number {
  randomState = (randomState + 0x6d2b79f5) | 0;
  let mixed = Math.imul(randomState ^ (randomState >>> 15), randomState | 1);
  mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
  return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
}

function fixDate(): void {
  Date.now = now;
  const FixedDate = new Proxy(Date, {
    construct: (RealDate, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [now()], target),
    apply: (RealDate) => new RealDate(now()).toString(),
  });
  Date.prototype.constructor = FixedDate;
  globalThis.Date = FixedDate;
}

/** Without an argument, these read the clock themselves. */
function fixDateTimeFormat(): void {
  const { prototype } = Intl.DateTimeFormat;
  const getFormat = Object.getOwnPropertyDescriptor(prototype, 'format')?.get;
  Object.defineProperty(prototype, 'format', {
    get(this: Intl.DateTimeFormat) {
      const format = getFormat?.call(this) as (date: unknown) => string;
      return (date: unknown = now()) => format(date);
    },
  });
  const { formatToParts } = prototype;
  prototype.formatToParts = function (this: Intl.DateTimeFormat, date = now()) {
    return formatToParts.call(this, date);
  };
}

function fixTemporal(): void {
  if (typeof Temporal === 'undefined') return;
  const instant = () => Temporal.Instant.fromEpochMilliseconds(now());
  const zoned = (zone = 'UTC') => instant().toZonedDateTimeISO(zone);
  Object.assign(Temporal.Now, {
    instant,
    zonedDateTimeISO: zoned,
    plainDateTimeISO: (zone?: string) => zoned(zone).toPlainDateTime(),
    plainDateISO: (zone?: string) => zoned(zone).toPlainDate(),
    plainTimeISO: (zone?: string) => zoned(zone).toPlainTime(),
  });
}
