import type { EntityMetadata } from '@mikro-orm/core';
import { RostraError, quote } from '../../model/errors.js';
import {
  toIdColumn,
  canHoldId,
  readId,
  findColumnKeys,
  quoteIdentifier,
  type IdColumn,
  type Row,
} from './column.js';
import { matchIds, type HostDatabase, type Transaction } from './host-database.js';
import type { Mapping } from './mapping.js';
import type { Tenancy } from './tenancy.js';

export function otherTenantError({ meta }: Mapping): RostraError {
  return new RostraError('FORBIDDEN', `A ${meta.className} cannot be written outside this tenant.`);
}

/**
 * Returns the tenant's id for a new row that names none. A tenant's own row gets none, since a new tenant is
 * never the current one.
 */
export function getDefaultTenantId({ id, tenant }: Mapping, tenancy: Tenancy): string | undefined {
  const first = tenant && tenancy.ids()?.[0];
  return first !== undefined && tenant && tenant.name !== id.name && canHoldId(tenant, first)
    ? first
    : undefined;
}

/**
 * Refuses data that names another tenant. With `defaultKey` the rows are new, and each that names no tenant
 * gets the default under that key.
 */
export function checkTenants(
  mapping: Mapping,
  tenancy: Tenancy,
  rows: readonly Row[],
  defaultKey?: string,
): void {
  const { tenant } = mapping;
  const ids = tenant && tenancy.ids();
  if (!tenant || !ids) return;
  const allowed = new Set<string | null>(ids);
  for (const row of rows) {
    if (defaultKey !== undefined && findColumnKeys(row, tenant).length === 0)
      row[defaultKey] = getDefaultTenantId(mapping, tenancy) ?? null;
    for (const key of findColumnKeys(row, tenant))
      if (!allowed.has(readId(row[key], tenant))) throw otherTenantError(mapping);
  }
}

/**
 * Throws `NOT_FOUND` unless each id is a row of the tenancy. Another tenant's row gets the same error as one
 * that does not exist.
 */
export async function requireOwnRows(
  host: HostDatabase,
  mapping: Mapping,
  tenancy: Tenancy,
  wanted: readonly string[],
  transaction: Transaction,
  lock: '' | 'for no key update' = '',
): Promise<void> {
  const { table, id, tenant, meta } = mapping;
  const tenants = wanted.length > 0 && tenant && tenancy.ids();
  if (!tenant || !tenants) return;
  const [isWanted, ids] = matchIds(id, wanted);
  const [isOwn, owners] = matchIds(tenant, tenants);
  const rows = await host.query<{ id: string }>(
    `select ${quoteIdentifier(id.name)}::text as id from ${table} where ${isWanted} and ${isOwn} ${lock}`,
    [ids, owners],
    transaction,
  );
  const found = new Set(rows.map((row) => row.id));
  const missing = wanted.find((each) => !found.has(each));
  if (missing !== undefined)
    throw new RostraError('NOT_FOUND', `There is no ${meta.className} ${quote(missing)}.`);
}

/** Lists the columns of an entity that point at tenants' rows, each with the mapping of its target. */
export function listTenantReferences(host: HostDatabase, meta: EntityMetadata): [IdColumn, Mapping][] {
  const { mappings } = host;
  const own = mappings.find(meta);
  const references = new Map<string, [IdColumn, Mapping]>();
  const add = (column: IdColumn | undefined, target: Mapping | undefined): void => {
    if (column && target?.tenant && column.name !== own?.tenant?.name)
      references.set(column.name, [column, target]);
  };
  for (const property of meta.root.relations) {
    if (property.kind === 'm:1' || (property.kind === '1:1' && property.owner))
      add(toIdColumn(property), mappings.find(property.targetMeta));
  }
  for (const parent of own?.node?.parents ?? []) add(parent, mappings.byType.get(parent.type));
  return [...references.values()];
}

/**
 * Refuses data that points at another tenant's row. The written row would sit under that row in the tree, and
 * show in its relations.
 */
export async function checkReferences(
  host: HostDatabase,
  meta: EntityMetadata,
  tenancy: Tenancy,
  rows: readonly Row[],
  transaction: Transaction,
  inserted: boolean,
): Promise<void> {
  for (const [column, target] of listTenantReferences(host, meta)) {
    if (!rows.some((row) => findColumnKeys(row, column).some((key) => row[key] !== null)) || !tenancy.ids())
      continue;
    const wanted = new Set(readIds(rows, column));
    if (inserted && target === host.mappings.find(meta))
      for (const id of readIds(rows, target.id)) wanted.delete(id);
    await requireOwnRows(host, target, tenancy, [...wanted], transaction);
  }
}

function readIds(rows: readonly Row[], column: IdColumn): string[] {
  return rows.flatMap((row) => findColumnKeys(row, column).flatMap((key) => readId(row[key], column) ?? []));
}
