import { quote } from '../../model/errors.js';
import { isPlainObject } from '../plain.js';
import { isDuration } from './duration.js';
import { Failure, type Meter } from './meter.js';

/** A variable: objects laid over each other by top-level key. */
export class Layers {
  readonly layers: readonly (object | null | undefined)[];

  constructor(layers: readonly (object | null | undefined)[]) {
    this.layers = layers;
  }
}

/** The host's data is read in place, one named member at a time. Undefined means that there is none. */
export function member(from: unknown, key: string): unknown {
  if (typeof from !== 'object' || from === null) return undefined;
  if (from instanceof Layers) {
    for (let i = from.layers.length - 1; i >= 0; i--) {
      const value = member(from.layers[i], key);
      if (value !== undefined) return value;
    }
    return undefined;
  }
  if (from instanceof Map) {
    if (from.size > 0) textKey(from.keys().next().value);
    return admit(from.get(key));
  }
  if (from instanceof Promise) throw new Failure('A promise is not a value: await it first.');
  if (Array.isArray(from) || (key in Object.prototype && !definedBelowRoot(from, key))) return undefined;
  return admit((from as Record<string, unknown>)[key]);
}

/** Keys are looked up as text, so a `Map` with other keys would seem to lack them all. */
function textKey(key: unknown): string {
  if (typeof key !== 'string') throw new Failure("A Map's keys must be text.");
  return key;
}

function definedBelowRoot(from: object, key: string): boolean {
  if (Object.hasOwn(from, key)) return true;
  const prototype = Object.getPrototypeOf(from) as object | null;
  return prototype !== null && Object.getPrototypeOf(prototype) !== null && definedBelowRoot(prototype, key);
}

/** A value of the host's as a condition sees it. A small bigint is a number, as it would be in JSON. */
export function admit(value: unknown): unknown {
  switch (typeof value) {
    case 'function':
    case 'symbol':
      return undefined;
    case 'number':
      // Every comparison with NaN is false, which would let it slip past a deny.
      if (!Number.isFinite(value)) throw new Failure(`${value} is not a usable number.`);
      return value;
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    case 'object':
      if (value instanceof Date && Number.isNaN(value.getTime())) throw new Failure('A date is invalid.');
      if (value instanceof Promise) throw new Failure('A promise is not a value: await it first.');
      return value;
    default:
      return value;
  }
}

/** A list or map that the condition built. Its items are CEL values already, and are not admitted again. */
export class OwnList extends Array<unknown> {}
export class OwnMap {
  readonly entries = new Map<unknown, unknown>();
}

/** The items of a list, set or loaded collection; undefined for anything else. */
export function itemsOf(value: unknown, meter: Meter): readonly unknown[] | undefined {
  if (value instanceof OwnList) return (meter.spend(value.length), value);
  if (!isList(value)) return undefined;
  const items: unknown[] = [];
  for (const item of value) {
    meter.spend(1);
    items.push(admit(item) ?? null);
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

/** Listing an entity's members would touch what the condition does not name, so only plain data has keys. */
export function keysOf(value: unknown, meter: Meter): readonly unknown[] {
  let keys: unknown[];
  if (value instanceof OwnMap) keys = [...value.entries.keys()];
  else if (value instanceof Layers)
    keys = [...new Set(value.layers.flatMap((layer) => (layer ? keysOf(layer, meter) : [])))];
  else if (value instanceof Map || isPlainObject(value)) {
    const all: unknown[] = value instanceof Map ? [...value.keys()] : Object.keys(value);
    meter.spend(4 * all.length);
    keys = all.filter((key) => member(value, textKey(key)) !== undefined);
  } else throw new Failure(`Expected a list or a map, but found ${kindOf(value)}.`);
  meter.spend(keys.length);
  return keys;
}

/** The value under a key of any kind of map; undefined when there is none. */
export function lookUp(from: unknown, key: unknown): unknown {
  if (from instanceof OwnMap) return from.entries.get(asInt(key));
  if (typeof from !== 'object' || from === null || from instanceof Date || Array.isArray(from)) {
    const hint = key === 'length' || key === 'size' ? ' Write size(…).' : '';
    throw new Failure(`Cannot read ${quote(key)} of ${kindOf(from)}.${hint}`);
  }
  if (typeof key === 'object') throw new Failure(`A key cannot be ${kindOf(key)}.`);
  return member(from, String(key));
}

/** JSON has no integers, so a whole number serves wherever CEL asks for one. */
export function asInt(value: unknown): unknown {
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (isNumber(value)) return 'a number';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (value instanceof Date) return 'a timestamp';
  if (isDuration(value)) return 'a duration';
  if (isList(value)) return 'a list';
  return isMap(value) ? 'a map' : 'an instance of a class';
}

export function isMap(value: unknown): boolean {
  return value instanceof OwnMap || value instanceof Layers || value instanceof Map || isPlainObject(value);
}
