import { GLOBAL } from '../model/refs.js';
import { FULL_BLOOM_MASK, FOREVER, type EntryRecord, type HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { listOf } from '../model/short-lived.js';

/** One party of a call: the subject, or the API key that acts for it. */
export interface Principal {
  readonly ref: string;
  /** Values that conditions read as `subject.*`. They override the stored attributes. */
  readonly claims?: object | undefined;
  /** Policy roles that are held on `global` for this request alone. */
  readonly roles?: readonly string[] | undefined;
}

/**
 * One source of a subject's assignments: the subject itself, or a group, with the way that the subject is in
 * it.
 */
export class HolderPath {
  constructor(
    readonly holder: HolderRecord,
    /**
     * The path to the direct member through which the subject is in this group. It is null for the subject.
     */
    readonly through: HolderPath | null,
    /** When the subject stops being in this group. If it is in it in several ways, the latest end counts. */
    readonly until: number,
  ) {}
}

/** A principal together with all the groups that it is in at the time `now`. */
export class ResolvedSubject {
  constructor(
    readonly principal: Principal,
    readonly self: HolderRecord,
    readonly holderPaths: readonly HolderPath[],
    readonly now: number,
  ) {}
}

/**
 * A source of holders' records. If `on` is given, a record needs to be up to date only on that scope and
 * above.
 */
export interface HolderLookup {
  holder(ref: string, on?: Scope): HolderRecord | undefined;
}

/**
 * Finds all the groups of a principal. Returns undefined if its record, or that of a group, is not loaded.
 */
export function resolveSubject(
  principal: Principal,
  holders: HolderLookup,
  now: number,
  on?: Scope,
): ResolvedSubject | undefined {
  const self = holders.holder(principal.ref, on);
  if (self === undefined) return undefined;
  const root = new HolderPath(self, null, FOREVER);
  let holderPaths = findHolderPaths(root, holders, now, on);
  if (holderPaths === undefined) return undefined;
  if (principal.roles?.length)
    holderPaths = [
      ...holderPaths,
      new HolderPath(buildRequestRolesHolder(self, principal.roles), null, FOREVER),
    ];
  return new ResolvedSubject(principal, self, holderPaths, now);
}

/** Returns a path for the subject, and then the longest-lasting path to each group that it is in at `now`. */
function findHolderPaths(
  root: HolderPath,
  holders: HolderLookup,
  now: number,
  on: Scope | undefined,
): HolderPath[] | undefined {
  const { memberships } = root.holder;
  const only = memberships[0];
  if (only === undefined) return listOf(root);
  // Most subjects are in one tenant and no other group, so they can skip the search below.
  if (memberships.length === 1 && only.until > now) {
    const holder = holders.holder(only.group, on);
    if (holder?.memberships.length === 0) return listOf(root, new HolderPath(holder, root, only.until));
  }

  const longest = new Map([[root.holder.ref, root]]);
  const queue = listOf(root);
  // This is a breadth-first search. A group is queued again only for a path that lasts longer, so cycles end.
  for (const through of queue) {
    for (const membership of through.holder.memberships) {
      const until = Math.min(through.until, membership.until);
      if (until <= (longest.get(membership.group)?.until ?? now)) continue;
      const holder = holders.holder(membership.group, on);
      if (holder === undefined) return undefined;
      const holderPath = new HolderPath(holder, through, until);
      longest.set(membership.group, holderPath);
      queue.push(holderPath);
    }
  }
  return longest.size === queue.length ? queue : [...longest.values()];
}

/**
 * Builds a holder that has only `Principal.roles`, as entries on `global`. `suspends` can be false even for a
 * role that suspends. That field serves to find restrictions below a scope, and `global` is below none; every
 * check looks the role itself up.
 */
function buildRequestRolesHolder(self: HolderRecord, roles: readonly string[]): HolderRecord {
  const entries = roles.map((role): EntryRecord => ({ role, suspends: false, until: FOREVER }));
  return {
    ...self,
    entries: new Map([[GLOBAL, entries]]),
    grants: new Map(),
    bloomMask: FULL_BLOOM_MASK,
    memberships: [],
  };
}

/** Returns the refs of the groups along a path, starting with the one that the subject is directly in. */
export function listGroupChain(holderPath: HolderPath): string[] {
  return holderPath.through ? [...listGroupChain(holderPath.through), holderPath.holder.ref] : [];
}

/**
 * Returns every scope on which the subject or one of its groups has an entry or grant, even an expired one.
 */
export function scopesWithAssignments(subject: ResolvedSubject): string[] {
  return [
    ...new Set(
      subject.holderPaths.flatMap(({ holder }) => [...holder.entries.keys(), ...holder.grants.keys()]),
    ),
  ];
}

/**
 * Returns every scope on which the subject or one of its groups has a deny or a suspension, even an expired
 * one. Going down the tree, these are the only scopes at which an assignment can take rights away.
 */
export function scopesWithRestrictions(subject: ResolvedSubject): string[] {
  const scopes = new Set<string>();
  for (const { holder } of subject.holderPaths) {
    for (const [on, entries] of holder.entries) if (entries.some(({ suspends }) => suspends)) scopes.add(on);
    for (const [on, grants] of holder.grants)
      if (grants.some(({ effect }) => effect === 'DENY')) scopes.add(on);
  }
  return [...scopes];
}
