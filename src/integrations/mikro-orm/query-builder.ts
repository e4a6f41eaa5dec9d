import { Utils, raw, type EntityMetadata } from '@mikro-orm/core';
import { QueryBuilder } from '@mikro-orm/knex';
import { RostraError } from '../../model/errors.js';
import { fits, quoted, type Row } from './column.js';
import { concernsRostra, isStored, type Follower, type Written } from './follower.js';
import { isAmong, type Host, type Transaction } from './host.js';
import type { Mapping } from './mapping.js';
import type { Tenancy } from './tenancy.js';
import { checkReferences, checkTenants, foreignRow, referencesOf } from './write-checks.js';

/** What a driver enforces. */
export interface Confinement {
  readonly host: Host;
  readonly follower: Follower;
  readonly tenancy: Tenancy;
}

export const CONFINEMENT: unique symbol = Symbol('rostra.confinement');

interface Conflict {
  fields: unknown;
  merge?: unknown;
  where?: Row;
}

/** The members of MikroORM's QueryBuilder that are used here. Some are private, which is why its version is pinned. */
interface Internals {
  readonly driver: { readonly [CONFINEMENT]: Confinement };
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
  getKnexQuery(): { _single: { returning?: unknown }; returning(columns: unknown[]): void };
  execute(method?: string, options?: unknown): Promise<unknown>;
}

/** Every read of MikroORM's, and most writes, are built here. Its filters reach only some, and can be turned off. */
class ConfinedQueryBuilder extends (QueryBuilder as unknown as new () => Internals) {
  override clone(...options: unknown[]): object {
    return confine(super.clone(...options));
  }

  /** It runs once, when every join is known and before paging moves the conditions into a subquery. */
  override processNestedJoins(): void {
    confineJoins(this);
    confineTable(this);
    super.processNestedJoins();
  }

  override async execute(method?: string, options?: unknown): Promise<unknown> {
    const kind = kindOf(this);
    const meta = this.mainAlias.metadata;
    if (kind === 'SELECT' || kind === 'COUNT' || !meta) return super.execute(method, options);
    const { host, follower, tenancy } = this.driver[CONFINEMENT];
    const mapping = host.mappings.of(meta);
    const query = this.getKnexQuery();
    const rows = rowsOf(this);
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
    if (!isStored(mapping) || (kind === 'UPDATE' && !concernsRostra(mapping, rows)))
      return super.execute(method, options);

    const knex = host.connection.getKnex();
    const marks = knex.raw(
      `??::text as rostra_id, ${kind === 'INSERT' ? 'xmax = 0' : 'false'} as rostra_new`,
      [mapping.id.name],
    );
    query.returning([...[query._single.returning ?? []].flat(), marks]);
    delete this._query?.sql;
    const outer = this.context;
    return follower.follow(mapping, tenancy.creator, outer, async (transaction) => {
      this.context = transaction;
      const result = await super
        .execute(method === 'get' ? 'all' : method, options)
        .finally(() => (this.context = outer));
      const returned = (Array.isArray(result) ? result : (result as { rows: Row[] }).rows) as Row[];
      return [method === 'get' ? returned[0] : result, takeMarks(returned, kind === 'DELETE')];
    });
  }
}

export function confine<Builder extends object>(builder: Builder): Builder {
  return Object.setPrototypeOf(builder, ConfinedQueryBuilder.prototype) as Builder;
}

/** An update or delete that needs a join is built as a select at first. */
function kindOf({ type = 'SELECT', flags }: Internals): string {
  return flags.has('UPDATE_SUB_QUERY') ? 'UPDATE' : flags.has('DELETE_SUB_QUERY') ? 'DELETE' : type;
}

function rowsOf({ _data }: Internals): Row[] {
  return _data ? [_data].flat() : [];
}

function takeMarks(rows: readonly Row[], deleted: boolean): Written {
  const written = { inserted: [] as string[], changed: [] as string[], deleted: [] as string[] };
  for (const row of rows) {
    written[deleted ? 'deleted' : row.rostra_new ? 'inserted' : 'changed'].push(row.rostra_id as string);
    delete row.rostra_id;
    delete row.rostra_new;
  }
  return written;
}

