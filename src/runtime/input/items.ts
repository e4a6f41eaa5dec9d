import { atItem } from '../../model/errors.js';

/** The inputs of one call, so that one implementation serves a single operation and its bulk form. */
export class Items<Item> {
  /** In a bulk call, an error names the index of the item that caused it. */
  constructor(
    readonly all: readonly Item[],
    private readonly bulk: boolean,
  ) {}

  /** The input of a call that is not a bulk call. */
  static one<Item>(item: Item): Items<Item> {
    return new Items([item], false);
  }

  /** Returns the same items, each with some more fields. */
  with<More>(more: (item: Item) => More): Items<Item & More> {
    return new Items(
      this.all.map((item) => ({ ...item, ...more(item) })),
      this.bulk,
    );
  }

  /** Runs a check on each item. In a bulk call, its error names the item. */
  forEach(check: (item: Item) => void): void {
    this.map(check);
  }

  /** Runs a step for each item. The index is undefined outside a bulk call. */
  map<Result>(step: (item: Item, index: number | undefined) => Result): Result[] {
    return this.all.map((item, position) => {
      const index = this.bulk ? position : undefined;
      try {
        return step(item, index);
      } catch (error) {
        throw atItem(error, index);
      }
    });
  }
}
