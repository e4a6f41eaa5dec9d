import { RostraError } from '../model/errors.js';
import { MAX_BYTES, MAX_DEPTH, tooDeep, tooLarge } from './limits.js';
import { listIndex, type Key, type Path } from './path.js';

export type Scalar = string | number | bigint | boolean | null;
/** What a file can hold. An integer past 2^53 is a bigint, so that it stays exact. */
export type ConfigValue = Scalar | readonly ConfigValue[] | { readonly [key: string]: ConfigValue };
/** The same with Maps, in which `__proto__` is a key like any other. Never mutated: aliases share them. */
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
    throw new RostraError(
      'BAD_USER_INPUT',
      `A value of type ${type} cannot be written. Give text, a number, a boolean, null, an array or a plain object.`,
    );
  };
  return convert(input, 0);
}

export function toPlain(value: Value, readText: (text: string) => Scalar): ConfigValue {
  if (isScalar(value)) return typeof value === 'string' ? readText(value) : value;
  if (Array.isArray(value)) return value.map((item) => toPlain(item, readText));
  return Object.fromEntries([...merged(value)].map(([key, item]) => [key, toPlain(item, readText)]));
}

/** A map with what its `<<` key brings in. */
function merged(map: Map<string, Value>): Map<string, Value> {
  const sources = [map.get('<<')].flat();
  if (!sources.every((source) => source instanceof Map)) return map;
  const all = new Map([...sources.toReversed().flatMap((source) => [...merged(source)]), ...map]);
  all.delete('<<');
  return all;
}

/** Reads through aliases and merge keys. */
export function valueAt(root: Value, path: Path): Value | undefined {
  return path.reduce<Value | undefined>((value, key) => {
    if (Array.isArray(value)) return value[listIndex(key, value.length) ?? -1];
    if (!(value instanceof Map)) return undefined;
    return (value.has(String(key)) ? value : merged(value)).get(String(key));
  }, root);
}

/** A copy of `root` with another value at `path`, and whatever is missing on the way. */
export function withValue(root: Value | undefined, path: Path, value: Value): Value {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  const holder = root ?? emptyFor(key);
  if (holder instanceof Map)
    return new Map(holder).set(String(key), withValue(holder.get(String(key)), rest, value));
  const list = holder as Value[];
  return list.toSpliced(Number(key), 1, withValue(list[Number(key)], rest, value));
}

export function withoutValue(root: Value, path: Path): Value {
  const [outer, key] = [path.slice(0, -1), path.at(-1)];
  const holder = valueAt(root, outer) as Value[] | Map<string, Value>;
  if (Array.isArray(holder)) return withValue(root, outer, holder.toSpliced(Number(key), 1));
  return withValue(root, outer, new Map([...holder].filter(([name]) => name !== key)));
}

export function emptyFor(key: Key): Value {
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
