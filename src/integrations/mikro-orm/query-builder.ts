import { Utils, raw, type EntityMetadata } from '@mikro-orm/core';
import { QueryBuilder } from '@mikro-orm/knex';
import { RostraError } from '../../model/errors.js';
import { canHoldId, quoteIdentifier, type Row } from './column.js';
import { affectsRoleable, isStored, type WriteTracker, type WrittenIds } from './write-tracker.js';
import { matchIds, type HostDatabase, type Transaction } from './host-database.js';
import type { Mapping } from './mapping.js';
import { readOnlyError, requireAllTenants } from './roster-access.js';
import type { Tenancy } from './tenancy.js';
import { checkReferences, checkTenants, otherTenantError, listTenantReferences } from './write-checks.js';

/** What a patched driver needs to enforce tenancy and to track writes. Each EntityManager's driver has its own. */
export interface DriverContext {
  readonly host: HostDatabase;
  readonly tracker: WriteTracker;
  readonly tenancy: Tenancy;
}

export const DRIVER_CONTEXT: unique symbol = Symbol('rostra.driverContext');

interface Conflict {
  fields: unknown;
  merge?: unknown;
  where?: Row;
}

/** The members of MikroORM's QueryBuilder that are used here. Some are private, which is why its version is pinned. */
interface QueryBuilderInternals {
  readonly driver: { readonly [DRIVER_CONTEXT]: DriverContext };
  readonly type?: string;
  readonly flags: Set<string>;
  readonly mainAlias: { readonly metadata?: EntityMetadata; readonly subQuery?: unknown };
  readonly _aliases: Record<string, { readonly metadata?: EntityMetadata } | undefined>;
  readonly _joins: Record<string, { alias: string; subquery?: string; cond: Row; cond_?: Row }>;
  readonly _onConflict?: Conflict[];
  readonly _data?: Row | Row[];
  _cond: Row;
  _query?: { sql?: string };
  context: Transaction;
  processNestedJoins(): void;
  clone(...options: unknown[]): object;
  getKnex(...options: unknown[]): object;
  getKnexQuery(): { _single: { returning?: unknown }; returning(columns: unknown[]): void };
  execute(method?: string, options?: unknown): Promise<unknown>;
}

/**
 * Keeps each statement to the rows of its tenancy. MikroORM builds every read and most writes with a
 * QueryBuilder. Its own filters would not do: they reach only some statements, and can be turned off.
 */
class TenantQueryBuilder extends (QueryBuilder as unknown as new () => QueryBuilderInternals) {
  override clone(...options: unknown[]): object {
    return applyTenancy(super.clone(...options));
  }

  /** MikroORM calls this when every join is known, and before paging moves the conditions into a subquery. */
  override processNestedJoins(): void {
    checkRosterAccess(this);
    restrictJoins(this);
    restrictMainTable(this);
    super.processNestedJoins();
  }

  /** This gives a query on the entity's table without calling `processNestedJoins`. */
  override getKnex(...options: unknown[]): object {
    checkRosterAccess(this);
    return super.getKnex(...options);
  }

