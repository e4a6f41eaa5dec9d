import { TENANT } from '../../model/refs.js';
import { inBatches } from '../db/cursor.js';
import { LONG, Parameters, isLive, type Sql } from '../db/sql.js';
import { rowsWithin } from './subtree.js';

/** A row of a roster file. `expiresAt` is in milliseconds since 1970. */
export interface StagedRow {
  readonly line: number;
  readonly assignable: string;
  readonly role: string;
  readonly on: string;
  readonly expiresAt: number | null;
}

/**
 * Creates the temporary table in which the database holds and sorts a file's rows, so that memory does not grow
 * with the file.
 */
export async function createStage(sql: Sql): Promise<void> {
  await sql.query(`create temporary table rostra_import (
    line integer, assignable text collate "C", role text, "on" text collate "C", "expiresAt" float8
  ) on commit drop`);
}

export async function stage(sql: Sql, rows: readonly StagedRow[]): Promise<void> {
  await sql.query(
    'insert into pg_temp.rostra_import select * from json_populate_recordset(null::pg_temp.rostra_import, $1::text::json)',
    [JSON.stringify(rows)],
    LONG,
  );
}

/**
 * Reads the staged rows in batches, sorted by scope and assignable. With `outerFirst`, a tenant's rows come
 * before those of the tenants inside it, and rows outside every tenant come last.
 */
export function readStage(sql: Sql, outerFirst: boolean, size: number): AsyncGenerator<StagedRow[], void> {
  const depth = `(select nullif(count(*), 0) from rostra.roleable r, unnest(r.path) step
    where r.ref = s."on" and step like '${TENANT}:%')`;
  const select = outerFirst
    ? `with scope as materialized (select "on", ${depth} as depth from (select distinct "on" from pg_temp.rostra_import) s)
      select i.* from pg_temp.rostra_import i join scope using ("on") order by depth nulls last, "on", assignable, line`
    : 'select * from pg_temp.rostra_import order by "on", assignable, line';
  return inBatches(sql, select, [], size);
}

export interface ExportedEntry {
  readonly assignable: string;
  readonly role: string;
  readonly on: string;
  readonly expiresAt: number | null;
  /**
   * The owner of the entry's stored role, if that role's name would resolve to another role. Otherwise it is
   * null.
   */
  readonly hiddenIn: string | null;
}

/**
 * Reads the live entries within a scope. An entry of a role that the policy lacks gives nothing, and is left
 * out.
 */
export function readRoster(
  sql: Sql,
  filter: { within: string; now: number; policyRoles: readonly string[]; hashedKeys: boolean },
): AsyncGenerator<ExportedEntry[], void> {
  const parameters = new Parameters();
  const policyRoles = parameters.texts(filter.policyRoles);
  const select = `select t.assignable, coalesce(r.name, t.role) as role, t.scope as "on",
      rostra.ms(t.expires_at) as "expiresAt",
      case when r.name = any(${policyRoles}) or (${filter.hashedKeys} and r.name ~ '^[0-9a-f]{64}$') or exists (
        select from rostra.roleable o, unnest(o.path || 'global'::text) above, rostra.role other
        where o.ref = r.owner and above <> r.owner
          and other.owner = above and other.folded = r.folded and other.name = r.name offset 0
      ) then r.owner end as "hiddenIn"
    from ${rowsWithin('roster_entry', [filter.within], parameters)} t left join rostra.role r on r.id = t.stored_role
    where ${isLive('t', parameters.time(filter.now))}
      and (r.id is not null or t.role = any(${policyRoles}))
    order by t.scope, t.assignable, 2`;
  return inBatches(sql, select, parameters.values, 5000);
}
