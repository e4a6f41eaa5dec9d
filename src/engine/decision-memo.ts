import type { EntryRecord, GrantRecord, HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { entriesOn, grantsOn } from './assignments.js';
import type { ResolvedSubject } from './subject.js';

const MAX_ITEMS = 16;

/** A value, with the scope for which it was computed and what each holder had on that scope. */
interface MemoItem<Value> {
  readonly scope: Scope;
  readonly entries: readonly (readonly EntryRecord[])[];
  readonly grants: readonly (readonly GrantRecord[])[];
  readonly value: Value;
}

/**
 * Lets the rows of a list share decisions. Take 1,000 posts of one project, where the subject is `editor` on
 * ten and holds nothing on the others. There are only two different cases, so two decisions are enough.
 *
 * Two scopes share a value when all of these are true:
 * - They have the same parent, so they inherit the same assignments.
 * - They have the same type and own no role or permission, so every name means the same on both.
 * - Each holder has the same entries and grants on both, and the same ones among them have expired.
 *
 * This rests on one assumption: apart from conditions, the decision rule reads nothing else about a scope. If
 * the rule comes to read more, `areInterchangeable` or the comparisons below must compare that too. Otherwise
 * one row gets the answer of another, which can be a wrong "yes".
 *
 * For the same reason, a value must not hold the result of a condition, which can read the scope's
 * attributes. Nor may it hold the scope's ref or an expiry time. Only the `MAX_ITEMS` newest values are kept.
 */
export class DecisionMemo<Value> {
  readonly #holders: readonly HolderRecord[];
  readonly #now: number;
  readonly #items: MemoItem<Value>[] = [];
  /** What each holder has on the scope being looked up. The arrays are reused, so a hit allocates nothing. */
  readonly #entries: (readonly EntryRecord[])[] = [];
  readonly #grants: (readonly GrantRecord[])[] = [];

  /** The subjects must have been resolved at `now`, and their records must be up to date on every scope. */
  constructor(subjects: readonly ResolvedSubject[], now: number) {
    this.#holders = subjects.flatMap(({ holderPaths }) => holderPaths.map(({ holder }) => holder));
    this.#now = now;
  }

  /** Returns the value of an equivalent scope seen earlier, or else calls `make` and remembers its result. */
  getOrAdd(scope: Scope, make: (scope: Scope) => Value): Value {
    const holders = this.#holders;
    for (let index = 0; index < holders.length; index++) {
      this.#entries[index] = entriesOn(holders[index]!, scope);
      this.#grants[index] = grantsOn(holders[index]!, scope);
    }
    for (const item of this.#items)
      if (areInterchangeable(item.scope, scope) && this.#hasSameAssignments(item)) return item.value;
    const item = { scope, entries: [...this.#entries], grants: [...this.#grants], value: make(scope) };
    if (this.#items.unshift(item) > MAX_ITEMS) this.#items.pop();
    return item.value;
  }

  #hasSameAssignments({ entries, grants }: MemoItem<Value>): boolean {
    for (let index = 0; index < entries.length; index++) {
      if (!areSameLists(entries[index]!, this.#entries[index]!, this.#now, isSameEntry)) return false;
      if (!areSameLists(grants[index]!, this.#grants[index]!, this.#now, isSameGrant)) return false;
    }
    return true;
  }
}

function areInterchangeable(a: Scope, b: Scope): boolean {
  return a === b || (a.parent === b.parent && a.type === b.type && a.definesNothing && b.definesNothing);
}

function areSameLists<Stored extends { readonly until: number }>(
  a: readonly Stored[],
  b: readonly Stored[],
  now: number,
  isSame: (a: Stored, b: Stored) => boolean,
): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    if (a[index]!.until > now !== b[index]!.until > now || !isSame(a[index]!, b[index]!)) return false;
  }
  return true;
}

function isSameEntry(a: EntryRecord, b: EntryRecord): boolean {
  return a.role === b.role;
}

function isSameGrant(a: GrantRecord, b: GrantRecord): boolean {
  return a.permission === b.permission && a.effect === b.effect && a.when === b.when;
}
