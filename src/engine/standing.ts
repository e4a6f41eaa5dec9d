import type { DefinedRole } from './defined-role.js';
import { FOREVER, type GrantRecord } from './records.js';
import type { Scope } from './scope.js';
import type { Source, Subject } from './subject.js';

interface Held {
  readonly on: Scope;
  readonly source: Source;
  /** Its own expiry or that of the membership it comes through, whichever is first. */
  readonly until: number;
}

export interface HeldRole extends Held {
  readonly role: DefinedRole;
}

export interface HeldGrant extends Held {
  readonly grant: GrantRecord;
}

export type Holding = HeldRole | HeldGrant;

/** A role or a grant, whoever holds it. */
export type Thing =
  { readonly role: DefinedRole } | { readonly grant: Pick<GrantRecord, 'permission' | 'effect'> };

/** The live entries and grants of a subject and its groups, on a scope and above it. Nearest first. */
export interface Standing {
  readonly subject: Subject;
  readonly scope: Scope;
  readonly roles: readonly HeldRole[];
  readonly grants: readonly HeldGrant[];
  readonly suspension: HeldRole | undefined;
  readonly bypass: HeldRole | undefined;
  /** When the first of them expires. */
  readonly validUntil: number;
}

export function standingOf(subject: Subject, scope: Scope): Standing {
  const roles: HeldRole[] = [];
  const grants: HeldGrant[] = [];
  for (const on of scope.chain) collect(subject, on, roles, grants);
  return standingFrom(subject, scope, roles, grants);
}

/** What is held on this scope itself. */
export function holdingsOn(subject: Subject, on: Scope): Holding[] {
  const roles: HeldRole[] = [];
  const grants: HeldGrant[] = [];
  collect(subject, on, roles, grants);
  return [...roles, ...grants];
}

function collect({ sources, now }: Subject, on: Scope, roles: HeldRole[], grants: HeldGrant[]): void {
  if (on.record === null) return;
  for (const source of sources) {
    const entries = source.holder.entries.get(on.ref);
    if (entries !== undefined) {
      for (const entry of entries) {
        const role = on.roleById(entry.role);
        if (role && entry.until > now)
          roles.push({ role, on, source, until: Math.min(entry.until, source.until) });
      }
    }
    const granted = source.holder.grants.get(on.ref);
    if (granted !== undefined) {
      for (const grant of granted) {
        if (grant.until > now) grants.push({ grant, on, source, until: Math.min(grant.until, source.until) });
      }
    }
  }
}

export function standingFrom(
  subject: Subject,
  scope: Scope,
  roles: readonly HeldRole[],
  grants: readonly HeldGrant[],
): Standing {
  let suspension: HeldRole | undefined;
  let bypass: HeldRole | undefined;
  let validUntil = FOREVER;
  for (const held of roles) {
    if (held.role.suspends) suspension ??= held;
    if (held.role.bypass) bypass ??= held;
    if (held.until < validUntil) validUntil = held.until;
  }
  for (const held of grants) if (held.until < validUntil) validUntil = held.until;
  return { subject, scope, roles, grants, suspension, bypass, validUntil };
}

/** The same standing with only some of what is held. */
export function narrowed(standing: Standing, keep: (held: Holding) => boolean): Standing {
  return standingFrom(
    standing.subject,
    standing.scope,
    standing.roles.filter(keep),
    standing.grants.filter(keep),
  );
}

/** Whether it takes rights away: a suspension or a deny. */
export function restricts(held: Thing): boolean {
  return 'role' in held ? held.role.suspends : held.grant.effect === 'DENY';
}

/** The highest level among the roles held; 0 with none. */
export function levelOf(standing: Standing): number {
  return standing.roles.reduce((level, { role }) => (role.suspends ? level : Math.max(level, role.level)), 0);
}
