import type { DefinedRole } from '../engine/defined-role.js';
import type { ScopeRecord } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import { getOrAdd, joinKey, assertDefined } from '../model/collections.js';
import { RostraError, atItem } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import type { EntryRow, GrantRow } from '../store/tables/entities.js';
import type { RecordSet } from '../store/cache/record-set.js';
import type { NeededRecords } from '../store/cache/missing.js';
import { readPairs, type HeldRows } from '../store/queries/held-rows.js';
import type { Rename } from '../store/queries/renames.js';
import type { Sql } from '../store/db/sql.js';
import type { Caller } from '../runtime/caller.js';
import type { Items } from '../runtime/input/items.js';
import { Presenter } from '../runtime/presenter.js';
import { RenameAliases } from './renames/aliases.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Plan, expiryTime, type EntryChange } from './plan.js';

/** A rule's objection to one item of a plan. */
export interface RuleViolation {
  readonly error: RostraError;
  readonly item: number | undefined;
  /** For `LAST_HOLDER`: how many holders the role must have on the scope for the violation to go away. */
  readonly requiredHolders?:
    { readonly scope: string; readonly role: string; readonly enough: number } | undefined;
}

type Pair = readonly [assignable: string, scope: string];

/**
 * The context of one attempt at a write. An operation reads through it, and records its changes in `plan`.
 * Nothing reaches the database until `write` has checked that plan.
 *
 * `entriesOn`, `grantOn` and `getTenants` include the changes planned so far, and need `loadPairs` first. The
 * inherited `subject` and `assignments` show what was held before the write.
 */
export class Draft extends OperationContext {
  readonly plan = new Plan();
  readonly presenter: Presenter = new Presenter(this);
  /**
   * Scopes that the plan depends on but does not change. `write` locks them, so nobody else can change them.
   */
  readonly scopesToLock = new Set<Scope>();
  /** The id of the write's first row in the activity log. It is null until the plan has been written. */
  activityId: string | null = null;
  /**
   * While `viewer` is being renamed to `reader`, each entry is stored under both names. The draft shows only the
   * name that this process's policy has, and `mirrorRenames` updates the other one after the write.
   */
  readonly renameAliases: RenameAliases;
  /**
   * If this is set, `reportViolation` collects violations here instead of throwing, and the plan is written
   * despite them. Whoever sets it must roll the transaction back if any violation stands.
   */
  violations: RuleViolation[] | undefined;
  readonly at: Date = new Date(this.now);
  #item: number | undefined;
  readonly #loadedPairs = new Set<string>();
  readonly #entries = new Map<string, Map<string, EntryRow>>();
  readonly #grants = new Map<string, GrantRow>();
  readonly #tenants = new Map<string, Set<string>>();
  readonly #attributes = new Map<string, JsonObject>();

  constructor(
    caller: Caller,
    sql: Sql,
    loadRecords: (needed: NeededRecords) => Promise<RecordSet>,
    renames: readonly Rename[] = [],
  ) {
    super(caller, sql, loadRecords);
    this.renameAliases = new RenameAliases(this.policy, renames);
  }

  /**
   * Calls `step` for each item. The changes that it plans record the item's index, so an error can name it.
   */
  each<Item, Result>(items: Items<Item>, step: (item: Item) => Result): Result[] {
    const results = items.map((item, index) => {
      this.#item = index;
      return step(item);
    });
    this.#item = undefined;
    return results;
  }

  /**
   * Throws a rule's error for an item. If `violations` is set, it collects the error instead, unless that is
   * an unexpected failure or `UNAVAILABLE`.
   */
  reportViolation(
    error: unknown,
    item: number | undefined,
    requiredHolders?: RuleViolation['requiredHolders'],
  ): void {
    if (!this.violations || !(error instanceof RostraError) || error.code === 'UNAVAILABLE')
      throw atItem(error, item);
    this.violations.push({ error, item, requiredHolders });
  }

