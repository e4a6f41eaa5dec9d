import { FOREVER } from '../engine/records.js';
import { Scope } from '../engine/scope.js';
import { added } from '../model/short-lived.js';
import { standingOf, type Standing } from '../engine/standing.js';
import { present } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Placement, Question } from '../model/judge.js';
import type { Facts } from '../store/facts.js';
import type { Caller } from './caller.js';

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

/** Undefined if the cache lacks any of them. It holds only canonical refs, so those found there need no parsing. */
export function knownFromCache(caller: Caller, places: readonly Place[]): Known[] | undefined {
  return knownFrom(caller.runtime.store.reader.cache.facts, caller, places, places);
}

export async function loadKnown(caller: Caller, places: readonly Place[]): Promise<Known[]> {
  const { principals } = caller;
  if (caller.looksCached(principals[0]?.ref, places[0]?.on ?? GLOBAL)) {
    await caller.runtime.store.reader.sync(caller.ticket);
    const cached = knownFromCache(caller, places);
    if (cached) return cached;
  }
  const canonical = places.map((place) => canonicalOf(caller, place));
  const scopes = canonical.flatMap((place) => (place ? refsOf(place) : []));
  const facts = await caller.gather({ scopes, holders: principals.map(({ ref }) => ref) });
  return present(knownFrom(facts, caller, places, canonical));
}

function knownFrom(
  facts: Facts,
  caller: Caller,
  places: readonly Place[],
  canonical: readonly (Place | undefined)[],
): Known[] | undefined {
  const now = caller.runtime.now();
  const principals = caller.identity.principals ?? [];
  // One serves every place, unless its record is out of date somewhere.
  const subjects = principals.map((principal) => facts.subject(principal, now));
  const found: Known[] = [];
  for (const { on, placement } of places) {
    const place = canonical[found.length];
    const scope = place ? placed(facts, place.on, place.placement) : null;
    if (scope === undefined) return undefined;
    let standings: Standing[] | undefined;
    for (let at = 0; scope && at < principals.length; at++) {
      const subject = subjects[at] ?? facts.subject(present(principals[at]), now, scope);
      if (subject === undefined) return undefined;
      standings = added(standings, standingOf(subject, scope));
    }
    found.push(new Known(on, placement, standings ?? []));
  }
  return found;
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
