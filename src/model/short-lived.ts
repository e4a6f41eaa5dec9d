/*
 * A check makes its objects with classes, and its arrays with these two functions, and not with literals.
 *
 * V8 tracks what each literal allocates. Once one large batch has kept those objects alive through a collection, it
 * puts all later ones straight into the old generation, where they are costly to free. With array literals in place
 * of these functions, `checkMany` is about a tenth slower in `npm run bench -- batches`.
 */

export function listOf<Item>(...items: Item[]): Item[] {
  return items;
}

/** Adds an item to a list that may not exist yet. Pushing onto an empty array would make room for seventeen items. */
export function added<Item>(list: Item[] | undefined, item: Item): Item[] {
  if (list === undefined) return listOf(item);
  list.push(item);
  return list;
}
