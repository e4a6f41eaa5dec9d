import type { DefinedRole } from '../engine/defined-role.js';
import { FOREVER } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import type { JsonObject } from '../model/json.js';
import type { ApiKey } from '../model/results.js';
import type { PermissionSpec } from '../policy/types.js';
import type { ApiKeyRow, EntryRow, GrantRow } from '../store/tables/entities.js';

interface Change<Value> {
  readonly scope: Scope;
  /** Undefined for something new. */
  readonly before: Value | undefined;
  /** Undefined for something removed. */
  readonly after: Value | undefined;
  /** Its index in a bulk call. */
  readonly item?: number | undefined;
  /** It only follows from another change of the plan, by which it is judged. */
  readonly derived?: boolean | undefined;
}

export interface EntryChange extends Change<EntryRow> {
  readonly assignable: string;
  /** The role as it was, and as it will be. Undefined for one that the policy lacks. */
  readonly roleBefore: DefinedRole | undefined;
  readonly roleAfter: DefinedRole | undefined;
}

export interface GrantChange extends Change<GrantRow> {
  readonly assignable: string;
}

export interface MemberChange extends Change<true> {
  readonly assignable: string;
}

/** `scope` is the roleable as it will be or, if it goes, as it was. */
export interface RoleableChange extends Change<Scope> {
  /** For a move: all below it, as it will be. */
  readonly moved?: readonly Scope[];
}

/** `scope` is the owner. */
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

/** All that one write would change. An operation only fills it in; `write` judges it, and then makes it so. */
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

  /** The entries, grants and memberships. */
  get holdings(): (EntryChange | GrantChange | MemberChange)[] {
    return [...this.members.values(), ...this.entries.values(), ...this.grants.values()];
  }

  /** The refs of the roleables that it creates. */
  get created(): Set<string> {
    return new Set(this.roleables.filter(({ before }) => !before).map(({ scope }) => scope.ref));
  }

  /** Every scope on which something changes. */
  get scopes(): Scope[] {
    const { roleables, roles, permissions, assignables, apiKeys, events } = this;
    const changes = [
      ...this.holdings,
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

/** When an entry or grant ends; before all time for one that is not there. */
export function expiryTime(row: { readonly expiresAt: Date | null } | undefined): number {
  return row ? (row.expiresAt?.getTime() ?? FOREVER) : -FOREVER;
}
