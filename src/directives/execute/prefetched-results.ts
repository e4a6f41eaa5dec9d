import type { BatchResult } from '../../model/authorizer.js';
import { getDenial, type Denial } from './denial.js';
import { isSameCheck, type Guard } from './guard.js';
import type { SelectedGuard } from './selected-guards.js';

export const NOT_PREFETCHED: unique symbol = Symbol('not prefetched');
const NO_OBJECT = Symbol('no object');

/** The objects that one field returned. The three lists have one item for each object, in the same order. */
export interface PrefetchedList {
  readonly objects: readonly unknown[];
  readonly selected: readonly (readonly SelectedGuard[])[];
  /** Each object has one result for each of its selected guards. The list is empty until they have loaded. */
  results: readonly (readonly BatchResult[])[];
}

/**
 * The results that the look-ahead has found, so that each field only has to look its result up. A result
 * describes an object as it was when its resolver returned it, so these are kept only in queries.
 * A guard that has no result here is checked in the ordinary way.
 *
 * The executor usually visits the objects of the newest list in order, and an object's fields in the order
 * of its selected guards. Two cursors follow it, so most calls need no map and no search.
 */
export class PrefetchedResults {
  #newestList: PrefetchedList | undefined;
  #nextObjectIndex = 0;
  /** Lists are added to `#positions` only when the cursor misses. */
  readonly #unindexedLists: PrefetchedList[] = [];
  readonly #positions = new Map<unknown, readonly [PrefetchedList, number]>();
  #currentObject: unknown = NO_OBJECT;
  #nextGuardIndex = 0;
  #currentGuards: readonly SelectedGuard[] | undefined;
  #currentResults: readonly BatchResult[] | undefined;

  /** `owner` is the Enforcer that these results belong to. Each protected schema has its own. */
  constructor(readonly owner: object) {}

  /** Adds a list. If an object was in an earlier list too, its earlier results are no longer used. */
  add(list: PrefetchedList): void {
    this.#unindexedLists.push((this.#newestList = list));
    this.#nextObjectIndex = 0;
    this.#currentObject = NO_OBJECT;
  }

  /** Returns the denial of the first guard that denies, or undefined if they all pass. */
  findDenial(object: unknown, guards: readonly Guard[]): Denial | undefined | typeof NOT_PREFETCHED {
    for (const guard of guards) {
      const result = this.get(object, guard);
      if (result !== true) return result === undefined ? NOT_PREFETCHED : getDenial(result, guard.omit);
    }
    return undefined;
  }

  /** Returns true, the reason for a no, or undefined if there is no prefetched result. */
  get(object: unknown, guard: Guard): BatchResult {
    if (object !== this.#currentObject || this.#currentResults === undefined) this.#moveTo(object);
    const selected = this.#currentGuards;
    const results = this.#currentResults;
    if (selected === undefined || results === undefined) return undefined;
    let index = this.#nextGuardIndex;
    if (index >= selected.length || selected[index]!.guard !== guard) index = findGuardIndex(selected, guard);
    this.#nextGuardIndex = index + 1;
    return index < 0 ? undefined : results[index];
  }

  #moveTo(object: unknown): void {
    let list = this.#newestList;
    // The cursor wraps around, because a list is visited twice: for its type's guards, and then for its
    // fields'.
    let index = this.#nextObjectIndex === list?.objects.length ? 0 : this.#nextObjectIndex;
    if (list?.objects[index] !== object) [list, index] = this.#findPosition(object) ?? [undefined, 0];
    if (list === this.#newestList) this.#nextObjectIndex = index + 1;
    this.#currentObject = object;
    this.#nextGuardIndex = 0;
    this.#currentGuards = list?.selected[index];
    this.#currentResults = list?.results[index];
  }

  #findPosition(object: unknown): readonly [PrefetchedList, number] | undefined {
    if (this.#unindexedLists.length > 0) {
      for (const list of this.#unindexedLists.splice(0))
        list.objects.forEach((each, index) => this.#positions.set(each, [list, index]));
    }
    return this.#positions.get(object);
  }
}

/** Guards that make the same check are selected only once, so this may find an equal guard. */
function findGuardIndex(selected: readonly SelectedGuard[], guard: Guard): number {
  for (let index = 0; index < selected.length; index++) {
    if (isSameCheck(selected[index]!.guard, guard)) return index;
  }
  return -1;
}