/** Undefined when every row may be reached. */
function ownRows(mapping: Mapping | undefined, tenancy: Tenancy, prefix: string): Row | undefined {
  const tenant = mapping?.tenant;
  const ids = tenant && tenancy.ids()?.filter((id) => fits(tenant, id));
  return ids && { [`${prefix}${tenant.name}`]: { $in: ids.length > 0 ? ids : [null] } };
}

/** An `$or` with something that is never true puts brackets round the host's condition, which may be raw SQL. */
function both(condition: Row | undefined, own: Row): Row {
  if (!condition || !Utils.hasObjectKeys(condition)) return own;
  const never = Object.fromEntries(Object.keys(own).map((column) => [column, { $in: [null] }]));
  return { $and: [{ $or: [condition, never] }, own] };
}

function confineJoins({ driver, _joins, _aliases }: Internals): void {
  const { host, tenancy } = driver[CONFINEMENT];
  for (const join of Object.values(_joins)) {
    const own = ownRows(host.mappings.of(_aliases[join.alias]?.metadata), tenancy, `${join.alias}.`);
    if (!own) continue;
    join.cond = both(join.cond, own);
    if (join.cond_) join.cond_ = both(join.cond_, own);
  }
}

function confineTable(builder: Internals): void {
  const { host, tenancy } = builder.driver[CONFINEMENT];
  const { metadata: meta, subQuery } = builder.mainAlias;
  const kind = kindOf(builder);
  if (!meta || subQuery) return;
  if (meta.pivotTable && kind !== 'INSERT' && kind !== 'TRUNCATE') {
    for (const [column, { table, id, tenant }] of referencesOf(host, meta)) {
      const ids = tenancy.ids();
      if (!ids || !tenant) continue;
      const [isOwn, value] = isAmong(tenant, ids);
      const own = raw(`(select ${quoted(id.name)} from ${table} where ${isOwn})`, [value]);
      builder._cond = both(builder._cond, { [column.name]: { $in: own } });
    }
  }
  const mapping = host.mappings.of(meta);
  if (!mapping) return;
  const own = ownRows(mapping, tenancy, kind === 'INSERT' ? `${meta.tableName}.` : '');
  if (kind === 'TRUNCATE' && (own || isStored(mapping)))
    throw new RostraError('FORBIDDEN', `${meta.className} cannot be truncated. Delete its rows instead.`);
  if (!own) return;
  checkTenants(mapping, tenancy, rowsOf(builder), kind === 'INSERT' ? mapping.tenant?.name : undefined);
  if (kind !== 'INSERT') builder._cond = both(builder._cond, own);
  for (const conflict of builder._onConflict ?? []) {
    if (Utils.isPlainObject(conflict.merge)) checkTenants(mapping, tenancy, [conflict.merge]);
    if ('merge' in conflict) conflict.where = both(conflict.where, own);
  }
}

/** The statement itself leaves another tenant's row alone. This turns that silence into a refusal. */
async function refuseForeignConflicts(builder: Internals, mapping: Mapping): Promise<void> {
  const { host, tenancy } = builder.driver[CONFINEMENT];
  const { meta, table, tenant } = mapping;
  const ids = tenant && tenancy.ids();
  if (!ids) return;
  for (const { fields } of builder._onConflict ?? []) {
    if (!Array.isArray(fields) || fields.length === 0) continue;
    const columns = (fields as string[]).flatMap((field) => meta.properties[field]?.fieldNames ?? field);
    const keys = rowsOf(builder)
      .map((row) => columns.map((column) => row[column]))
      .filter((key) => key.every((value) => value != null));
    if (keys.length === 0) continue;
    const [isOwn, value] = isAmong(tenant, ids);
    const tuples = keys.map((key) => `(${key.map(() => '?').join(', ')})`);
    const found = await host.query(
      `select 1 from ${table} where (${columns.map(quoted).join(', ')}) in (${tuples.join(', ')})
        and (${isOwn}) is not true limit 1`,
      [...keys.flat(), value],
      builder.context,
    );
    if (found.length > 0) throw foreignRow(mapping);
  }
}
