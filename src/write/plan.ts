import type { DefinedRole } from '../engine/defined-role.js';
import { FOREVER } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import type { JsonObject } from '../model/json.js';
import type { ApiKey } from '../model/results.js';
import type { PermissionSpec } from '../policy/types.js';
import type { ApiKeyRow, EntryRow, GrantRow } from '../store/tables/entities.js';

/** The change of one stored thing. */
interface Change<Value> {
  readonly scope: Scope;
  /** It is undefined if the plan creates the thing. */
  readonly before: Value | undefined;
  /** It is undefined if the plan removes the thing. */
  readonly after: Value | undefined;
  /** In a bulk call, the index of the item that caused the change. */
  readonly item?: number | undefined;
  /**
   * True if it is only a consequence of another change in the plan, such as a new tenant's seed roles. The
   * delegation rule checks that other change, and skips this one.
   */
  readonly derived?: boolean | undefined;
}

export interface EntryChange extends Change<EntryRow> {
  readonly assignable: string;
  /** The role's definition before and after the write. It is undefined for a role that the policy lacks. */
  readonly roleBefore: DefinedRole | undefined;
  readonly roleAfter: DefinedRole | undefined;
}

export interface GrantChange extends Change<GrantRow> {
  readonly assignable: string;
}

export interface MemberChange extends Change<true> {
  readonly assignable: string;
}

/** `scope` is the roleable as it will be after the write or, if it is deleted, as it was. */
export interface RoleableChange extends Change<Scope> {
  /** For a move, all the roleable's descendants as they will be afterwards. */
  readonly moved?: readonly Scope[];
}

/** In a change of a role or a permission, `scope` is its owner. */
export type RoleChange = Change<DefinedRole>;
export type PermissionChange = Change<PermissionSpec>;

export interface AssignableChange extends Change<JsonObject> {
  readonly ref: string;
}

export interface ApiKeyChange {
  readonly scope: Scope;
  readonly before: ApiKey | undefined;
  readonly after: ApiKeyRow | undefined;
}

export interface CustomEvent {
  readonly scope: Scope;
  readonly actor: string | null;
  readonly target: string | null;
  readonly data: JsonObject | null;
}

/** Everything that one write would change. An operation fills it in, and `write` checks it and stores it. */
export class Plan {
  readonly entries = new Map<string, EntryChange>();
  readonly grants = new Map<string, GrantChange>();
  readonly members = new Map<string, MemberChange>();
  readonly roleables: RoleableChange[] = [];
  readonly roles: RoleChange[] = [];
  readonly permissions: PermissionChange[] = [];
  readonly assignables: AssignableChange[] = [];
  readonly apiKeys: ApiKeyChange[] = [];
  readonly events: CustomEvent[] = [];

  /** All the changes to memberships, entries and grants. */
  get assignmentChanges(): (EntryChange | GrantChange | MemberChange)[] {
    return [...this.members.values(), ...this.entries.values(), ...this.grants.values()];
  }

  /** The refs of the roleables that it creates. */
  get createdRefs(): Set<string> {
    return new Set(this.roleables.filter(({ before }) => !before).map(({ scope }) => scope.ref));
  }

  /** Every scope on which something changes. */
  get changedScopes(): Scope[] {
    const { roleables, roles, permissions, assignables, apiKeys, events } = this;
    const changes = [
      ...this.assignmentChanges,
      ...roleables,
      ...roles,
      ...permissions,
      ...assignables,
      ...apiKeys,
      ...events,
    ];
    return [
      ...new Set([...changes.map(({ scope }) => scope), ...roleables.flatMap(({ before }) => before ?? [])]),
    ];
  }
}

/**
 * Returns when an entry or grant expires. A missing row gives `-FOREVER`, so it compares as already expired.
 */
export function expiryTime(row: { readonly expiresAt: Date | null } | undefined): number {
  return row ? (row.expiresAt?.getTime() ?? FOREVER) : -FOREVER;
}