  /** The index of the item that `each` is planning. It is undefined outside a bulk call. */
  get item(): number | undefined {
    return this.#item;
  }

  /** Makes a new or changed scope visible to the rest of this draft. It adds nothing to the plan. */
  stage(record: ScopeRecord): Scope {
    this.records.maps.scopes.set(record.ref, { record });
    return this.scope(record.ref);
  }

  /**
   * Reads, in one statement, what each assignable holds on the scope that it is paired with, and also its
   * tenants and attributes. Call it before planning a change to those pairs.
   */
  async loadPairs(pairs: readonly Pair[]): Promise<void> {
    const newPairs = new Map(
      pairs.map((pair) => [joinKey(...pair), pair] as const).filter(([key]) => !this.#loadedPairs.has(key)),
    );
    if (newPairs.size === 0) return;
    const { entries, grants, members, attributes } = await readPairs(this.sql, [...newPairs.values()]);
    const newAssignables = new Set(
      [...newPairs.values()].map(([ref]) => ref).filter((ref) => !this.#tenants.has(ref)),
    );
    for (const key of newPairs.keys()) this.#loadedPairs.add(key);
    for (const row of entries)
      if (this.renameAliases.isOwnRow(row))
        this.#getEntriesByRole(row.assignable, row.scope).set(row.role, row);
    for (const row of grants)
      if (this.renameAliases.isOwnRow(row))
        this.#grants.set(joinKey(row.assignable, row.scope, row.permission), row);
    for (const ref of newAssignables) this.#tenants.set(ref, new Set());
    for (const { tenant, assignable } of members)
      if (newAssignables.has(assignable)) this.#tenants.get(assignable)?.add(tenant);
    for (const [ref, stored] of attributes) this.#attributes.set(ref, stored);
  }

  getAttributes(assignable: string): JsonObject | undefined {
    return this.#attributes.get(assignable);
  }

  /** Returns the tenants of which the assignable is a direct member. */
  getTenants(assignable: string): ReadonlySet<string> {
    return assertDefined(this.#tenants.get(assignable));
  }

  /** Returns the assignable's own entries on exactly this scope, including expired ones. */
  entriesOn(assignable: string, scope: Scope): EntryRow[] {
    this.#requireLoaded(assignable, scope);
    return [...this.#getEntriesByRole(assignable, scope.ref).values()];
  }

  grantOn(assignable: string, scope: Scope, permission: string): GrantRow | undefined {
    this.#requireLoaded(assignable, scope);
    return this.#grants.get(joinKey(assignable, scope.ref, permission));
  }

  /** A pair that was not loaded would look as if it held nothing, and the operation would silently do too little. */
  #requireLoaded(assignable: string, scope: Scope): void {
    if (!this.#loadedPairs.has(joinKey(assignable, scope.ref)))
      throw new Error(`Call loadPairs for ${assignable} on ${scope.ref} before reading what it holds there.`);
  }

  isLive(row: { readonly expiresAt: Date | null } | undefined): boolean {
    return expiryTime(row) > this.now;
  }

  /**
   * Plans an entry. If the scope's type has `assignment: replace`, it also revokes the assignable's other
   * roles there. An entry that exists already gets the new expiry, even an earlier one. If it is still live, it
   * keeps its `createdAt` and `createdBy`.
   *
   * `derived` marks an entry that follows from another change, such as a creator's role. Delegation skips it.
   */
  assign(
    assignable: string,
    scope: Scope,
    role: DefinedRole,
    expiresAt: Date | null,
    derived = false,
  ): EntryRow {
    const held = this.#getEntriesByRole(assignable, scope.ref);
    if (scope.typeSpec?.assignment === 'replace') {
      for (const other of [...held.values()]) if (other.role !== role.id) this.revoke(other);
    }
    const before = held.get(role.id);
    const updatedAt = this.at;
    const created =
      before && this.isLive(before) ? before : { createdAt: updatedAt, createdBy: this.caller.subject };
    const { createdAt, createdBy } = created;
    const after = { scope: scope.ref, assignable, role: role.id, expiresAt, createdAt, updatedAt, createdBy };
    held.set(role.id, after);
    this.changeEntry(after, { before, after, roleBefore: role, roleAfter: role, derived });
    return after;
  }

  /** Plans the removal of an entry. */
  revoke(row: EntryRow): void {
    this.#getEntriesByRole(row.assignable, row.scope).delete(row.role);
    const role = this.scope(row.scope).roleById(row.role);
    this.changeEntry(row, { before: row, after: undefined, roleBefore: role, roleAfter: role });
  }

  /** Adds an entry's change to the plan. Unlike `assign` and `revoke`, it does not update `entriesOn`. */
  changeEntry(row: EntryRow, change: Omit<EntryChange, 'scope' | 'assignable' | 'item'>): void {
    const { assignable } = row;
    const { before, after, roleBefore, roleAfter, derived } = change;
    recordChange(this.plan.entries, joinKey(assignable, row.scope, row.role), {
      before,
      after,
      roleBefore,
      roleAfter,
      derived,
      scope: this.scope(row.scope),
      assignable,
      item: this.#item,
    });
  }

  /** Plans a grant, which replaces any grant of the same permission to that assignable on that scope. */
  grant(after: GrantRow, derived = false): void {
    const key = joinKey(after.assignable, after.scope, after.permission);
    this.#changeGrant(key, after, this.#grants.get(key), after, derived);
    this.#grants.set(key, after);
  }

  revokeGrant(row: GrantRow, derived = false): void {
    const key = joinKey(row.assignable, row.scope, row.permission);
    this.#changeGrant(key, row, row, undefined, derived);
    this.#grants.delete(key);
  }

  setMember(assignable: string, tenant: Scope, isMember: boolean): void {
    const tenants = this.#tenants.get(assignable);
    if (isMember) tenants?.add(tenant.ref);
    else tenants?.delete(tenant.ref);
    const [before, after] = isMember ? [undefined, true as const] : [true as const, undefined];
    recordChange(this.plan.members, joinKey(assignable, tenant.ref), {
      scope: tenant,
      assignable,
      before,
      after,
      item: this.#item,
    });
  }

  /** Plans the removal of all these rows. Returns how many of them are live entries or grants. */
  async removeAll({ entries = [], grants = [], members = [] }: Partial<HeldRows>): Promise<number> {
    entries = entries.filter((row) => this.renameAliases.isOwnRow(row));
    grants = grants.filter((row) => this.renameAliases.isOwnRow(row));
    const held = [...entries, ...grants];
    await this.load({ scopes: [...held.map(({ scope }) => scope), ...members.map(({ tenant }) => tenant)] });
    for (const row of entries) this.revoke(row);
    for (const row of grants) this.revokeGrant(row);
    for (const { assignable, tenant } of members) this.setMember(assignable, this.scope(tenant), false);
    return held.filter((row) => this.isLive(row)).length;
  }

  #changeGrant(
    key: string,
    row: GrantRow,
    before: GrantRow | undefined,
    after: GrantRow | undefined,
    derived: boolean,
  ): void {
    const { assignable } = row;
    recordChange(this.plan.grants, key, {
      scope: this.scope(row.scope),
      assignable,
      before,
      after,
      derived,
      item: this.#item,
    });
  }

  #getEntriesByRole(assignable: string, scope: string): Map<string, EntryRow> {
    return getOrAdd(this.#entries, joinKey(assignable, scope), () => new Map());
  }
}

/** Adds a change to the plan. Two changes of one row are merged: the first `before` with the last `after`. */
function recordChange<Change extends { before: unknown; after: unknown }>(
  changes: Map<string, Change>,
  key: string,
  change: Change,
): void {
  const earlier = changes.get(key);
  const merged = earlier ? { ...change, before: earlier.before } : change;
  if (merged.before === undefined && merged.after === undefined) changes.delete(key);
  else changes.set(key, merged);
}
