import type { DefinedRole } from './defined-role.js';
import { FOREVER, type EntryRecord, type GrantRecord, type HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { added } from '../model/short-lived.js';
import type { HolderPath, ResolvedSubject } from './subject.js';

export class HeldRole {
  constructor(
    readonly role: DefinedRole,
    readonly on: Scope,
    readonly holderPath: HolderPath,
    /** Its own expiry or that of the membership it comes through, whichever is first. */
    readonly until: number,
  ) {}
}

export class HeldGrant {
  constructor(
    readonly grant: GrantRecord,
    readonly on: Scope,
    readonly holderPath: HolderPath,
    readonly until: number,
  ) {}
}

export type Assignment = HeldRole | HeldGrant;

/** A role or a grant, whoever holds it. */
export type RoleOrGrant =
  { readonly role: DefinedRole } | { readonly grant: Pick<GrantRecord, 'permission' | 'effect'> };

/** The live entries and grants of a subject and its groups, on a scope and above it. Nearest first. */
export class EffectiveAssignments {
  readonly suspension: HeldRole | undefined;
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

  /** When the first of them expires. */
  get validUntil(): number {
    let first = FOREVER;
    for (const { until } of this.roles) if (until < first) first = until;
    for (const { until } of this.grants) if (until < first) first = until;
    return first;
  }
}

const NOTHING: readonly never[] = [];

export function collectAssignments(subject: ResolvedSubject, scope: Scope): EffectiveAssignments {
  return collect(subject, scope, null);
}

/** What is held on this scope itself. */
export function assignmentsOn(subject: ResolvedSubject, on: Scope): Assignment[] {
  const { roles, grants } = collect(subject, on, on.parent);
  return [...roles, ...grants];
}

export function entriesOn(holder: HolderRecord, on: Scope): readonly EntryRecord[] {
  return ((holder.bloomMask & on.bloomBit) !== 0 && holder.entries.get(on.ref)) || NOTHING;
}

export function grantsOn(holder: HolderRecord, on: Scope): readonly GrantRecord[] {
  return (
    ((holder.bloomMask & on.bloomBit) !== 0 && holder.grants.size > 0 && holder.grants.get(on.ref)) || NOTHING
  );
}

/** Goes up from `scope`, and stops before `end`. It runs for every check, so it makes no list until it has an item. */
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

/** The same standing with only some of what is held. */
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

/** Whether it takes rights away: a suspension or a deny. */
export function isRestriction(held: RoleOrGrant): boolean {
  return 'role' in held ? held.role.suspends : held.grant.effect === 'DENY';
}

/** The highest level among the roles held; 0 with none. */
export function highestLevel(assignments: EffectiveAssignments): number {
  return assignments.roles.reduce(
    (level, { role }) => (role.suspends ? level : Math.max(level, role.level)),
    0,
  );
}
