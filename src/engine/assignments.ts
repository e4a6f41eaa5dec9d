import type { DefinedRole } from './defined-role.js';
import { FOREVER, type EntryRecord, type GrantRecord, type HolderRecord } from './records.js';
import type { Scope } from './scope.js';
import { added } from '../model/short-lived.js';
import type { Source, Subject } from './subject.js';

export class HeldRole {
  constructor(
    readonly role: DefinedRole,
    readonly on: Scope,
    readonly source: Source,
    /** Its own expiry or that of the membership it comes through, whichever is first. */
    readonly until: number,
  ) {}
}

export class HeldGrant {
  constructor(
    readonly grant: GrantRecord,
    readonly on: Scope,
    readonly source: Source,
    readonly until: number,
  ) {}
}

export type Holding = HeldRole | HeldGrant;

/** A role or a grant, whoever holds it. */
export type Thing =
  { readonly role: DefinedRole } | { readonly grant: Pick<GrantRecord, 'permission' | 'effect'> };

/** The live entries and grants of a subject and its groups, on a scope and above it. Nearest first. */
export class Standing {
  readonly suspension: HeldRole | undefined;
  readonly bypass: HeldRole | undefined;

  constructor(
    readonly subject: Subject,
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

export function standingOf(subject: Subject, scope: Scope): Standing {
  return collect(subject, scope, null);
}

/** What is held on this scope itself. */
export function holdingsOn(subject: Subject, on: Scope): Holding[] {
  const { roles, grants } = collect(subject, on, on.parent);
  return [...roles, ...grants];
}

export function entriesOn(holder: HolderRecord, on: Scope): readonly EntryRecord[] {
  return ((holder.marks & on.mark) !== 0 && holder.entries.get(on.ref)) || NOTHING;
}

export function grantsOn(holder: HolderRecord, on: Scope): readonly GrantRecord[] {
  return ((holder.marks & on.mark) !== 0 && holder.grants.size > 0 && holder.grants.get(on.ref)) || NOTHING;
}

/** Goes up from `scope`, and stops before `end`. It runs for every check, so it makes no list until it has an item. */
function collect(subject: Subject, scope: Scope, end: Scope | null): Standing {
  const { sources, now } = subject;
  let roles: HeldRole[] | undefined;
  let grants: HeldGrant[] | undefined;
  for (let on: Scope | null = scope; on !== null && on !== end; on = on.parent) {
    for (const source of sources) {
      const { holder } = source;
      if ((holder.marks & on.mark) === 0) continue;
      for (const entry of entriesOn(holder, on)) {
        const role = entry.until > now ? on.roleById(entry.role) : undefined;
        if (role) roles = added(roles, new HeldRole(role, on, source, Math.min(entry.until, source.until)));
      }
      for (const grant of grantsOn(holder, on)) {
        if (grant.until > now)
          grants = added(grants, new HeldGrant(grant, on, source, Math.min(grant.until, source.until)));
      }
    }
  }
  return new Standing(subject, scope, roles ?? NOTHING, grants ?? NOTHING);
}

/** The same standing with only some of what is held. */
export function narrowed(standing: Standing, keep: (held: Holding) => boolean): Standing {
  return new Standing(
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
