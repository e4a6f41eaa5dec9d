import { assertDefined } from '../../model/collections.js';
import { decodeRoleRow, type RowJson } from '../tables/row-json.js';
import type { EntryRow, GrantRow, RoleRow } from '../tables/entities.js';
import { LONG, type Sql } from '../db/sql.js';
import { decodeEntry, decodeGrant, type EntryJson, type GrantJson } from './held-rows.js';

/** A `renamedFrom` whose data is kept under both names. */
export interface Rename {
  readonly kind: 'ROLE' | 'PERMISSION';
  readonly from: string;
  readonly to: string;
}

export interface Mentions {
  readonly entries: EntryRow[];
  readonly grants: GrantRow[];
  readonly roles: RoleRow[];
}

const RECORDS = 'json_to_recordset($1::text::json) r (kind text, "from" text, "to" text)';

export function listRenames(sql: Sql): Promise<Rename[]> {
  return sql.query<Rename>(
    'select kind, old_name as "from", new_name as "to" from rostra.rename order by 1, 2, 3',
  );
}

export async function addRenames(sql: Sql, renames: readonly Rename[]): Promise<void> {
  await sql.query(`insert into rostra.rename (kind, old_name, new_name) select * from ${RECORDS}`, [
    JSON.stringify(renames),
  ]);
}

export async function dropRenames(sql: Sql, renames: readonly Rename[]): Promise<void> {
  await sql.query(
    `delete from rostra.rename t using ${RECORDS} where (t.kind, t.old_name, t.new_name) = (r.kind, r."from", r."to")`,
    [JSON.stringify(renames)],
  );
}

/** Finds every row that names one of these policy roles or permission patterns. */
export async function findMentions(
  sql: Sql,
  roles: readonly string[],
  patterns: readonly string[],
): Promise<Mentions> {
  const entries = await sql.query<{ row: EntryJson }>(
    'select to_json(t) as row from rostra.roster_entry t where role = any($1::text[])',
    [roles],
    LONG,
  );
  const [rest] = await sql.query<{ grants: GrantJson[] | null; roles: RowJson<'Role'>[] | null }>(
    `select (select json_agg(t) from rostra.direct_grant t where permission = any($2::text[])) as grants,
      (select json_agg(t) from rostra.role t where includes && $1::text[] or exists (
        select from jsonb_array_elements(allow || forbid) rule where rule ->> 'permission' = any($2::text[]))) as roles`,
    [roles, patterns],
    LONG,
  );
  return {
    entries: entries.map(({ row }) => decodeEntry(row)),
    grants: assertDefined(rest).grants?.map(decodeGrant) ?? [],
    roles: assertDefined(rest).roles?.map(decodeRoleRow) ?? [],
  };
}

/** Finds the stored permissions that have one of these names, or whose CRUD actions do. */
export function findPermissionsTaking(
  sql: Sql,
  names: readonly string[],
): Promise<{ owner: string; name: string }[]> {
  return sql.query(
    `select owner, name from rostra.permission where name = any($1::text[]) or crud and
      array[name || ':create', name || ':read', name || ':update', name || ':delete']::text[] && $1::text[] order by 1, 2`,
    [names],
    LONG,
  );
}
