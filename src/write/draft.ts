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
import type { Items } from '../runtime/input/read.js';
import { Presenter } from '../runtime/presenter.js';
import { RenameAliases } from './renames/aliases.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Plan, expiryTime, type EntryChange } from './plan.js';

export interface Refusal {
  readonly error: RostraError;
  readonly item: number | undefined;
  /** For `LAST_HOLDER`: the holders that would settle it. */
  readonly needs?: { readonly scope: string; readonly role: string; readonly enough: number } | undefined;
}

type Pair = readonly [assignable: string, scope: string];

/** A workspace with a plan. What it reads of the roster includes what the plan has changed so far. */
export class Draft extends OperationContext {
  readonly plan = new Plan();
  readonly presenter: Presenter = new Presenter(this);
  /** Scopes that the plan does not change but rests on, so nobody else may change them meanwhile. */
  readonly scopesToLock = new Set<Scope>();
  /** The id of its first row in the activity log, once it has been written. */
  activityId: string | null = null;
  /** Rows under another policy version's names are hidden from the plan: they follow this version's. */
  readonly renameAliases: RenameAliases;
  /** When set, refusals gather here and the plan is written regardless: whoever set it must then roll back. */
  refusals: Refusal[] | undefined;
  readonly at: Date = new Date(this.now);
  #item: number | undefined;
  readonly #read = new Set<string>();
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

  /** Plans each item in turn. Its changes remember it, so that a later refusal can name it. */
  each<Item, Result>(items: Items<Item>, step: (item: Item) => Result): Result[] {
    const results = items.map((item, index) => {
      this.#item = index;
      return step(item);
    });
    this.#item = undefined;
    return results;
  }

  refuse(error: unknown, item: number | undefined, needs?: Refusal['needs']): void {
    if (!this.refusals || !(error instanceof RostraError) || error.code === 'UNAVAILABLE')
      throw atItem(error, item);
    this.refusals.push({ error, item, needs });
  }

  get item(): number | undefined {
    return this.#item;
  }

  /** Shows a new or changed record to the rest of this draft, and to nobody else. */
  stage(record: ScopeRecord): Scope {
    this.records.maps.scopes.set(record.ref, { record });
    return this.scope(record.ref);
  }

  /** Reads what each assignable holds on the scope beside it, in one statement. Call it before planning those. */
  async loadPairs(pairs: readonly Pair[]): Promise<void> {
    const unread = new Map(
      pairs.map((pair) => [joinKey(...pair), pair] as const).filter(([key]) => !this.#read.has(key)),
    );
    if (unread.size === 0) return;
    const { entries, grants, members, attributes } = await readPairs(this.sql, [...unread.values()]);
    const unknown = new Set(
      [...unread.values()].map(([ref]) => ref).filter((ref) => !this.#tenants.has(ref)),
    );
    for (const key of unread.keys()) this.#read.add(key);
    for (const row of entries)
      if (this.renameAliases.isOwn(row)) this.#entriesOf(row.assignable, row.scope).set(row.role, row);
    for (const row of grants)
      if (this.renameAliases.isOwn(row))
        this.#grants.set(joinKey(row.assignable, row.scope, row.permission), row);
    for (const ref of unknown) this.#tenants.set(ref, new Set());
    for (const { tenant, assignable } of members)
      if (unknown.has(assignable)) this.#tenants.get(assignable)?.add(tenant);
    for (const [ref, stored] of attributes) this.#attributes.set(ref, stored);
  }

  getAttributes(assignable: string): JsonObject | undefined {
    return this.#attributes.get(assignable);
  }

  /** The tenants that it is a direct member of. */
  getTenants(assignable: string): ReadonlySet<string> {
    return assertDefined(this.#tenants.get(assignable));
  }

  /** Expired ones too. */
  entriesOn(assignable: string, scope: Scope): EntryRow[] {
    return [...this.#entriesOf(assignable, scope.ref).values()];
  }

  grantOn(assignable: string, scope: Scope, permission: string): GrantRow | undefined {
    return this.#grants.get(joinKey(assignable, scope.ref, permission));
  }

  isLive(row: { readonly expiresAt: Date | null } | undefined): boolean {
    return expiryTime(row) > this.now;
  }

  /** Gives a role, in place of any other where the scope's type says `replace`. */
  assign(
    assignable: string,
    scope: Scope,
    role: DefinedRole,
    expiresAt: Date | null,
    derived = false,
  ): EntryRow {
    const held = this.#entriesOf(assignable, scope.ref);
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

  revoke(row: EntryRow): void {
    this.#entriesOf(row.assignable, row.scope).delete(row.role);
    const role = this.scope(row.scope).roleById(row.role);
    this.changeEntry(row, { before: row, after: undefined, roleBefore: role, roleAfter: role });
  }

  changeEntry(row: EntryRow, change: Omit<EntryChange, 'scope' | 'assignable' | 'item'>): void {
    const { assignable } = row;
    const { before, after, roleBefore, roleAfter, derived } = change;
    record(this.plan.entries, joinKey(assignable, row.scope, row.role), {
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
    record(this.plan.members, joinKey(assignable, tenant.ref), {
      scope: tenant,
      assignable,
      before,
      after,
      item: this.#item,
    });
  }

  /** Plans the removal of all these rows, and gives how many live entries and grants are among them. */
  async removeAll({ entries = [], grants = [], members = [] }: Partial<HeldRows>): Promise<number> {
    entries = entries.filter((row) => this.renameAliases.isOwn(row));
    grants = grants.filter((row) => this.renameAliases.isOwn(row));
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
    record(this.plan.grants, key, {
      scope: this.scope(row.scope),
      assignable,
      before,
      after,
      derived,
      item: this.#item,
    });
  }

  #entriesOf(assignable: string, scope: string): Map<string, EntryRow> {
    return getOrAdd(this.#entries, joinKey(assignable, scope), () => new Map());
  }
}

/** A row that changes twice in one plan goes from what is stored to what comes last. */
function record<Change extends { before: unknown; after: unknown }>(
  changes: Map<string, Change>,
  key: string,
  change: Change,
): void {
  const earlier = changes.get(key);
  const merged = earlier ? { ...change, before: earlier.before } : change;
  if (merged.before === undefined && merged.after === undefined) changes.delete(key);
  else changes.set(key, merged);
}
