/** The value under a key, made on first use. */
export function getOrAdd<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function groupBy<K, V>(items: Iterable<V>, joinKey: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) {
    const key = joinKey(item);
    // Most groups stay at one item, and pushing onto an empty list makes room for seventeen.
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

/** For a value that the code before has made sure of. */
export function assertDefined<V>(value: V | null | undefined): V {
  if (value === null || value === undefined) throw new Error('A value that must be present is missing.');
  return value;
}
