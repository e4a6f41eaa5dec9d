import { FOREVER } from '../engine/records.js';
import { Scope } from '../engine/scope.js';
import { added } from '../model/short-lived.js';
import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import type { Principal, ResolvedSubject } from '../engine/subject.js';
import { assertDefined } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Placement, CheckRequest } from '../model/authorizer.js';
import type { RecordSet } from '../store/cache/record-set.js';
import type { Caller } from '../runtime/caller.js';

/** A scope as a guard names it: a ref that has not been checked, and perhaps where the host says that it sits. */
export type Place = Pick<CheckRequest, 'on' | 'placement'>;

/** What the caller holds at one place. */
export class Known {
  constructor(
    readonly on: string,
    readonly placement: Place['placement'],
    /** One for each principal; none when there is no such scope. */
    readonly perPrincipal: readonly EffectiveAssignments[],
  ) {}

  get validUntil(): number {
    let first = FOREVER;
    for (const { validUntil } of this.perPrincipal) if (validUntil < first) first = validUntil;
    return first;
  }
}

/** The caller's records in some facts, at one instant. Each method gives undefined where a record is missing. */
export class Survey {
  readonly now: number;
  /** One for each principal. It serves every place, but is undefined if its record is out of date somewhere. */
  readonly subjects: readonly (ResolvedSubject | undefined)[];
  readonly #principals: readonly Principal[];

  constructor(
    caller: Caller,
    private readonly records: RecordSet,
    /** The places that were asked about, in their canonical spelling; undefined for a malformed one. */
    private readonly canonical: readonly (Place | undefined)[],
  ) {
    this.now = caller.runtime.now();
    this.#principals = caller.identity.principals ?? [];
    this.subjects = this.#principals.map((principal) => records.subject(principal, this.now));
  }

  /** The scope of the place with this index; null when there is no such scope. */
  scopeAt(index: number): Scope | null | undefined {
    const place = this.canonical[index];
    return place ? placed(this.records, place.on, place.placement) : null;
  }

  known({ on, placement }: Place, scope: Scope | null): Known | undefined {
    let perPrincipal: EffectiveAssignments[] | undefined;
    for (let at = 0; scope && at < this.#principals.length; at++) {
      const subject =
        this.subjects[at] ?? this.records.subject(assertDefined(this.#principals[at]), this.now, scope);
      if (subject === undefined) return undefined;
      perPrincipal = added(perPrincipal, collectAssignments(subject, scope));
    }
    return new Known(on, placement, perPrincipal ?? []);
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
  return read(new Survey(caller, caller.runtime.store.recordLoader.cache.records, places), places);
}

export async function readLoaded<Result>(
  caller: Caller,
  places: readonly Place[],
  read: Reading<Result>,
): Promise<Result> {
  const { principals } = caller;
  if (caller.looksCached(principals[0]?.ref, places[0]?.on ?? GLOBAL)) {
    const { recordLoader } = caller.runtime.store;
    const cached = await recordLoader.readSynced(caller.readVersion, places.length, () =>
      readCached(caller, places, read),
    );
    if (cached) return cached;
  }
  const canonical = places.map((place) => canonicalOf(caller, place));
  const scopes = canonical.flatMap((place) => (place ? refsOf(place) : []));
  const records = await caller.loadRecords({ scopes, holders: principals.map(({ ref }) => ref) });
  return assertDefined(read(new Survey(caller, records, canonical), places));
}

/** Undefined when a ref is malformed. */
function canonicalOf({ runtime: { policy } }: Caller, { on, placement }: Place): Place | undefined {
  const parse = (each: Placement | null | undefined): typeof each =>
    each && { ...each, parent: policy.parseRef(each.parent), above: parse(each.above) };
  try {
    return { on: policy.parseRef(on), placement: parse(placement) };
  } catch {
    return undefined;
  }
}

function refsOf({ on, placement }: Place): string[] {
  return placement ? [on, ...refsOf({ on: placement.parent, placement: placement.above })] : [on];
}

/** A stored roleable is where Rostra has it; any other, where the host says. Null when neither knows it. */
function placed(
  records: RecordSet,
  ref: string,
  placement: Placement | null | undefined,
): Scope | null | undefined {
  const scope = records.scope(ref);
  if (scope === undefined || scope.record !== null || placement === undefined) return scope;
  const parent = placement && placed(records, placement.parent, placement.above);
  return parent && new Scope(records.policy, ref, parent, null, placement?.attributes ?? undefined);
}
