import type { EntityMetadata } from '@mikro-orm/core';
import { RostraError, quote } from '../../model/errors.js';
import { columnOf, fits, idIn, keysIn, quoted, type Column, type Row } from './column.js';
import { isAmong, type Host, type Transaction } from './host.js';
import type { Mapping } from './mapping.js';
import type { Tenancy } from './tenancy.js';

export function foreignRow({ meta }: Mapping): RostraError {
  return new RostraError('FORBIDDEN', `A ${meta.className} cannot be written outside this tenant.`);
}

/** The tenant that a new row gets when it names none. A new tenant is never the current one. */
export function stampOf({ id, tenant }: Mapping, tenancy: Tenancy): string | undefined {
  const first = tenant && tenancy.ids()?.[0];
  return first !== undefined && tenant && tenant.name !== id.name && fits(tenant, first) ? first : undefined;
}

/** Refuses data that names another tenant. With `stampAs`, the rows are new, and get theirs under that key. */
export function checkTenants(
  mapping: Mapping,
  tenancy: Tenancy,
  rows: readonly Row[],
  stampAs?: string,
): void {
  const { tenant } = mapping;
  const ids = tenant && tenancy.ids();
  if (!tenant || !ids) return;
  const allowed = new Set<string | null>(ids);
  for (const row of rows) {
    if (stampAs !== undefined && keysIn(row, tenant).length === 0)
      row[stampAs] = stampOf(mapping, tenancy) ?? null;
    for (const key of keysIn(row, tenant))
      if (!allowed.has(idIn(row[key], tenant))) throw foreignRow(mapping);
  }
}

/** Another tenant's row and one that does not exist get the same answer. */
export async function requireOwn(
  host: Host,
  mapping: Mapping,
  tenancy: Tenancy,
  wanted: readonly string[],
  transaction: Transaction,
  lock: '' | 'for no key update' = '',
): Promise<void> {
  const { table, id, tenant, meta } = mapping;
  const tenants = wanted.length > 0 && tenant && tenancy.ids();
  if (!tenant || !tenants) return;
  const [isWanted, ids] = isAmong(id, wanted);
  const [isOwn, owners] = isAmong(tenant, tenants);
  const rows = await host.query<{ id: string }>(
    `select ${quoted(id.name)}::text as id from ${table} where ${isWanted} and ${isOwn} ${lock}`,
    [ids, owners],
    transaction,
  );
  const found = new Set(rows.map((row) => row.id));
  const missing = wanted.find((each) => !found.has(each));
  if (missing !== undefined)
    throw new RostraError('NOT_FOUND', `There is no ${meta.className} ${quote(missing)}.`);
}

/** The columns of an entity that point at tenants' rows, each with what it points at. */
export function referencesOf(host: Host, meta: EntityMetadata): [Column, Mapping][] {
  const { mappings } = host;
  const own = mappings.of(meta);
  const references = new Map<string, [Column, Mapping]>();
  const add = (column: Column | undefined, target: Mapping | undefined): void => {
    if (column && target?.tenant && column.name !== own?.tenant?.name)
      references.set(column.name, [column, target]);
  };
  for (const property of meta.root.relations) {
    if (property.kind === 'm:1' || (property.kind === '1:1' && property.owner))
      add(columnOf(property), mappings.of(property.targetMeta));
  }
  for (const parent of own?.node?.parents ?? []) add(parent, mappings.byType.get(parent.type));
  return [...references.values()];
}

/** A row that pointed at another tenant's would sit under it in the tree, and show in its relations. */
export async function checkReferences(
  host: Host,
  meta: EntityMetadata,
  tenancy: Tenancy,
  rows: readonly Row[],
  transaction: Transaction,
  inserted: boolean,
): Promise<void> {
  for (const [column, target] of referencesOf(host, meta)) {
    if (!rows.some((row) => keysIn(row, column).some((key) => row[key] !== null)) || !tenancy.ids()) continue;
    const wanted = new Set(idsIn(rows, column));
    if (inserted && target === host.mappings.of(meta))
      for (const id of idsIn(rows, target.id)) wanted.delete(id);
    await requireOwn(host, target, tenancy, [...wanted], transaction);
  }
}

export function idsIn(rows: readonly Row[], column: Column): string[] {
  return rows.flatMap((row) => keysIn(row, column).flatMap((key) => idIn(row[key], column) ?? []));
}
