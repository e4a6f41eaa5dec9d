import { GLOBAL } from '../../model/refs.js';
import type { Parameters } from '../db/sql.js';

/**
 * The roleables in these subtrees, as a `from` item. Its cost follows the subtrees, not the table: given a plain
 * join or an array, the planner may walk the whole table, or compare every row with every ref.
 */
export function roleablesWithin(scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'rostra.roleable';
  return `(select below.* from unnest(${parameters.texts(scopes)}) top (ref),
    lateral (select * from rostra.roleable where path @> array[top.ref] offset 0) below)`;
}

/** For each table, the first two columns of its index that starts with the scope. */
const BY_SCOPE = {
  roster_entry: ['scope', 'assignable'],
  direct_grant: ['scope', 'assignable'],
  member: ['tenant', 'assignable'],
  role: ['owner', 'folded'],
} as const;

export type ScopedTable = keyof typeof BY_SCOPE;

/** A table's rows in these subtrees, as a `from` item. The order keeps each look-up on the index. */
export function rowsWithin(table: ScopedTable, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return `rostra.${table}`;
  const [scope, next] = BY_SCOPE[table];
  return `(select found.* from ${roleablesWithin(scopes, parameters)} roleable_row,
    lateral (select * from rostra.${table} where ${scope} = roleable_row.ref order by ${next} offset 0) found)`;
}

/**
 * The condition that a ref lies in these subtrees. It costs one look-up for each row, so use it on rows that
 * another condition finds.
 */
export function liesWithin(column: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `(select ${passesThrough('roleable_row.path', scopes, parameters)} from rostra.roleable roleable_row where roleable_row.ref = ${column})`;
}

/** The condition that a path goes through one of these scopes. A long list is hashed, which `&&` would not do. */
export function passesThrough(path: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `exists (select from unnest(${path}) step where step = any(${parameters.texts(scopes)}))`;
}

/**
 * A part of the tree, as layers of scopes. Going down from the top, a scope in the first layer includes its
 * subtree, one in the second layer excludes its subtree again, one in the third includes it again, and so on.
 */
export type TreeRegion = readonly (readonly string[])[];

/** The condition that the roleable with this alias lies in the region. */
export function liesInRegion(alias: string, region: TreeRegion, parameters: Parameters): string {
  return region.reduceRight(
    (inner, layer) => `(${passesThrough(`${alias}.path`, layer, parameters)} and not ${inner})`,
    'false',
  );
}
