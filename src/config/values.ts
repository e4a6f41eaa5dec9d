import { badInput } from '../model/errors.js';
import { MAX_BYTES, MAX_DEPTH, tooDeep, tooLarge } from './limits.js';
import { listIndex, type Key, type Path } from './path.js';

export type Scalar = string | number | bigint | boolean | null;
/**
 * A value that a YAML file can hold. An integer beyond 2^53 is a bigint, so that it stays exact. When an
 * object is written, its `undefined` properties are left out.
 */
export type ConfigValue = Scalar | readonly ConfigValue[] | { readonly [key: string]: ConfigValue };
/**
 * The internal form of a `ConfigValue`. It uses Maps, so that `__proto__` is an ordinary key. Values are
 * never mutated, because aliases share them.
 */
export type Value = Scalar | Value[] | Map<string, Value>;

export function isScalar(value: Value): value is Scalar {
  return value === null || typeof value !== 'object';
}

function narrowInteger(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function fromPlain(input: unknown): Value {
  let count = 0;
  const convert = (value: unknown, depth: number): Value => {
    if (depth > MAX_DEPTH) throw tooDeep('The value');
    if (++count > MAX_BYTES / 2) throw tooLarge('The value');
    if (typeof value === 'bigint') return narrowInteger(value);
    if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) return value as Scalar;
    if (Array.isArray(value)) return Array.from(value, (item) => convert(item, depth + 1));
    if (typeof value === 'object' && [null, Object.prototype].includes(Object.getPrototypeOf(value))) {
      const entries = Object.entries(value).filter(([, item]) => item !== undefined);
      return new Map(entries.map(([key, item]) => [key, convert(item, depth + 1)]));
    }
    const type = Object.prototype.toString.call(value).slice(8, -1);
    throw badInput(
      `A value of type ${type} cannot be written. Give text, a number, a boolean, null, an array or a plain object.`,
    );
  };
  return convert(input, 0);
}

export function toPlain(value: Value, readText: (text: string) => Scalar): ConfigValue {
  if (isScalar(value)) return typeof value === 'string' ? readText(value) : value;
  if (Array.isArray(value)) return value.map((item) => toPlain(item, readText));
  return Object.fromEntries([...applyMergeKey(value)].map(([key, item]) => [key, toPlain(item, readText)]));
}

/** Returns the map together with the entries that its `<<` merge key brings in. */
function applyMergeKey(map: Map<string, Value>): Map<string, Value> {
  const sources = [map.get('<<')].flat();
  if (!sources.every((source) => source instanceof Map)) return map;
  const all = new Map([...sources.toReversed().flatMap((source) => [...applyMergeKey(source)]), ...map]);
  all.delete('<<');
  return all;
}

/** Returns the value at `path`, following aliases and merge keys, or undefined if there is none. */
export function valueAt(root: Value, path: Path): Value | undefined {
  return path.reduce<Value | undefined>((value, key) => {
    if (Array.isArray(value)) return value[listIndex(key, value.length) ?? -1];
    if (!(value instanceof Map)) return undefined;
    return (value.has(String(key)) ? value : applyMergeKey(value)).get(String(key));
  }, root);
}

/** Returns a copy of `root` with `value` at `path`. It adds any missing maps and lists on the way. */
export function withValue(root: Value | undefined, path: Path, value: Value): Value {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  const collection = root ?? emptyCollectionFor(key);
  if (collection instanceof Map)
    return new Map(collection).set(String(key), withValue(collection.get(String(key)), rest, value));
  const list = collection as Value[];
  return list.toSpliced(Number(key), 1, withValue(list[Number(key)], rest, value));
}

export function withoutValue(root: Value, path: Path): Value {
  const [outer, key] = [path.slice(0, -1), path.at(-1)];
  const collection = valueAt(root, outer) as Value[] | Map<string, Value>;
  if (Array.isArray(collection)) return withValue(root, outer, collection.toSpliced(Number(key), 1));
  return withValue(root, outer, new Map([...collection].filter(([name]) => name !== key)));
}

export function emptyCollectionFor(key: Key): Value {
  return typeof key === 'number' ? [] : new Map();
}

export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (Object.is(a, b)) return true;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => sameValue(item, b[index]));
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, item]) => sameValue(item, b.get(key)));
  return false;
}
