import type { ByScope } from '../../engine/records.js';

/**
 * A read-only map of one or two keys. Most holders have entries on that few scopes, and a `Map` of them is three times
 * as large. With plain maps, the server's peak in `npm run bench -- memory` is about 15 MB higher.
 */
class SmallMap<Value> implements ByScope<Value> {
  constructor(
    private readonly key: string,
    private readonly value: Value,
    private readonly otherKey: string | undefined,
    private readonly otherValue: Value | undefined,
  ) {}

  get(key: string): Value | undefined {
    return key === this.key ? this.value : key === this.otherKey ? this.otherValue : undefined;
  }

  has(key: string): boolean {
    return key === this.key || key === this.otherKey;
  }

  keys(): string[] {
    return this.otherKey === undefined ? [this.key] : [this.key, this.otherKey];
  }

  *[Symbol.iterator](): Iterator<[string, Value]> {
    yield [this.key, this.value];
    if (this.otherKey !== undefined) yield [this.otherKey, this.otherValue as Value];
  }
}

/** Returns a map with the same keys and values, in the least memory. */
export function compact<Value>(map: ReadonlyMap<string, Value>): ByScope<Value> {
  const [first, second] = map;
  return first && map.size <= 2 ? new SmallMap(first[0], first[1], second?.[0], second?.[1]) : map;
}
