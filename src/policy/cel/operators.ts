import { quote } from '../../model/errors.js';
import { compareText } from '../../model/refs.js';
import { isDuration } from './duration.js';
import { compileWithCelJs } from './cel-js.js';
import { EvaluationFailure, type CostMeter } from './cost-meter.js';
import { looksLikeTimestamp, toTimestamp } from './time.js';
import {
  CelList,
  asInt,
  isList,
  isMap,
  isNumber,
  listItems,
  listKeys,
  describeType,
  lookUp,
} from './values.js';

type BinaryOperator = (a: unknown, b: unknown, meter: CostMeter) => unknown;

const MAX_COMPARED_DEPTH = 32;

function isEqual(a: unknown, b: unknown, meter: CostMeter, depth = 0): boolean {
  if (typeof a === 'string' && typeof b === 'string') {
    if (a.length === b.length) meter.spend(a.length >> 4);
    if (a === b) return true;
    refuseMisleadingTimeText(a, b, 1, meter, Math.abs);
    return false;
  }
  if (a === null || b === null) return a === b;
  if (isNumber(a) && isNumber(b)) return a <= b && a >= b;
  if (typeof a !== 'object' && typeof b !== 'object') {
    // `subject.id` is text, and a row's id is often a number. Returning false here would let the row slip
    // past a deny, so the comparison fails instead.
    if (a !== b && String(a) === String(b)) {
      throw new EvaluationFailure(
        `${quote(String(a))} is text on one side only. Put string(…) around the other.`,
      );
    }
    return a === b;
  }
  if (a instanceof Date || b instanceof Date || isDuration(a) || isDuration(b))
    return compare(a, b, meter) === 0;
  if (depth > MAX_COMPARED_DEPTH) throw new EvaluationFailure('The values are nested too deeply to compare.');
  meter.spend(4);
  for (const side of [a, b]) {
    if (typeof side === 'object' && !isList(side) && !isMap(side)) {
      throw new EvaluationFailure(
        'An instance of a class cannot be compared as a whole. Name one of its fields.',
      );
    }
  }
  if (isList(a) && isList(b)) {
    const [left = [], right = []] = [listItems(a, meter), listItems(b, meter)];
    return left.length === right.length && left.every((item, i) => isEqual(item, right[i], meter, depth + 1));
  }
  if (!isMap(a) || !isMap(b)) return false;
  const keys = listKeys(a, meter);
  return (
    keys.length === listKeys(b, meter).length &&
    keys.every((key) => {
      const other = lookUp(b, key);
      return other !== undefined && isEqual(lookUp(a, key), other, meter, depth + 1);
    })
  );
}

/**
 * Returns a number that is negative if `a` comes first, zero if they are equal, and positive otherwise. JSON
 * has no timestamps, so text that is compared with a timestamp is read as one.
 */
function compare(a: unknown, b: unknown, meter: CostMeter): number {
  if (isNumber(a) && isNumber(b)) return a < b ? -1 : Number(a > b);
  if (typeof a === 'string' && typeof b === 'string') {
    meter.spend(Math.min(a.length, b.length) >> 3);
    const result = compareText(a, b);
    refuseMisleadingTimeText(a, b, result, meter);
    return result;
  }
  if ((a instanceof Date && isTime(b)) || (b instanceof Date && isTime(a))) {
    meter.spend(20);
    return toTimestamp(a).getTime() - toTimestamp(b).getTime();
  }
  if ((isDuration(a) && isDuration(b)) || (typeof a === 'boolean' && typeof b === 'boolean'))
    return Number(a) - Number(b);
  throw new EvaluationFailure(`Cannot compare ${describeType(a)} with ${describeType(b)}.`);
}

/**
 * Throws if two strings are timestamps whose order as text, `asText`, differs from their order as instants.
 * This happens when their offsets or precisions differ. An equality test passes `Math.abs` as `normalize`.
 */
function refuseMisleadingTimeText(
  a: string,
  b: string,
  asText: number,
  meter: CostMeter,
  normalize: (n: number) => number = Number,
): void {
  if (!looksLikeTimestamp(a) || !looksLikeTimestamp(b)) return;
  meter.spend(10);
  const difference = Date.parse(a) - Date.parse(b);
  if (!Number.isNaN(difference) && Math.sign(normalize(difference)) !== Math.sign(asText)) {
    throw new EvaluationFailure(
      `${quote(a)} and ${quote(b)} spell times differently. Put timestamp(…) around one.`,
    );
  }
}

function isTime(value: unknown): boolean {
  return value instanceof Date || typeof value === 'string';
}

function contains(item: unknown, collection: unknown, meter: CostMeter): boolean {
  const items = listItems(collection, meter);
  if (items) return items.some((other) => isEqual(item, other, meter));
  if (!isMap(collection))
    throw new EvaluationFailure(`Expected a list or a map, but found ${describeType(collection)}.`);
  if (typeof item === 'string') meter.spend(item.length >> 4);
  return lookUp(collection, item) !== undefined;
}

/**
 * Compiles an arithmetic operator. Two CEL integers go to cel-js. If either side is a JSON number, the result
 * is not rounded to a whole number.
 */
function compileArithmetic(op: string, onDoubles: (a: number, b: number) => number): BinaryOperator {
  const callCelJs = compileWithCelJs(`a ${op} b`);
  return (a, b, meter) => {
    if (isNumber(a) && isNumber(b)) {
      const [left, right] = [asInt(a), asInt(b)];
      const large = op !== '/' && !(Number.isSafeInteger(Number(a)) && Number.isSafeInteger(Number(b)));
      if (typeof left === 'bigint' && typeof right === 'bigint' && (large || (left === a && right === b))) {
        return callCelJs([left, right], meter);
      }
      const result = onDoubles(Number(a), Number(b));
      if (!Number.isFinite(result))
        throw new EvaluationFailure(Number(b) === 0 ? 'Division by zero.' : 'A number is too large.');
      return result;
    }
    if ((op === '+' || op === '-') && [a, b].every((side) => isTime(side) || isDuration(side))) {
      meter.spend(20);
      return callCelJs(
        [a, b].map((side) => (isDuration(side) ? side : toTimestamp(side))),
        meter,
      );
    }
    throw new EvaluationFailure(`Cannot apply ${op} to ${describeType(a)} and ${describeType(b)}.`);
  };
}

const addNumbers = compileArithmetic('+', (a, b) => a + b);

function add(a: unknown, b: unknown, meter: CostMeter): unknown {
  if (typeof a === 'string' && typeof b === 'string') {
    meter.spend((a.length + b.length) >> 4);
    return a + b;
  }
  if (!isList(a) || !isList(b)) return addNumbers(a, b, meter);
  const result = new CelList();
  for (const side of [a, b]) for (const item of listItems(side, meter) ?? []) result.push(item);
  return result;
}

export const BINARY_OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  '==': (a, b, meter) => isEqual(a, b, meter),
  '!=': (a, b, meter) => !isEqual(a, b, meter),
  '<': (a, b, meter) => compare(a, b, meter) < 0,
  '<=': (a, b, meter) => compare(a, b, meter) <= 0,
  '>': (a, b, meter) => compare(a, b, meter) > 0,
  '>=': (a, b, meter) => compare(a, b, meter) >= 0,
  in: contains,
  '+': add,
  '-': compileArithmetic('-', (a, b) => a - b),
  '*': compileArithmetic('*', (a, b) => a * b),
  '/': compileArithmetic('/', (a, b) => a / b),
  '%': compileArithmetic('%', (a, b) => a % b),
};
