import { Utils, helper, type QueryResult } from '@mikro-orm/core';
import type { AbstractSqlDriver } from '@mikro-orm/knex';
import { readId, quoteIdentifier, type Row } from './column.js';
import { affectsRoleable, isStored } from './write-tracker.js';
import type { Transaction } from './host-database.js';
import { DRIVER_CONTEXT, applyTenancy, type DriverContext } from './query-builder.js';
import { readOnlyError } from './roster-access.js';
import type { Tenancy } from './tenancy.js';
import { checkReferences, checkTenants, requireOwnRows } from './write-checks.js';

type Options = { readonly ctx?: Transaction; readonly upsert?: boolean };
type Collections = Parameters<AbstractSqlDriver['syncCollections']>[0];

/**
 * The members of MikroORM's driver that Rostra uses. It replaces every method that writes without a
 * QueryBuilder's `execute`.
 */
export interface Driver {
  [DRIVER_CONTEXT]: DriverContext;
  getMetadata: AbstractSqlDriver['getMetadata'];
  createQueryBuilder(...options: unknown[]): object;
  nativeInsertMany(name: string, rows: Row[], options?: Options, ...rest: unknown[]): Promise<QueryResult>;
  nativeUpdateMany(name: string, where: unknown[], rows: Row[], options?: Options): Promise<QueryResult>;
  syncCollections(collections: Collections, options?: Options): Promise<void>;
}

/**
 * Makes a view of the host's driver that has its own tenancy. An EntityManager passes its driver on to all of
 * its forks.
 */
export function createTenantDriver(driver: Driver, tenancy: Tenancy): Driver {
  return Object.create(driver, {
    [DRIVER_CONTEXT]: { value: { ...driver[DRIVER_CONTEXT], tenancy } },
  }) as Driver;
}

/**
 * Patches the host's own driver, so that the rules also hold for an EntityManager that was never given a
 * tenancy.
 */
export function patchDriver(driver: Driver, context: DriverContext): void {
  const { host, tracker } = context;
  const { createQueryBuilder, nativeInsertMany, nativeUpdateMany, syncCollections } = driver;
  driver[DRIVER_CONTEXT] = context;

  driver.createQueryBuilder = function (...options) {
    return applyTenancy(createQueryBuilder.apply(this, options));
  };

  driver.nativeInsertMany = async function (name, given, options = {}, ...rest) {
    const { tenancy } = this[DRIVER_CONTEXT];
    const meta = this.getMetadata().find(name);
    if (meta && host.isRosterEntity(meta)) throw readOnlyError(meta);
    const mapping = host.mappings.find(meta);
    const rows = mapping ? given.map((row) => ({ ...row })) : given;
    if (mapping) checkTenants(mapping, tenancy, rows, mapping.tenant?.property.name);
    if (meta) await checkReferences(host, meta, tenancy, rows, options.ctx, true);
    if (!isStored(mapping)) return nativeInsertMany.call(this, name, rows, options, ...rest);
    return tracker.track(mapping, tenancy.creator, options.ctx, async (ctx) => {
      const { id } = mapping;
      const result = await nativeInsertMany.call(this, name, rows, { ...options, ctx }, ...rest);
      const inserted = rows.map(
        (row, index) =>
          readId(result.rows?.[index]?.[id.name] ?? row[id.property.name] ?? row[id.name], id) ?? '',
      );
      return [result, { inserted }];
    });
  };

  driver.nativeUpdateMany = async function (name, where, rows, options = {}) {
    const { tenancy } = this[DRIVER_CONTEXT];
    const meta = this.getMetadata().find(name);
    if (meta && host.isRosterEntity(meta)) throw readOnlyError(meta);
    const mapping = host.mappings.find(meta);
    const update = (ctx: Transaction) => nativeUpdateMany.call(this, name, where, rows, { ...options, ctx });
    if (options.upsert || !meta) return update(options.ctx);
    await checkReferences(host, meta, tenancy, rows, options.ctx, false);
    if (!mapping) return update(options.ctx);
    checkTenants(mapping, tenancy, rows);
    const { id } = mapping;
    const changed = where.map(
      (key) => readId(Utils.isPlainObject<Row>(key) ? key[id.property.name] : key, id) ?? '',
    );
    // This statement takes no condition, so the rows are locked to keep them from changing tenant meanwhile.
    const checked = async (ctx: Transaction): Promise<QueryResult> => {
      await requireOwnRows(host, mapping, tenancy, changed, ctx, 'for no key update');
      return update(ctx);
    };
    if (isStored(mapping) && affectsRoleable(mapping, rows))
      return tracker.track(mapping, undefined, options.ctx, async (ctx) => [await checked(ctx), { changed }]);
    return options.ctx ? checked(options.ctx) : host.connection.transactional(checked);
  };

  // Replacing a collection that is not loaded moves or deletes rows that the unit of work never saw.
  driver.syncCollections = async function (collections, options = {}) {
    const others = [];
    for (const collection of collections) {
      const { kind, targetMeta, mappedBy } = collection.property;
      const mapping = host.mappings.find(targetMeta);
      if (kind !== '1:m' || !isStored(mapping)) {
        others.push(collection);
        continue;
      }
      const columns = targetMeta?.properties[mappedBy]?.fieldNames ?? [];
      const children = async (ctx: Transaction): Promise<string[]> => {
        const text = `select ${quoteIdentifier(mapping.id.name)}::text as id from ${mapping.table}
          where ${columns.map((column) => `${quoteIdentifier(column)} = ?`).join(' and ')}`;
        const keys = helper(collection.owner).getPrimaryKeys(true) ?? [];
        return (await host.query<{ id: string }>(text, keys, ctx)).map(({ id }) => id);
      };
      await tracker.track(mapping, undefined, options.ctx, async (ctx) => {
        const before = await children(ctx);
        await syncCollections.call(this, [collection], { ...options, ctx });
        return [undefined, { changed: [...new Set([...before, ...(await children(ctx))])] }];
      });
    }
    return syncCollections.call(this, others, options);
  };
}
