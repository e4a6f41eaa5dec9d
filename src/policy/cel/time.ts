import { quote } from '../../model/errors.js';
import { EvaluationFailure, type CostMeter } from './cost-meter.js';
import { asInt, describeType } from './values.js';

const DAY = 86_400_000;
const RFC_3339 =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d)(:\d\d(?:\.\d{1,9})?)?(Z|[+-]\d\d:\d\d))?$/i;
const OFFSET = /^(?:GMT|UTC)?(?:([+-])([01]\d|2[0-3]):([0-5]\d)(?::(\d\d))?)?$/;

/**
 * CEL's methods on a timestamp. Each reads a date whose UTC fields hold the wall-clock time, so the host's
 * own time zone has no effect.
 */
export const TIME_FIELDS: ReadonlyMap<string, (wall: Date) => number> = new Map<
  string,
  (wall: Date) => number
>([
  ['getFullYear', (wall) => wall.getUTCFullYear()],
  ['getMonth', (wall) => wall.getUTCMonth()],
  ['getDate', (wall) => wall.getUTCDate()],
  ['getDayOfMonth', (wall) => wall.getUTCDate() - 1],
  ['getDayOfWeek', (wall) => wall.getUTCDay()],
  ['getDayOfYear', (wall) => (wall.getTime() - new Date(wall).setUTCMonth(0, 1)) / DAY],
  ['getHours', (wall) => wall.getUTCHours()],
  ['getMinutes', (wall) => wall.getUTCMinutes()],
  ['getSeconds', (wall) => wall.getUTCSeconds()],
  ['getMilliseconds', (wall) => wall.getUTCMilliseconds()],
]);

export function looksLikeTimestamp(text: string): boolean {
  return text[4] === '-' && RFC_3339.test(text);
}

/**
 * Converts a `Date`, Unix seconds or RFC 3339 text to a `Date`. A time without an offset is refused, because
 * JavaScript would read it in the host's time zone.
 */
export function toTimestamp(value: unknown): Date {
  if (value instanceof Date) return value;
  const seconds = asInt(value);
  if (typeof seconds === 'bigint') return requireYearInRange(new Date(Number(seconds) * 1000));
  if (typeof value !== 'string')
    throw new EvaluationFailure(`Expected a timestamp, but found ${describeType(value)}.`);
  const [, day, time = '00:00', second = '', offset = 'Z'] = RFC_3339.exec(value) ?? [];
  const date = new Date(`${day}T${time}${second}${offset.toUpperCase()}`);
  // JavaScript rolls 30 February over into March.
  if (!day || Number.isNaN(date.getTime()) || new Date(day).getUTCDate() !== Number(day.slice(8))) {
    throw new EvaluationFailure(
      `${quote(value)} is not a timestamp. Write one with its offset, such as "2030-01-31T09:00:00Z".`,
    );
  }
  return date;
}

export function requireYearInRange(date: Date): Date {
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999))
    throw new EvaluationFailure('A timestamp must be in the years 1 to 9999.');
  return date;
}

/** Returns a date whose UTC fields hold the wall-clock time of an instant in one time zone. */
export type ToWallClock = (instant: Date, meter: CostMeter) => Date;

export function loadTimeZone(name: unknown): ToWallClock {
  if (typeof name !== 'string')
    throw new EvaluationFailure(`Expected a time zone, but found ${describeType(name)}.`);
  const fixed = name === '' ? undefined : parseOffset(name);
  if (fixed !== undefined) return (instant) => new Date(instant.getTime() + fixed);
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name.slice(0, 100), timeZoneName: 'longOffset' });
  } catch {
    throw new EvaluationFailure(
      `Unknown time zone ${quote(name)}. Write one such as "Europe/Paris" or "+02:00".`,
    );
  }
  return (instant, meter) => {
    meter.spend(100);
    const offset = parseOffset(
      format.formatToParts(instant).find(({ type }) => type === 'timeZoneName')?.value ?? '?',
    );
    if (offset === undefined) throw new EvaluationFailure(`The offset of ${quote(name)} is not known.`);
    return new Date(instant.getTime() + offset);
  };
}

function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
