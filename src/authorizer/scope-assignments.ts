import { FOREVER } from '../engine/records.js';
import { Scope } from '../engine/scope.js';
import { added } from '../model/short-lived.js';
import { standingOf, type Standing } from '../engine/assignments.js';
import type { Principal, Subject } from '../engine/subject.js';
import { present } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Placement, Question } from '../model/authorizer.js';
import type { Facts } from '../store/cache/record-set.js';
import type { Caller } from '../runtime/caller.js';

/** A scope as a guard names it: a ref that has not been checked, and perhaps where the host says that it sits. */
export type Place = Pick<Question, 'on' | 'placement'>;

/** What the caller holds at one place. */
export class Known {
  constructor(
    readonly on: string,
    readonly placement: Place['placement'],
    /** One for each principal; none when there is no such scope. */
    readonly standings: readonly Standing[],
  ) {}

  get validUntil(): number {
    let first = FOREVER;
    for (const { validUntil } of this.standings) if (validUntil < first) first = validUntil;
    return first;
  }
}

/** The caller's records in some facts, at one instant. Each method gives undefined where a record is missing. */
export class Survey {
  readonly now: number;
  /** One for each principal. It serves every place, but is undefined if its record is out of date somewhere. */
  readonly subjects: readonly (Subject | undefined)[];
  readonly #principals: readonly Principal[];

  constructor(
    caller: Caller,
    private readonly facts: Facts,
    /** The places that were asked about, in their canonical spelling; undefined for a malformed one. */
    private readonly canonical: readonly (Place | undefined)[],
  ) {
    this.now = caller.runtime.now();
    this.#principals = caller.identity.principals ?? [];
    this.subjects = this.#principals.map((principal) => facts.subject(principal, this.now));
  }

  /** The scope of the place with this index; null when there is no such scope. */
  scopeAt(index: number): Scope | null | undefined {
    const place = this.canonical[index];
    return place ? placed(this.facts, place.on, place.placement) : null;
  }

  known({ on, placement }: Place, scope: Scope | null): Known | undefined {
    let standings: Standing[] | undefined;
    for (let at = 0; scope && at < this.#principals.length; at++) {
      const subject = this.subjects[at] ?? this.facts.subject(present(this.#principals[at]), this.now, scope);
      if (subject === undefined) return undefined;
      standings = added(standings, standingOf(subject, scope));
    }
    return new Known(on, placement, standings ?? []);
  }
}

/** Works something out for some places, and changes nothing. Undefined where the survey lacks a record. */
export type Reading<Result> = (survey: Survey, places: readonly Place[]) => Result | undefined;

export const allKnown: Reading<Known[]> = (survey, places) => {
  const found: Known[] = [];
  for (const place of places) {
    const scope = survey.scopeAt(found.length);
    const known = scope === undefined ? undefined : survey.known(place, scope);
    if (known === undefined) return undefined;
    found.push(known);
  }
  return found;
};

/** The cache holds only canonical refs, so those found there need no parsing. */
export function readCached<Result>(
  caller: Caller,
  places: readonly Place[],
  read: Reading<Result>,
): Result | undefined {
  return read(new Survey(caller, caller.runtime.store.reader.cache.facts, places), places);
}

export async function readLoaded<Result>(
  caller: Caller,
  places: readonly Place[],
  read: Reading<Result>,
): Promise<Result> {
  const { principals } = caller;
  if (caller.looksCached(principals[0]?.ref, places[0]?.on ?? GLOBAL)) {
    const { reader } = caller.runtime.store;
    const cached = await reader.readSynced(caller.ticket, places.length, () =>
      readCached(caller, places, read),
    );
    if (cached) return cached;
  }
  const canonical = places.map((place) => canonicalOf(caller, place));
  const scopes = canonical.flatMap((place) => (place ? refsOf(place) : []));
  const facts = await caller.gather({ scopes, holders: principals.map(({ ref }) => ref) });
  return present(read(new Survey(caller, facts, canonical), places));
}

/** Undefined when a ref is malformed. */
function canonicalOf({ runtime: { rulebook } }: Caller, { on, placement }: Place): Place | undefined {
  const parse = (each: Placement | null | undefined): typeof each =>
    each && { ...each, parent: rulebook.parseRef(each.parent), above: parse(each.above) };
  try {
    return { on: rulebook.parseRef(on), placement: parse(placement) };
  } catch {
    return undefined;
  }
}

function refsOf({ on, placement }: Place): string[] {
  return placement ? [on, ...refsOf({ on: placement.parent, placement: placement.above })] : [on];
}

/** A stored roleable is where Rostra has it; any other, where the host says. Null when neither knows it. */
function placed(
  facts: Facts,
  ref: string,
  placement: Placement | null | undefined,
): Scope | null | undefined {
  const scope = facts.scope(ref);
  if (scope === undefined || scope.record !== null || placement === undefined) return scope;
  const parent = placement && placed(facts, placement.parent, placement.above);
  return parent && new Scope(facts.rulebook, ref, parent, null, placement?.attributes ?? undefined);
}
