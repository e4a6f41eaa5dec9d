/*
 * What each check allocates is made by classes and by `listOf`, never by literals. V8 watches each literal, and
 * once one large batch has kept its objects alive through a collection, it puts all later ones straight into the
 * old generation. That made checks three times as slow.
 */

export function listOf<Item>(...items: Item[]): Item[] {
  return items;
}

/** Most such lists stay at one item, and pushing onto an empty one would make room for seventeen. */
export function added<Item>(list: Item[] | undefined, item: Item): Item[] {
  if (list === undefined) return listOf(item);
  list.push(item);
  return list;
}
