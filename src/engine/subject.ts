import { GLOBAL } from '../model/refs.js';
import { FULL_BLOOM_MASK, FOREVER, type EntryRecord, type HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { listOf } from '../model/short-lived.js';

/** Whom a question is about. */
export interface Principal {
  readonly ref: string;
  /** Laid over the stored attributes, for conditions. */
  readonly claims?: object | undefined;
  /** Policy roles that are held on `global` for this request alone. */
  readonly roles?: readonly string[] | undefined;
}

/** The subject itself, or a group that it is in. */
export class HolderPath {
  constructor(
    readonly holder: HolderRecord,
    /** The member through which the subject is in this group; null for the subject itself. */
    readonly through: HolderPath | null,
    /** When the subject's longest-lasting way into this group ends. */
    readonly until: number,
  ) {}
}

/** A principal with its groups at one instant. */
export class ResolvedSubject {
  constructor(
    readonly principal: Principal,
    readonly self: HolderRecord,
    readonly holderPaths: readonly HolderPath[],
    readonly now: number,
  ) {}
}

/** Where records come from. With `on`, one that is out of date only elsewhere will do. */
export interface HolderLookup {
  holder(ref: string, on?: Scope): HolderRecord | undefined;
}

/** Undefined when one of the records that it takes is missing. */
export function resolveSubject(
  principal: Principal,
  holders: HolderLookup,
  now: number,
  on?: Scope,
): ResolvedSubject | undefined {
  const self = holders.holder(principal.ref, on);
  if (self === undefined) return undefined;
  const root = new HolderPath(self, null, FOREVER);
  let holderPaths = withGroups(root, holders, now, on);
  if (holderPaths === undefined) return undefined;
  if (principal.roles?.length)
    holderPaths = [...holderPaths, new HolderPath(withRolesOnly(self, principal.roles), null, FOREVER)];
  return new ResolvedSubject(principal, self, holderPaths, now);
}

/** The subject, then each group that it is in now, by the way that lasts longest. */
function withGroups(
  root: HolderPath,
  holders: HolderLookup,
  now: number,
  on: Scope | undefined,
): HolderPath[] | undefined {
  const { memberships } = root.holder;
  const only = memberships[0];
  if (only === undefined) return listOf(root);
  // Most subjects are in their tenant and nothing else, and need no search.
  if (memberships.length === 1 && only.until > now) {
    const holder = holders.holder(only.group, on);
    if (holder?.memberships.length === 0) return listOf(root, new HolderPath(holder, root, only.until));
  }

  const best = new Map([[root.holder.ref, root]]);
  const queue = listOf(root);
  // The queue grows as it is walked. A group comes round again only by a way that lasts longer, so cycles end.
  for (const through of queue) {
    for (const membership of through.holder.memberships) {
      const until = Math.min(through.until, membership.until);
      if (until <= (best.get(membership.group)?.until ?? now)) continue;
      const holder = holders.holder(membership.group, on);
      if (holder === undefined) return undefined;
      const holderPath = new HolderPath(holder, through, until);
      best.set(membership.group, holderPath);
      queue.push(holderPath);
    }
  }
  return best.size === queue.length ? queue : [...best.values()];
}

/** Only `global` is concerned, where every check looks the role up, so `suspends` need not be known here. */
function withRolesOnly(self: HolderRecord, roles: readonly string[]): HolderRecord {
  const entries = roles.map((role): EntryRecord => ({ role, suspends: false, until: FOREVER }));
  return {
    ...self,
    entries: new Map([[GLOBAL, entries]]),
    grants: new Map(),
    bloomMask: FULL_BLOOM_MASK,
    memberships: [],
  };
}

/** The groups from the subject to a source, in order. */
export function groupsTo(holderPath: HolderPath): string[] {
  return holderPath.through ? [...groupsTo(holderPath.through), holderPath.holder.ref] : [];
}

/** Every scope on which the subject or one of its groups has an entry or grant. Some may have expired. */
export function scopesWithAssignments(subject: ResolvedSubject): string[] {
  return [
    ...new Set(
      subject.holderPaths.flatMap(({ holder }) => [...holder.entries.keys(), ...holder.grants.keys()]),
    ),
  ];
}

/** Those of them on which it has a deny or a suspension: the only places where its rights can shrink going down. */
export function scopesWithRestrictions(subject: ResolvedSubject): string[] {
  const scopes = new Set<string>();
  for (const { holder } of subject.holderPaths) {
    for (const [on, entries] of holder.entries) if (entries.some(({ suspends }) => suspends)) scopes.add(on);
    for (const [on, grants] of holder.grants)
      if (grants.some(({ effect }) => effect === 'DENY')) scopes.add(on);
  }
  return [...scopes];
}
