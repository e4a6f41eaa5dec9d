import { RE2JS } from 're2js';
import { quote } from '../../model/errors.js';
import { isDuration } from './duration.js';
import { libraryOperation, type Operation } from './library.js';
import { Failure, type Meter } from './meter.js';
import { TIME_FIELDS, openZone, toTimestamp } from './time.js';
import { admit, asInt, itemsOf, keysOf, kindOf } from './values.js';

const MAX_PATTERN_LENGTH = 256;
const MAX_PATTERN_SIZE = 2000;
/** RE2 folds the case of a range one character at a time: 5 ms for each wide one. */
const IGNORES_CASE = /\(\?[a-zA-Z]*i/;
const WIDE_RANGE = /-(\\x\{|\\?[\u0600-\uFFFF])/;
/** The library reads "h" alone as zero, and its own pattern is slow on text that does not match. */
const DURATION = /^[-+]?((\d+(\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h))+$/;
const MAX_CONVERTED_LENGTH = 64;

const CONVERSIONS = ['int', 'double', 'bool', 'string', 'duration'];
const SEARCHES = ['contains', 'indexOf', 'lastIndexOf', 'split'];
const TEXT_METHODS = [...SEARCHES, 'startsWith', 'endsWith', 'substring', 'trim'];

export const FUNCTION_NAMES: readonly string[] = [...CONVERSIONS, 'size', 'timestamp', 'dyn'];
export const METHOD_NAMES: readonly string[] = [
  ...TEXT_METHODS,
  ...TIME_FIELDS.keys(),
  'size',
  'matches',
  'join',
  'lowerAscii',
  'upperAscii',
];

/**
 * A function, or a method whose receiver is its first operand. `literals` has each operand that is a
 * literal, and undefined for the others. A literal that can never work fails here, when it is written.
 */
export function prepareFunction(name: string, literals: readonly unknown[]): Operation {
  const timeField = TIME_FIELDS.get(name);
  if (timeField) return timeMethod(name, timeField, literals);
  if (CONVERSIONS.includes(name)) return conversion(name);
  switch (name) {
    case 'dyn':
      return ([value]) => value;
    case 'timestamp':
      return ([value], meter) => (meter.spend(20), toTimestamp(value));
    case 'size':
      return ([value], meter) => BigInt(sizeOf(value, meter));
    case 'matches':
      return matches(literals[1]);
    case 'join':
      return join;
    // The library changes other letters too, so that the Kelvin sign would pass for a "k".
    case 'lowerAscii':
      return ([value], meter) => text(value, meter, 1).replace(/[A-Z]+/g, (run) => run.toLowerCase());
    case 'upperAscii':
      return ([value], meter) => text(value, meter, 1).replace(/[a-z]+/g, (run) => run.toUpperCase());
    default:
      return textMethod(name, literals.length);
  }
}

function text(value: unknown, meter: Meter, stepsPerCharacter = 1 / 16): string {
  if (typeof value !== 'string') throw new Failure(`Expected text, but found ${kindOf(value)}.`);
  meter.spend(value.length * stepsPerCharacter);
  return value;
}

function scalar(value: unknown): unknown {
  if (typeof value === 'object') throw new Failure(`Expected text or a number, but found ${kindOf(value)}.`);
  return value;
}

function sizeOf(value: unknown, meter: Meter): number {
  if (typeof value === 'string') return [...text(value, meter, 1 / 4)].length;
  return Array.isArray(value) ? value.length : (itemsOf(value, meter) ?? keysOf(value, meter)).length;
}

function conversion(name: string): Operation {
  const library = libraryOperation(`${name}(a)`);
  return ([value], meter) => {
    if (name === 'string' && typeof value === 'string') return value;
    if (name === 'string' && value instanceof Date) return (meter.spend(20), value.toISOString());
    if (typeof value === 'string') {
      if (value === '' || value.length > MAX_CONVERTED_LENGTH)
        throw new Failure(`${name}() cannot read ${quote(value)}.`);
      if (name === 'duration' && !DURATION.test(value)) {
        throw new Failure(
          `${quote(value)} is not a duration. Write one in h, m, s or ms, such as "36h" or "1h30m".`,
        );
      }
      meter.spend(value.length);
    }
    const result = library([scalar(value)], meter);
    return typeof result === 'number' ? admit(result) : result;
  };
}

function textMethod(name: string, count: number): Operation {
  const library = libraryOperation(`a.${name}(${['b', 'c'].slice(0, count - 1).join(', ')})`);
  return (operands, meter) => {
    if (name === 'contains' && Array.isArray(operands[0]))
      throw new Failure('For a list, write: item in list.');
    const { length } = text(operands[0], meter, name === 'split' ? 1 / 2 : 1 / 16);
    // At worst, a search compares all of its needle at every position.
    if (SEARCHES.includes(name)) meter.spend((length * text(operands[1], meter).length) / 256);
    return library(
      operands.map((operand) => asInt(scalar(operand))),
      meter,
    );
  };
}

function join([list, separator = '']: readonly unknown[], meter: Meter): string {
  const items = itemsOf(list, meter);
  if (!items) throw new Failure(`Expected a list, but found ${kindOf(list)}.`);
  return items.map((item) => text(item, meter)).join(text(separator, meter, items.length / 16));
}

function matches(pattern: unknown): Operation {
  if (typeof pattern !== 'string') throw new Failure('matches() needs its pattern written out, in quotes.');
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new Failure(`A pattern has at most ${MAX_PATTERN_LENGTH} characters.`);
  if (IGNORES_CASE.test(pattern) && WIDE_RANGE.test(pattern)) {
    throw new Failure('With (?i), write a class such as \\pL in place of a wide range of characters.');
  }
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(pattern);
  } catch (error) {
    throw new Failure(`The pattern is not in RE2 syntax: ${(error as Error).message}.`);
  }
  const size = compiled.programSize();
  if (size > MAX_PATTERN_SIZE)
    throw new Failure('The pattern repeats too much. Use smaller counts, or + and *.');
  return ([value], meter) => (meter.spend(20), compiled.matcher(text(value, meter, 1 + size / 4)).find());
}

function timeMethod(name: string, field: (wall: Date) => number, literals: readonly unknown[]): Operation {
  const literalZone = literals[1] === undefined ? undefined : openZone(literals[1]);
  const ofDuration = libraryOperation(`a.${name}()`);
  return ([value, zoneName], meter) => {
    if (isDuration(value) && zoneName === undefined) return ofDuration([value], meter);
    if (typeof value === 'number')
      throw new Failure('Expected a timestamp, but found a number. Put timestamp(…) around it.');
    meter.spend(20);
    const instant = toTimestamp(value);
    if (zoneName === undefined) return BigInt(field(instant));
    const zone = literalZone ?? (meter.spend(2000), openZone(zoneName));
    return BigInt(field(zone(instant, meter)));
  };
}
