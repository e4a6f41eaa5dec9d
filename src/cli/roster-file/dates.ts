import { LRUCache } from 'lru-cache';
import { DateTime, FixedOffsetZone, IANAZone, Info, type Zone } from 'luxon';
import { RostraError, badInput, quote } from '../../model/errors.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export interface DateOptions {
  readonly dateOrder?: DateOrder | undefined;
  readonly timeZone?: string | undefined;
}

type Day = { year: number; month: number; day: number };
type Time = { hour: number; minute: number; second: number; millisecond: number };

const MIDNIGHT: Time = { hour: 0, minute: 0, second: 0, millisecond: 0 };
const DAY_MS = 86_400_000;
const SERIAL_OF_1970 = 25_569;
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];

const EXPORT_FORMAT = /^[2-9]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{3})?Z$/;
const COMPACT_FORMAT = /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d)?)?(?=$|[Z+-])/i;
const TIME =
  /(?:(?<=\d)T|,? (?:at )?)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\b\.?)?/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

function notADateError(): RostraError {
  return badInput(
    'It is not a date. Write it as 2030-12-31 or 2030-12-31T17:00:00Z, or leave it empty for no expiry.',
  );
}

/** Parses expiries into milliseconds since 1970. It never guesses: an ambiguous value is an error. */
export class ExpiryParser {
  readonly #zone: Zone;
  readonly #order: DateOrder | undefined;
  readonly #cache = new LRUCache<string | number, number>({ max: 5000 });
  #months: Map<string, number> | undefined;

  constructor({ dateOrder, timeZone = 'UTC' }: DateOptions) {
    const zone = parseZone(timeZone);
    if (!zone) throw badInput(`${quote(timeZone)} is not a time zone, such as Europe/Berlin, UTC or +02:00.`);
    this.#zone = zone;
    this.#order = dateOrder;
  }

  /** Parses text, or a workbook's serial number, which counts days since 30 December 1899. */
  read(value: string | number): number {
    if (typeof value === 'string' && EXPORT_FORMAT.test(value)) {
      const time = Date.parse(value);
      // `Date.parse` accepts 30 February as a day in March, so the day is checked.
      if (new Date(time).getUTCDate() === Number(value.slice(8, 10))) return time;
    }
    let time = this.#cache.get(value);
    if (time === undefined) {
      time = typeof value === 'number' ? this.#fromSerial(value) : this.#fromText(value);
      const year = new Date(time).getUTCFullYear();
      if (!(year >= 1900 && year <= 9999)) throw badInput('The year must be from 1900 to 9999.');
      this.#cache.set(value, time);
    }
    return time;
  }

  #fromSerial(serial: number): number {
    if (/^(19|2\d)\d{6}$/.test(String(serial))) return this.#fromText(String(serial));
    // Serials before 1970 are refused. A cell that holds a year or a count of days would otherwise pass as a
    // date.
    if (!(serial >= SERIAL_OF_1970 && serial < 2_958_466)) throw notADateError();
    const clock = DateTime.fromMillis(Math.round((serial - SERIAL_OF_1970) * DAY_MS), { zone: 'utc' });
    const { year, month, day, hour, minute, second, millisecond } = clock;
    const time = Number.isInteger(serial) ? undefined : { hour, minute, second, millisecond };
    return toEpochMillis({ year, month, day }, time, this.#zone);
  }

  #fromText(given: string): number {
    if (given.length > 100) throw notADateError();
    if (/^\d{5}([.,]\d+)?$/.test(given))
      throw badInput(
        "It is a spreadsheet's day number, which may count from 1900 or 1904. Format the column as dates.",
      );
    const text = given
      .normalize('NFKC')
      .replace(/\s+/g, ' ')
      .replace(/[\u2010-\u2015\u2212]/g, '-')
      .replace(WEEKDAY, '')
      .replace(
        COMPACT_FORMAT,
        (_, y, m, d, h, min, s = '00') => `${y}-${m}-${d}${h ? `T${h}:${min}:${s}` : ''}`,
      );
    const match = TIME.exec(text);
    if (!match) return toEpochMillis(this.#parseDay(text), undefined, this.#zone);

    const day = this.#parseDay(text.slice(0, match.index));
    const [whole, hours, minutes = '0', seconds = '0', fraction = '', meridiem] = match;
    if (meridiem && (Number(hours) < 1 || Number(hours) > 12)) throw badInput('There is no such time.');
    const time = {
      hour: meridiem ? (Number(hours) % 12) + (meridiem.toLowerCase() === 'p' ? 12 : 0) : Number(hours),
      minute: Number(minutes),
      second: Number(seconds),
      millisecond: Number(fraction.padEnd(3, '0').slice(0, 3)),
    };
    // JavaScript and Java print the zone's name after its offset.
    const rest = text
      .slice(match.index + whole.length)
      .replace(/(?<=[\dZ]) ?(\(.*\)|\[.*\])$/, '')
      .trim();
    const zone = rest === '' ? this.#zone : parseZone(rest);
    if (!zone) throw badInput(`${quote(rest)} is not a definite time zone. Write an offset, such as +02:00.`);
    return toEpochMillis(day, time, zone);
  }

