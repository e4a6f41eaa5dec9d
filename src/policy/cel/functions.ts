import { RE2JS } from 're2js';
import { quote } from '../../model/errors.js';
import { isDuration } from './duration.js';
import { compileWithCelJs, type CelFunction } from './cel-js.js';
import { EvaluationFailure, type CostMeter } from './cost-meter.js';
import { TIME_FIELDS, loadTimeZone, toTimestamp } from './time.js';
import { toCelValue, asInt, listItems, listKeys, describeType } from './values.js';

const MAX_PATTERN_LENGTH = 256;
const MAX_PATTERN_SIZE = 2000;
/**
 * These two detect a wide range under `(?i)`. RE2 folds its case one character at a time, which takes 5 ms.
 */
const IGNORES_CASE = /\(\?[a-zA-Z]*i/;
const WIDE_RANGE = /-(\\x\{|\\?[\u0600-\uFFFF])/;
/**
 * Durations are validated here: cel-js reads "h" alone as zero, and its pattern is slow on text that does not
 * match.
 */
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
 * Compiles a function, or a method whose receiver is its first operand. `literals` holds the value of each
 * operand that is a literal, and undefined for the others. A literal that can never work fails here, so the
 * author learns of it when the condition is written.
 */
export function compileFunction(name: string, literals: readonly unknown[]): CelFunction {
  const timeField = TIME_FIELDS.get(name);
  if (timeField) return compileTimeMethod(name, timeField, literals);
  if (CONVERSIONS.includes(name)) return compileConversion(name);
  switch (name) {
    case 'dyn':
      return ([value]) => value;
    case 'timestamp':
      return ([value], meter) => (meter.spend(20), toTimestamp(value));
    case 'size':
      return ([value], meter) => BigInt(measureSize(value, meter));
    case 'matches':
      return compileMatches(literals[1]);
    case 'join':
      return join;
    // cel-js changes non-ASCII letters too, so it would turn the Kelvin sign into a "k".
    case 'lowerAscii':
      return ([value], meter) => requireText(value, meter, 1).replace(/[A-Z]+/g, (run) => run.toLowerCase());
    case 'upperAscii':
      return ([value], meter) => requireText(value, meter, 1).replace(/[a-z]+/g, (run) => run.toUpperCase());
    default:
      return compileTextMethod(name, literals.length);
  }
}

/** Returns the value if it is a string, and charges the meter for its length. */
function requireText(value: unknown, meter: CostMeter, stepsPerCharacter = 1 / 16): string {
  if (typeof value !== 'string')
    throw new EvaluationFailure(`Expected text, but found ${describeType(value)}.`);
  meter.spend(value.length * stepsPerCharacter);
  return value;
}

function requireScalar(value: unknown): unknown {
  if (typeof value === 'object')
    throw new EvaluationFailure(`Expected text or a number, but found ${describeType(value)}.`);
  return value;
}

function measureSize(value: unknown, meter: CostMeter): number {
  if (typeof value === 'string') return [...requireText(value, meter, 1 / 4)].length;
  return Array.isArray(value) ? value.length : (listItems(value, meter) ?? listKeys(value, meter)).length;
}

function compileConversion(name: string): CelFunction {
  const callCelJs = compileWithCelJs(`${name}(a)`);
  return ([value], meter) => {
    if (name === 'string' && typeof value === 'string') return value;
    if (name === 'string' && value instanceof Date) return (meter.spend(20), value.toISOString());
    if (typeof value === 'string') {
      if (value === '' || value.length > MAX_CONVERTED_LENGTH)
        throw new EvaluationFailure(`${name}() cannot read ${quote(value)}.`);
      if (name === 'duration' && !DURATION.test(value)) {
        throw new EvaluationFailure(
          `${quote(value)} is not a duration. Write one in h, m, s or ms, such as "36h" or "1h30m".`,
        );
      }
      meter.spend(value.length);
    }
    const result = callCelJs([requireScalar(value)], meter);
    return typeof result === 'number' ? toCelValue(result) : result;
  };
}

function compileTextMethod(name: string, count: number): CelFunction {
  const callCelJs = compileWithCelJs(`a.${name}(${['b', 'c'].slice(0, count - 1).join(', ')})`);
  return (operands, meter) => {
    if (name === 'contains' && Array.isArray(operands[0]))
      throw new EvaluationFailure('For a list, write: item in list.');
    const { length } = requireText(operands[0], meter, name === 'split' ? 1 / 2 : 1 / 16);
    // In the worst case, a search compares the whole search text at every position.
    if (SEARCHES.includes(name)) meter.spend((length * requireText(operands[1], meter).length) / 256);
    return callCelJs(
      operands.map((operand) => asInt(requireScalar(operand))),
      meter,
    );
  };
}

function join([list, separator = '']: readonly unknown[], meter: CostMeter): string {
  const items = listItems(list, meter);
  if (!items) throw new EvaluationFailure(`Expected a list, but found ${describeType(list)}.`);
  return items.map((item) => requireText(item, meter)).join(requireText(separator, meter, items.length / 16));
}

function compileMatches(pattern: unknown): CelFunction {
  if (typeof pattern !== 'string')
    throw new EvaluationFailure('matches() needs its pattern written out, in quotes.');
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw new EvaluationFailure(`A pattern has at most ${MAX_PATTERN_LENGTH} characters.`);
  if (IGNORES_CASE.test(pattern) && WIDE_RANGE.test(pattern)) {
    throw new EvaluationFailure(
      'With (?i), write a class such as \\pL in place of a wide range of characters.',
    );
  }
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(pattern);
  } catch (error) {
    throw new EvaluationFailure(`The pattern is not in RE2 syntax: ${(error as Error).message}.`);
  }
  const size = compiled.programSize();
  if (size > MAX_PATTERN_SIZE)
    throw new EvaluationFailure('The pattern repeats too much. Use smaller counts, or + and *.');
  return ([value], meter) => (
    meter.spend(20),
    compiled.matcher(requireText(value, meter, 1 + size / 4)).find()
  );
}

function compileTimeMethod(
  name: string,
  field: (wall: Date) => number,
  literals: readonly unknown[],
): CelFunction {
  const literalZone = literals[1] === undefined ? undefined : loadTimeZone(literals[1]);
  const readDurationField = compileWithCelJs(`a.${name}()`);
  return ([value, zoneName], meter) => {
    if (isDuration(value) && zoneName === undefined) return readDurationField([value], meter);
    if (typeof value === 'number')
      throw new EvaluationFailure('Expected a timestamp, but found a number. Put timestamp(…) around it.');
    meter.spend(20);
    const instant = toTimestamp(value);
    if (zoneName === undefined) return BigInt(field(instant));
    const zone = literalZone ?? (meter.spend(2000), loadTimeZone(zoneName));
    return BigInt(field(zone(instant, meter)));
  };
}
