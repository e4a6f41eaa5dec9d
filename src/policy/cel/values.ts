import { quote } from '../../model/errors.js';
import { isPlainObject } from '../plain-objects.js';
import { isDuration } from './duration.js';
import { EvaluationFailure, type CostMeter } from './cost-meter.js';

/** The value of a variable such as `resource`: several objects, merged by top-level key. A later one wins. */
export class LayeredObject {
  readonly layers: readonly (object | null | undefined)[];

  constructor(layers: readonly (object | null | undefined)[]) {
    this.layers = layers;
  }
}

/**
 * Reads one member of the host's data, or returns undefined if there is none. The data is never copied, so
 * only the getters that a condition names are run.
 */
export function readMember(from: unknown, key: string): unknown {
  if (typeof from !== 'object' || from === null) return undefined;
  if (from instanceof LayeredObject) {
    for (let i = from.layers.length - 1; i >= 0; i--) {
      const value = readMember(from.layers[i], key);
      if (value !== undefined) return value;
    }
    return undefined;
  }
  if (from instanceof Map) {
    if (from.size > 0) requireTextKey(from.keys().next().value);
    return toCelValue(from.get(key));
  }
  if (from instanceof Promise) throw new EvaluationFailure('A promise is not a value: await it first.');
  if (Array.isArray(from) || (key in Object.prototype && !isOwnOrClassMember(from, key))) return undefined;
  return toCelValue((from as Record<string, unknown>)[key]);
}

/**
 * Keys are looked up as text. A `Map` with other keys is refused, because it would seem to have none of them.
 */
function requireTextKey(key: unknown): string {
  if (typeof key !== 'string') throw new EvaluationFailure("A Map's keys must be text.");
  return key;
}

/**
 * Returns true if the object or one of its classes defines the key, and false if only `Object.prototype`
 * does.
 */
function isOwnOrClassMember(from: object, key: string): boolean {
  if (Object.hasOwn(from, key)) return true;
  const prototype = Object.getPrototypeOf(from) as object | null;
  return (
    prototype !== null && Object.getPrototypeOf(prototype) !== null && isOwnOrClassMember(prototype, key)
  );
}

/**
 * Converts one of the host's values to what a condition sees. A small bigint becomes a number, as in JSON.
 */
export function toCelValue(value: unknown): unknown {
  switch (typeof value) {
    case 'function':
    case 'symbol':
      return undefined;
    case 'number':
      // Every comparison with NaN is false, which would let it slip past a deny.
      if (!Number.isFinite(value)) throw new EvaluationFailure(`${value} is not a usable number.`);
      return value;
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    case 'object':
      if (value instanceof Date && Number.isNaN(value.getTime()))
        throw new EvaluationFailure('A date is invalid.');
      if (value instanceof Promise) throw new EvaluationFailure('A promise is not a value: await it first.');
      return value;
    default:
      return value;
  }
}

/** A list that the condition built. Its items are CEL values already, so they skip `toCelValue`. */
export class CelList extends Array<unknown> {}
/** A map that the condition built. Like a `CelList`, it holds CEL values. */
export class CelMap {
  readonly entries = new Map<unknown, unknown>();
}

/** Returns the items of a list, a set or a loaded ORM collection, and undefined for anything else. */
export function listItems(value: unknown, meter: CostMeter): readonly unknown[] | undefined {
  if (value instanceof CelList) return (meter.spend(value.length), value);
  if (!isList(value)) return undefined;
  const items: unknown[] = [];
  for (const item of value) {
    meter.spend(1);
    items.push(toCelValue(item) ?? null);
  }
  return items;
}

export function isList(value: unknown): value is Iterable<unknown> {
  if (Array.isArray(value)) return true;
  if (typeof value !== 'object' || value === null || value instanceof Map || value instanceof Uint8Array)
    return false;
  // An iterator would be used up by the first condition, and look empty to the next.
  return Symbol.iterator in value && !('next' in value);
}

/**
 * Returns the keys of a map or a plain object. It throws for a class instance, because listing an entity's
 * members would read data that the condition does not name.
 */
export function listKeys(value: unknown, meter: CostMeter): readonly unknown[] {
  let keys: unknown[];
  if (value instanceof CelMap) keys = [...value.entries.keys()];
  else if (value instanceof LayeredObject)
    keys = [...new Set(value.layers.flatMap((layer) => (layer ? listKeys(layer, meter) : [])))];
  else if (value instanceof Map || isPlainObject(value)) {
    const all: unknown[] = value instanceof Map ? [...value.keys()] : Object.keys(value);
    meter.spend(4 * all.length);
    keys = all.filter((key) => readMember(value, requireTextKey(key)) !== undefined);
  } else throw new EvaluationFailure(`Expected a list or a map, but found ${describeType(value)}.`);
  meter.spend(keys.length);
  return keys;
}

/** Returns the value under a key of any kind of map, or undefined if there is none. */
export function lookUp(from: unknown, key: unknown): unknown {
  if (from instanceof CelMap) return from.entries.get(asInt(key));
  if (typeof from !== 'object' || from === null || from instanceof Date || Array.isArray(from)) {
    const hint = key === 'length' || key === 'size' ? ' Write size(…).' : '';
    throw new EvaluationFailure(`Cannot read ${quote(key)} of ${describeType(from)}.${hint}`);
  }
  if (typeof key === 'object') throw new EvaluationFailure(`A key cannot be ${describeType(key)}.`);
  return readMember(from, String(key));
}

/**
 * Converts a whole number to a CEL integer. JSON has no integer type, so a whole number must serve as one.
 */
export function asInt(value: unknown): unknown {
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function describeType(value: unknown): string {
  if (value === null) return 'null';
  if (isNumber(value)) return 'a number';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (value instanceof Date) return 'a timestamp';
  if (isDuration(value)) return 'a duration';
  if (isList(value)) return 'a list';
  return isMap(value) ? 'a map' : 'an instance of a class';
}

export function isMap(value: unknown): boolean {
  return (
    value instanceof CelMap || value instanceof LayeredObject || value instanceof Map || isPlainObject(value)
  );
}