  #parseDay(text: string): Day {
    const parts = text
      .toLowerCase()
      .replace(/(?<=\d)(st|nd|rd|th|er)\b| (of|de)\b/g, '')
      .split(/[-/., 年月日]+|(?<=\d)(?=\p{L})|(?<=\p{L})(?=\d)/u)
      .filter(Boolean);
    if (parts.length !== 3) throw notADateError();
    const interpretAll = (orders: readonly DateOrder[]) =>
      orders.flatMap((order) => this.#interpret(parts, order) ?? []);
    const startsWithYear = /^\d{4}$/.test(parts[0] ?? '');
    const hasEvidentOrder =
      startsWithYear || (parts.some((part) => /\p{L}/u.test(part)) && /^\d{4}$/.test(parts[2] ?? ''));
    const fitting = interpretAll(this.#order && !hasEvidentOrder ? [this.#order] : ['dmy', 'mdy', 'ymd']);
    if (fitting.length === 0 && !this.#order) throw notADateError();
    const days = new Map(
      fitting.map((day) => [DateTime.fromObject(day, { zone: 'utc' }).toISODate(), day] as const),
    );
    days.delete(null);
    const [day, other] = days.values();
    if (!day)
      throw badInput(
        `There is no such day${this.#order && !hasEvidentOrder ? ` in the order ${this.#order}` : ''}.`,
      );
    if (other) throw badInput(`It could be ${[...days.keys()].join(' or ')}. Say which with --date-order.`);
    return day;
  }

  #interpret(parts: readonly string[], order: DateOrder): Day | undefined {
    const [year = '', month = '', day = ''] = [...'ymd'].map((letter) => parts[order.indexOf(letter)]);
    const number = /^\d\d?$/.test(month) ? Number(month) : (this.#months ??= buildMonthNumbers()).get(month);
    if (number === undefined || !/^(\d\d){1,2}$/.test(year) || !/^\d\d?$/.test(day)) return undefined;
    return { year: Number(year) + (year.length === 2 ? 2000 : 0), month: number, day: Number(day) };
  }
}

function buildMonthNumbers(): Map<string, number> {
  const names = LANGUAGES.flatMap((locale) => [
    Info.months('long', { locale }),
    Info.months('short', { locale }),
  ]);
  const entries = names.flatMap((year) =>
    year.map((name, index) => [name.toLowerCase().replace('.', ''), index + 1] as const),
  );
  return new Map([...entries, ['sept', 9]]);
}

/**
 * Parses a UTC offset or an IANA zone name. It refuses abbreviations, because CST and IST each name several
 * zones.
 */
function parseZone(name: string): Zone | undefined {
  const offset = /^(?:Z|UTC?|GMT|(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?(?: UTC)?)$/i.exec(name);
  if (!offset)
    return /^(?!Etc\/)\w+\//i.test(name) && IANAZone.isValidZone(name) ? IANAZone.create(name) : undefined;
  const [, sign, hours = '0', minutes = '0'] = offset;
  return FixedOffsetZone.instance((sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)));
}

/** A date without a time means the start of that day, which is the reading that grants the least access. */
function toEpochMillis(day: Day, time: Time | undefined, zone: Zone): number {
  const moment = DateTime.fromObject({ ...day, ...(time ?? MIDNIGHT) }, { zone });
  if (!moment.isValid) throw badInput('There is no such time.');
  if (time && !zone.isUniversal) {
    if (moment.hour !== time.hour % 24 || moment.minute !== time.minute)
      throw badInput(`The clocks in ${zone.name} skip this time.`);
    if (moment.getPossibleOffsets().length > 1)
      throw badInput(`This time comes twice in ${zone.name}. Write it with its offset.`);
  }
  return moment.toMillis();
}
