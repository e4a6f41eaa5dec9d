import type { EntryRecord, GrantRecord, HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { entriesOn, grantsOn } from './assignments.js';
import type { ResolvedSubject } from './subject.js';

const MAX_PATTERNS = 16;

interface Pattern<Value> {
  readonly scope: Scope;
  readonly entries: readonly (readonly EntryRecord[])[];
  readonly grants: readonly (readonly GrantRecord[])[];
  readonly value: Value;
}

/**
 * The last few ways in which some subjects hold scopes, each with a value. Two scopes are held in one way when they
 * are siblings of one type that define nothing, and the same is held on each. Every question in which no
 * condition is met then has the same answer on both, so the rows of a list need only a few decisions.
 */
export class DecisionMemo<Value> {
  readonly #holders: readonly HolderRecord[];
  readonly #now: number;
  readonly #patterns: Pattern<Value>[] = [];
  /** What each holder has on the scope that was last looked for. */
  readonly #entries: (readonly EntryRecord[])[] = [];
  readonly #grants: (readonly GrantRecord[])[] = [];

  /** The subjects must have been read at `now`, and be up to date on every scope. */
  constructor(subjects: readonly ResolvedSubject[], now: number) {
    this.#holders = subjects.flatMap(({ holderPaths }) => holderPaths.map(({ holder }) => holder));
    this.#now = now;
  }

  /** The value of the way in which this scope is held. `make` gives that of a new way. */
  getOrAdd(scope: Scope, make: (scope: Scope) => Value): Value {
    const holders = this.#holders;
    for (let at = 0; at < holders.length; at++) {
      this.#entries[at] = entriesOn(holders[at]!, scope);
      this.#grants[at] = grantsOn(holders[at]!, scope);
    }
    for (const pattern of this.#patterns)
      if (areInterchangeable(pattern.scope, scope) && this.#holdsTheSame(pattern)) return pattern.value;
    const pattern = { scope, entries: [...this.#entries], grants: [...this.#grants], value: make(scope) };
    if (this.#patterns.unshift(pattern) > MAX_PATTERNS) this.#patterns.pop();
    return pattern.value;
  }

  #holdsTheSame({ entries, grants }: Pattern<Value>): boolean {
    for (let at = 0; at < entries.length; at++) {
      if (!areSame(entries[at]!, this.#entries[at]!, this.#now, isSameEntry)) return false;
      if (!areSame(grants[at]!, this.#grants[at]!, this.#now, isSameGrant)) return false;
    }
    return true;
  }
}

function areInterchangeable(a: Scope, b: Scope): boolean {
  return a === b || (a.parent === b.parent && a.type === b.type && a.definesNothing && b.definesNothing);
}

function areSame<Held extends { readonly until: number }>(
  a: readonly Held[],
  b: readonly Held[],
  now: number,
  isSame: (a: Held, b: Held) => boolean,
): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) {
    if (a[at]!.until > now !== b[at]!.until > now || !isSame(a[at]!, b[at]!)) return false;
  }
  return true;
}

function isSameEntry(a: EntryRecord, b: EntryRecord): boolean {
  return a.role === b.role;
}

function isSameGrant(a: GrantRecord, b: GrantRecord): boolean {
  return a.permission === b.permission && a.effect === b.effect && a.when === b.when;
}
