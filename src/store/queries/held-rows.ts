import { assertDefined } from '../../model/collections.js';
import type { JsonObject } from '../../model/json.js';
import { GLOBAL } from '../../model/refs.js';
import type { EntryRow, GrantRow, MemberRow } from '../tables/entities.js';
import { createRowDecoder, type RowJson } from '../tables/row-json.js';
import { LONG, Parameters, allOf, isLive, type Sql } from '../db/sql.js';
import { liesWithin, rowsWithin, type ScopedTable } from './subtree.js';

export interface HeldRows {
  readonly entries: EntryRow[];
  readonly grants: GrantRow[];
  readonly members: MemberRow[];
}

export type EntryJson = RowJson<'RosterEntry'>;
export type GrantJson = RowJson<'DirectGrant'>;

interface HeldJson {
  entries: EntryJson[] | null;
  grants: GrantJson[] | null;
  members: RowJson<'Member'>[] | null;
}

export const decodeEntry = createRowDecoder('RosterEntry');
export const decodeGrant = createRowDecoder('DirectGrant');

function decodeHeld({ entries, grants, members }: HeldJson): HeldRows {
  return {
    entries: entries?.map(decodeEntry) ?? [],
    grants: grants?.map(decodeGrant) ?? [],
    members: members ?? [],
  };
}

/**
 * Reads what each assignable holds on the scope that it is paired with, and its tenants and attributes. A write
 * starts from this.
 */
export async function readPairs(
  sql: Sql,
  pairs: readonly (readonly [assignable: string, scope: string])[],
): Promise<HeldRows & { attributes: Map<string, JsonObject> }> {
  const [row] = await sql.query<{
    pairs: HeldJson & { attributes: RowJson<'Assignable'>[] | null };
  }>('select rostra.pairs($1, $2, $3)', [
    pairs.map(([assignable]) => assignable),
    pairs.map(([, scope]) => scope),
    [...new Set(pairs.map(([ref]) => ref))],
  ]);
  const json = assertDefined(row).pairs;
  return {
    ...decodeHeld(json),
    attributes: new Map(json.attributes?.map(({ ref, attributes }) => [ref, attributes])),
  };
}

/** Selects the rows that match every given field, including expired ones. */
export interface HeldFilter {
  readonly kinds: readonly (keyof HeldRows)[];
  readonly on?: readonly string[];
  readonly within?: string;
  readonly outside?: string;
  readonly assignables?: readonly string[];
  /** Ids of stored roles. */
  readonly storedRoles?: readonly string[];
  readonly permissions?: readonly string[];
  /**
   * Keeps only restrictions: denies, and entries of suspending roles. Its value lists the policy's suspending
   * roles.
   */
  readonly restricting?: readonly string[];
}

export async function findHeld(sql: Sql, filter: HeldFilter): Promise<HeldRows> {
  const { kinds, on, within, outside, assignables, storedRoles, permissions, restricting } = filter;
  const parameters = new Parameters();
  const select = (table: ScopedTable, scope: string, ...more: (string | undefined)[]): string =>
    `(select json_agg(t) from ${rowsWithin(table, [(!assignables && within) || GLOBAL], parameters)} t where ${allOf(
      [
        on && `t.${scope} = any(${parameters.texts(on)})`,
        within && assignables && liesWithin(`t.${scope}`, [within], parameters),
        outside && `not ${liesWithin(`t.${scope}`, [outside], parameters)}`,
        assignables && `t.assignable = any(${parameters.texts(assignables)})`,
        ...more,
      ],
    )})`;
  const selects: Record<keyof HeldRows, () => string> = {
    entries: () =>
      select(
        'roster_entry',
        'scope',
        storedRoles && `t.stored_role = any(${parameters.texts(storedRoles)})`,
        restricting &&
          `(t.role = any(${parameters.texts(restricting)}) or (select suspends from rostra.role where id = t.stored_role))`,
      ),
    grants: () =>
      select(
        'direct_grant',
        'scope',
        permissions && `t.permission = any(${parameters.texts(permissions)})`,
        restricting && `t.effect = 'DENY'`,
      ),
    members: () => select('member', 'tenant'),
  };
  const columns = kinds.map((kind) => `${selects[kind]()} as ${kind}`).join(', ');
  const [row] = await sql.query<HeldJson>(`select ${columns}`, parameters.values, LONG);
  return decodeHeld(assertDefined(row));
}

/** Counts the live entries and grants on a scope and below it. */
export async function countHeld(sql: Sql, within: string, now: number): Promise<number> {
  const parameters = new Parameters();
  const count = (table: ScopedTable): string =>
    `(select count(*) from ${rowsWithin(table, [within], parameters)} t where ${isLive('t', parameters.time(now))})`;
  const [row] = await sql.query<{ count: number }>(
    `select (${count('roster_entry')} + ${count('direct_grant')})::int as count`,
    parameters.values,
    LONG,
  );
  return assertDefined(row).count;
}

/** Counts the entries without an expiry for each role and scope. Each count stops at `enough`. */
export async function countLastingHolders(
  sql: Sql,
  wanted: readonly { scope: string; role: string; enough: number }[],
): Promise<number[]> {
  const rows = await sql.query<{ count: number }>(
    `select (select count(*)::int from (select from rostra.roster_entry e
        where e.scope = w.scope and e.role = w.role and e.expires_at is null limit w.enough) held) as count
    from unnest($1::text[], $2::text[], $3::int[]) with ordinality w (scope, role, enough, n) order by n`,
    [wanted.map(({ scope }) => scope), wanted.map(({ role }) => role), wanted.map(({ enough }) => enough)],
    LONG,
  );
  return rows.map(({ count }) => count);
}
