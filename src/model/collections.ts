/** Returns the value under a key, and creates it first if there is none. */
export function getOrAdd<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function groupBy<K, V>(items: Iterable<V>, getKey: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) {
    const key = getKey(item);
    // Most groups stay at one item, and V8 makes room for seventeen when an empty array is pushed onto.
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function unique<V>(items: Iterable<V>): V[] {
  return [...new Set(items)];
}

/** Joins refs and names into one key. None of them can hold a tab, so two keys never collide. */
export function joinKey(...parts: readonly string[]): string {
  return parts.join('\t');
}

/** Returns the only item of a list, such as the result of a bulk write that was given one input. */
export function only<V>([item]: readonly V[]): V {
  return assertDefined(item);
}

/** Returns a value that earlier code has made sure of. If it is missing, that is a bug in Rostra. */
export function assertDefined<V>(value: V | null | undefined): V {
  if (value === null || value === undefined) throw new Error('A value that must be present is missing.');
  return value;
}
