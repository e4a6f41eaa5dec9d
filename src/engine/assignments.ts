import type { DefinedRole } from './defined-role.js';
import { FOREVER, type EntryRecord, type GrantRecord, type HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { added } from '../model/short-lived.js';
import type { HolderPath, ResolvedSubject } from './subject.js';

/** A role that a subject holds on the scope `on`, directly or through a group. */
export class HeldRole {
  constructor(
    readonly role: DefinedRole,
    readonly on: Scope,
    readonly holderPath: HolderPath,
    /** When the entry expires, or the membership through which it is held ends, whichever is first. */
    readonly until: number,
  ) {}
}

/**
 * A grant that a subject holds on the scope `on`, directly or through a group. `until` is as in `HeldRole`.
 */
export class HeldGrant {
  constructor(
    readonly grant: GrantRecord,
    readonly on: Scope,
    readonly holderPath: HolderPath,
    readonly until: number,
  ) {}
}

/** A live entry or grant that a subject holds. */
export type Assignment = HeldRole | HeldGrant;

/** The content of an assignment, without who holds it, where, or until when. */
export type RoleOrGrant =
  { readonly role: DefinedRole } | { readonly grant: Pick<GrantRecord, 'permission' | 'effect'> };

/**
 * The input of the decision rule: the live entries and grants of a subject and its groups, on one scope and
 * on every scope above it. Those on the nearest scope come first.
 */
export class EffectiveAssignments {
  /** The nearest held role that suspends, if there is one. */
  readonly suspension: HeldRole | undefined;
  /** The nearest held role that has bypass, if there is one. A suspension overrides it. */
  readonly bypass: HeldRole | undefined;

  constructor(
    readonly subject: ResolvedSubject,
    readonly scope: Scope,
    readonly roles: readonly HeldRole[],
    readonly grants: readonly HeldGrant[],
  ) {
    for (const held of roles) {
      if (held.role.suspends) this.suspension ??= held;
      if (held.role.bypass) this.bypass ??= held;
    }
  }

  /** The time at which the first of these assignments expires. */
  get validUntil(): number {
    let first = FOREVER;
    for (const { until } of this.roles) if (until < first) first = until;
    for (const { until } of this.grants) if (until < first) first = until;
    return first;
  }
}

const NOTHING: readonly never[] = [];

/** Returns what the subject holds on this scope and on every scope above it. */
export function collectAssignments(subject: ResolvedSubject, scope: Scope): EffectiveAssignments {
  return collect(subject, scope, null);
}

/** Returns what the subject holds on this scope itself, without what it inherits from above. */
export function assignmentsOn(subject: ResolvedSubject, on: Scope): Assignment[] {
  const { roles, grants } = collect(subject, on, on.parent);
  return [...roles, ...grants];
}

/** Returns one holder's entries on exactly this scope, including expired ones. */
export function entriesOn(holder: HolderRecord, on: Scope): readonly EntryRecord[] {
  return ((holder.bloomMask & on.bloomBit) !== 0 && holder.entries.get(on.ref)) || NOTHING;
}

/** Returns one holder's grants on exactly this scope, including expired ones. */
export function grantsOn(holder: HolderRecord, on: Scope): readonly GrantRecord[] {
  return (
    ((holder.bloomMask & on.bloomBit) !== 0 && holder.grants.size > 0 && holder.grants.get(on.ref)) || NOTHING
  );
}

/**
 * Walks up the tree from `scope`, and stops before `end`. It runs for every check, so it allocates a list
 * only when it has an item to put in it.
 */
function collect(subject: ResolvedSubject, scope: Scope, end: Scope | null): EffectiveAssignments {
  const { holderPaths, now } = subject;
  let roles: HeldRole[] | undefined;
  let grants: HeldGrant[] | undefined;
  for (let on: Scope | null = scope; on !== null && on !== end; on = on.parent) {
    for (const holderPath of holderPaths) {
      const { holder } = holderPath;
      if ((holder.bloomMask & on.bloomBit) === 0) continue;
      for (const entry of entriesOn(holder, on)) {
        const role = entry.until > now ? on.roleById(entry.role) : undefined;
        if (role)
          roles = added(roles, new HeldRole(role, on, holderPath, Math.min(entry.until, holderPath.until)));
      }
      for (const grant of grantsOn(holder, on)) {
        if (grant.until > now)
          grants = added(
            grants,
            new HeldGrant(grant, on, holderPath, Math.min(grant.until, holderPath.until)),
          );
      }
    }
  }
  return new EffectiveAssignments(subject, scope, roles ?? NOTHING, grants ?? NOTHING);
}

/** Returns a copy that has only the assignments that `keep` accepts. */
export function filterAssignments(
  assignments: EffectiveAssignments,
  keep: (held: Assignment) => boolean,
): EffectiveAssignments {
  return new EffectiveAssignments(
    assignments.subject,
    assignments.scope,
    assignments.roles.filter(keep),
    assignments.grants.filter(keep),
  );
}

/** Returns whether this is a suspension or a deny, the two things that take rights away. */
export function isRestriction(held: RoleOrGrant): boolean {
  return 'role' in held ? held.role.suspends : held.grant.effect === 'DENY';
}

/** Returns the highest level among the held roles that do not suspend, or 0 if there are none. */
export function highestLevel(assignments: EffectiveAssignments): number {
  return assignments.roles.reduce(
    (level, { role }) => (role.suspends ? level : Math.max(level, role.level)),
    0,
  );
}