  /** Checks a write before it runs, and tracks the rows of a stored type that it changes. */
  override async execute(method?: string, options?: unknown): Promise<unknown> {
    const kind = getStatementKind(this);
    const meta = this.mainAlias.metadata;
    if (kind === 'SELECT' || kind === 'COUNT' || !meta) return super.execute(method, options);
    const { host, tracker, tenancy } = this.driver[DRIVER_CONTEXT];
    const mapping = host.mappings.find(meta);
    const query = this.getKnexQuery();
    const rows = getWrittenRows(this);
    const merged = (this._onConflict ?? []).flatMap(({ merge }) =>
      Utils.isPlainObject(merge) ? [merge] : [],
    );
    await checkReferences(
      host,
      meta,
      tenancy,
      [...rows, ...merged],
      this.context,
      kind === 'INSERT' && !this._onConflict,
    );
    if (mapping) await refuseForeignConflicts(this, mapping);
    if (!isStored(mapping) || (kind === 'UPDATE' && !affectsRoleable(mapping, rows)))
      return super.execute(method, options);

    // The statement is made to return the id of each row. `xmax = 0` tells a row that an upsert inserted from
    // one that it updated.
    const knex = host.connection.getKnex();
    const trackingColumns = knex.raw(
      `??::text as rostra_id, ${kind === 'INSERT' ? 'xmax = 0' : 'false'} as rostra_new`,
      [mapping.id.name],
    );
    query.returning([...[query._single.returning ?? []].flat(), trackingColumns]);
    delete this._query?.sql;
    const outer = this.context;
    return tracker.track(mapping, tenancy.creator, outer, async (transaction) => {
      this.context = transaction;
      const result = await super
        .execute(method === 'get' ? 'all' : method, options)
        .finally(() => (this.context = outer));
      const returned = (Array.isArray(result) ? result : (result as { rows: Row[] }).rows) as Row[];
      return [method === 'get' ? returned[0] : result, extractWrittenIds(returned, kind === 'DELETE')];
    });
  }
}

/** Turns one of MikroORM's QueryBuilders into a `TenantQueryBuilder`, in place. */
export function applyTenancy<Builder extends object>(builder: Builder): Builder {
  return Object.setPrototypeOf(builder, TenantQueryBuilder.prototype) as Builder;
}

/**
 * Returns `SELECT`, `UPDATE` and so on. MikroORM first builds an update or delete that needs a join as a
 * select.
 */
function getStatementKind({ type = 'SELECT', flags }: QueryBuilderInternals): string {
  return flags.has('UPDATE_SUB_QUERY') ? 'UPDATE' : flags.has('DELETE_SUB_QUERY') ? 'DELETE' : type;
}

function getWrittenRows({ _data }: QueryBuilderInternals): Row[] {
  return _data ? [_data].flat() : [];
}

/** Collects the ids from the tracking columns, and removes those columns so that the host does not see them. */
function extractWrittenIds(rows: readonly Row[], deleted: boolean): WrittenIds {
  const written = { inserted: [] as string[], changed: [] as string[], deleted: [] as string[] };
  for (const row of rows) {
    written[deleted ? 'deleted' : row.rostra_new ? 'inserted' : 'changed'].push(row.rostra_id as string);
    delete row.rostra_id;
    delete row.rostra_new;
  }
  return written;
}

/** Returns the condition that a row belongs to the tenancy, or undefined when every row may be reached. */
function tenantCondition(mapping: Mapping | undefined, tenancy: Tenancy, prefix: string): Row | undefined {
  const tenant = mapping?.tenant;
  const ids = tenant && tenancy.ids()?.filter((id) => canHoldId(tenant, id));
  return ids && { [`${prefix}${tenant.name}`]: { $in: ids.length > 0 ? ids : [null] } };
}

/**
 * Joins the host's condition and the tenant condition with `and`. The host's may be raw SQL that contains `or`,
 * so it needs brackets. An `$or` with something that is never true makes MikroORM add them.
 */
function andCondition(condition: Row | undefined, own: Row): Row {
  if (!condition || !Utils.hasObjectKeys(condition)) return own;
  const never = Object.fromEntries(Object.keys(own).map((column) => [column, { $in: [null] }]));
  return { $and: [{ $or: [condition, never] }, own] };
}

/** Lets a statement on the roster's entities through only if it reads, and its EntityManager reaches every tenant. */
function checkRosterAccess(builder: QueryBuilderInternals): void {
  const { host, tenancy } = builder.driver[DRIVER_CONTEXT];
  const main = builder.mainAlias.metadata;
  const kind = getStatementKind(builder);
  if (main && host.isRosterEntity(main) && kind !== 'SELECT' && kind !== 'COUNT') throw readOnlyError(main);
  for (const alias of Object.values(builder._aliases)) {
    if (alias?.metadata && host.isRosterEntity(alias.metadata)) requireAllTenants(alias.metadata, tenancy);
  }
}

