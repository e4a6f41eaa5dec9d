import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import { FOREVER } from '../engine/records.js';
import { Scope } from '../engine/scope.js';
import type { Principal, ResolvedSubject } from '../engine/subject.js';
import type { CheckRequest, Placement } from '../model/authorizer.js';
import { assertDefined } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import { added } from '../model/short-lived.js';
import type { Caller } from '../runtime/caller.js';
import { principalsToAuthorize } from '../runtime/principals.js';
import type { RecordSet } from '../store/cache/record-set.js';

/** The scope that a guard asks about: a ref that has not been validated, and perhaps the host's placement of it. */
export type CheckTarget = Pick<CheckRequest, 'on' | 'placement'>;

/** What the caller holds on one target. Any guard on that target can be answered from it. */
export class TargetAssignments {
  constructor(
    readonly on: string,
    readonly placement: CheckTarget['placement'],
    /** One for each principal, in the order in which they are authorized. It is empty if there is no such scope. */
    readonly perPrincipal: readonly EffectiveAssignments[],
  ) {}

  /** When the first of these assignments expires. */
  get validUntil(): number {
    let first = FOREVER;
    for (const { validUntil } of this.perPrincipal) if (validUntil < first) first = validUntil;
    return first;
  }
}

/**
 * Reads what the caller holds on some targets, from one set of records and at one instant. Each method returns
 * undefined if the set lacks a record that it needs.
 */
export class TargetReader {
  readonly now: number;
  /**
   * Each principal with its groups, resolved once for all targets. One is undefined if its record is out of date on
   * some scope. It is then resolved for each target, since the record may still be good there.
   */
  readonly subjects: readonly (ResolvedSubject | undefined)[];
  readonly #principals: readonly Principal[];

  constructor(
    caller: Caller,
    private readonly records: RecordSet,
    /** The targets in their canonical spelling. A malformed one is undefined. */
    private readonly canonical: readonly (CheckTarget | undefined)[],
  ) {
    this.now = caller.runtime.now();
    this.#principals = principalsToAuthorize(caller.identity.principals ?? []);
    this.subjects = this.#principals.map((principal) => records.subject(principal, this.now));
  }

  /** The scope of the target with this index, or null if there is no such scope. */
  scopeAt(index: number): Scope | null | undefined {
    const target = this.canonical[index];
    return target ? locateScope(this.records, target.on, target.placement) : null;
  }

  readAssignments({ on, placement }: CheckTarget, scope: Scope | null): TargetAssignments | undefined {
    let perPrincipal: EffectiveAssignments[] | undefined;
    for (let at = 0; scope && at < this.#principals.length; at++) {
      const subject =
        this.subjects[at] ?? this.records.subject(assertDefined(this.#principals[at]), this.now, scope);
      if (subject === undefined) return undefined;
      perPrincipal = added(perPrincipal, collectAssignments(subject, scope));
    }
    return new TargetAssignments(on, placement, perPrincipal ?? []);
  }
}

/**
 * Computes something for some targets, and returns undefined if the reader lacks a record. It may run twice, the
 * first time on stale records, so it must have no side effect.
 */
export type ReadTargets<Result> = (
  reader: TargetReader,
  targets: readonly CheckTarget[],
) => Result | undefined;

export const readAllAssignments: ReadTargets<TargetAssignments[]> = (reader, targets) => {
  const all: TargetAssignments[] = [];
  for (const target of targets) {
    const scope = reader.scopeAt(all.length);
    const assignments = scope === undefined ? undefined : reader.readAssignments(target, scope);
    if (assignments === undefined) return undefined;
    all.push(assignments);
  }
  return all;
};

/** Runs `read` on the shared cache as it is. The cache holds only canonical refs, so the targets need no parsing. */
export function readFromCache<Result>(
  caller: Caller,
  targets: readonly CheckTarget[],
  read: ReadTargets<Result>,
): Result | undefined {
  return read(new TargetReader(caller, caller.runtime.store.recordLoader.cache.records, targets), targets);
}

/** Runs `read` on fresh records: on the cache once it is confirmed, or else on records that are loaded for it. */
export async function readFresh<Result>(
  caller: Caller,
  targets: readonly CheckTarget[],
  read: ReadTargets<Result>,
): Promise<Result> {
  const { principals } = caller;
  if (caller.looksCached(principals[0]?.ref, targets[0]?.on ?? GLOBAL)) {
    const { recordLoader } = caller.runtime.store;
    const cached = await recordLoader.readSynced(caller.readVersion, targets.length, () =>
      readFromCache(caller, targets, read),
    );
    if (cached) return cached;
  }
  const canonical = targets.map((target) => parseTarget(caller, target));
  const scopes = canonical.flatMap((target) => (target ? listRefs(target) : []));
  const records = await caller.loadRecords({ scopes, holders: principals.map(({ ref }) => ref) });
  return assertDefined(read(new TargetReader(caller, records, canonical), targets));
}

/** Returns the target with its refs in their canonical spelling, or undefined if one of them is malformed. */
function parseTarget(
  { runtime: { policy } }: Caller,
  { on, placement }: CheckTarget,
): CheckTarget | undefined {
  const parsePlacement = (each: Placement | null | undefined): typeof each =>
    each && { ...each, parent: policy.parseRef(each.parent), above: parsePlacement(each.above) };
  try {
    return { on: policy.parseRef(on), placement: parsePlacement(placement) };
  } catch {
    return undefined;
  }
}

function listRefs({ on, placement }: CheckTarget): string[] {
  return placement ? [on, ...listRefs({ on: placement.parent, placement: placement.above })] : [on];
}

/** A stored roleable is where Rostra has it, and any other is where the host says. It is null if neither knows it. */
function locateScope(
  records: RecordSet,
  ref: string,
  placement: Placement | null | undefined,
): Scope | null | undefined {
  const scope = records.scope(ref);
  if (scope === undefined || scope.record !== null || placement === undefined) return scope;
  const parent = placement && locateScope(records, placement.parent, placement.above);
  return parent && new Scope(records.policy, ref, parent, null, placement?.attributes ?? undefined);
}
