/*
 * What each check allocates is made by classes and by `listOf`, never by literals. V8 watches each literal, and
 * once one large batch has kept its objects alive through a collection, it puts all later ones straight into the
 * old generation. That made checks three times as slow.
 */

export function listOf<Item>(...items: Item[]): Item[] {
  return items;
}