/** Adds the tenant condition to each join of an entity that belongs to tenants. */
function restrictJoins({ driver, _joins, _aliases }: QueryBuilderInternals): void {
  const { host, tenancy } = driver[DRIVER_CONTEXT];
  for (const join of Object.values(_joins)) {
    const own = tenantCondition(
      host.mappings.find(_aliases[join.alias]?.metadata),
      tenancy,
      `${join.alias}.`,
    );
    if (!own) continue;
    join.cond = andCondition(join.cond, own);
    if (join.cond_) join.cond_ = andCondition(join.cond_, own);
  }
}

/** Adds the tenant condition for the statement's own table, and checks the tenant of the data that it writes. */
function restrictMainTable(builder: QueryBuilderInternals): void {
  const { host, tenancy } = builder.driver[DRIVER_CONTEXT];
  const { metadata: meta, subQuery } = builder.mainAlias;
  const kind = getStatementKind(builder);
  if (!meta || subQuery) return;
  if (meta.pivotTable && kind !== 'INSERT' && kind !== 'TRUNCATE') {
    for (const [column, { table, id, tenant }] of listTenantReferences(host, meta)) {
      const ids = tenancy.ids();
      if (!ids || !tenant) continue;
      const [isOwn, value] = matchIds(tenant, ids);
      const own = raw(`(select ${quoteIdentifier(id.name)} from ${table} where ${isOwn})`, [value]);
      builder._cond = andCondition(builder._cond, { [column.name]: { $in: own } });
    }
  }
  const mapping = host.mappings.find(meta);
  if (!mapping) return;
  const own = tenantCondition(mapping, tenancy, kind === 'INSERT' ? `${meta.tableName}.` : '');
  if (kind === 'TRUNCATE' && (own || isStored(mapping)))
    throw new RostraError('FORBIDDEN', `${meta.className} cannot be truncated. Delete its rows instead.`);
  if (!own) return;
  checkTenants(
    mapping,
    tenancy,
    getWrittenRows(builder),
    kind === 'INSERT' ? mapping.tenant?.name : undefined,
  );
  if (kind !== 'INSERT') builder._cond = andCondition(builder._cond, own);
  for (const conflict of builder._onConflict ?? []) {
    if (Utils.isPlainObject(conflict.merge)) checkTenants(mapping, tenancy, [conflict.merge]);
    if ('merge' in conflict) conflict.where = andCondition(conflict.where, own);
  }
}

/**
 * Refuses an upsert that conflicts with another tenant's row. The statement itself would silently leave that
 * row alone.
 */
async function refuseForeignConflicts(builder: QueryBuilderInternals, mapping: Mapping): Promise<void> {
  const { host, tenancy } = builder.driver[DRIVER_CONTEXT];
  const { meta, table, tenant } = mapping;
  const ids = tenant && tenancy.ids();
  if (!ids) return;
  for (const { fields } of builder._onConflict ?? []) {
    if (!Array.isArray(fields) || fields.length === 0) continue;
    const columns = (fields as string[]).flatMap((field) => meta.properties[field]?.fieldNames ?? field);
    const keys = getWrittenRows(builder)
      .map((row) => columns.map((column) => row[column]))
      .filter((key) => key.every((value) => value != null));
    if (keys.length === 0) continue;
    const [isOwn, value] = matchIds(tenant, ids);
    const tuples = keys.map((key) => `(${key.map(() => '?').join(', ')})`);
    const found = await host.query(
      `select 1 from ${table} where (${columns.map(quoteIdentifier).join(', ')}) in (${tuples.join(', ')})
        and (${isOwn}) is not true limit 1`,
      [...keys.flat(), value],
      builder.context,
    );
    if (found.length > 0) throw otherTenantError(mapping);
  }
}
