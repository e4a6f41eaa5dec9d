import { assertDefined } from '../../model/collections.js';
import type { JsonObject } from '../../model/json.js';
import { GLOBAL } from '../../model/refs.js';
import { LONG, Parameters, allOf, isOfType, type Sql } from '../db/sql.js';
import { readPage, type PageRequest, type PageRows } from './page.js';
import {
  liesInRegion,
  liesWithin,
  passesThrough,
  roleablesWithin,
  rowsWithin,
  type TreeRegion,
} from './subtree.js';

export interface TreeRow {
  readonly ref: string;
  readonly path: readonly string[];
  /** It is present only if the filter has `withAttributes`. */
  readonly attributes: JsonObject;
}

export interface TreeFilter {
  readonly region: TreeRegion;
  /** Subtrees to leave out. */
  readonly outside: readonly string[];
  readonly parent?: string | null | undefined;
  readonly type?: string | null | undefined;
  readonly search?: string | null | undefined;
  readonly withAttributes?: boolean;
}

export function listRoleables(
  sql: Sql,
  filter: TreeFilter,
  pageRequest: PageRequest,
): Promise<PageRows<TreeRow>> {
  const { region, outside, parent, type, search, withAttributes } = filter;
  const parameters = new Parameters();
  const [top = [], ...deeper] = region;
  const has = (column: string, text: string): string =>
    `strpos(lower(${column} collate "default"), lower(${parameters.text(text)})) > 0`;
  const where = allOf([
    `r.ref <> '${GLOBAL}'`,
    `not ${liesInRegion('r', deeper, parameters)}`,
    outside.length > 0 && `not ${passesThrough('r.path', outside, parameters)}`,
    parent && `r.parent = ${parameters.text(parent)}`,
    type && isOfType('r.ref', parameters.text(type)),
    search && `(${has('r.ref', search)} or ${has('r.name', search)})`,
  ]);
  const select = `select r.ref, r.path${withAttributes ? ', r.attributes' : ''} from ${roleablesWithin(top, parameters)} r where ${where}`;
  return readPage(sql, { select, parameters, keys: ['ref'] }, pageRequest);
}

/** Lists the refs of a roleable and all below it, or only those of some types. */
export async function findSubtree(sql: Sql, ref: string, types?: readonly string[]): Promise<string[]> {
  const parameters = new Parameters();
  const where = types ? `split_part(r.ref, ':', 1) = any(${parameters.texts(types)})` : 'true';
  return queryRefs(
    sql,
    `select r.ref from ${roleablesWithin([ref], parameters)} r where ${where}`,
    parameters,
  );
}

/** Lists the scopes in these subtrees that own a stored permission with one of these names. */
export function findPermissionOwners(
  sql: Sql,
  names: readonly string[],
  within: readonly string[],
  column: 'name' | 'folded' = 'name',
): Promise<string[]> {
  const parameters = new Parameters();
  const where = `p.${column} = any(${parameters.texts(names)}) and ${liesWithin('p.owner', within, parameters)}`;
  return queryRefs(sql, `select distinct p.owner from rostra.permission p where ${where}`, parameters);
}

export interface RoleMatch {
  /** The role includes another role. */
  readonly includes?: boolean;
  /** One of the role's rules names one of these permissions. */
  readonly naming?: readonly string[];
  /** The role has one of these folded names. */
  readonly folded?: readonly string[];
}

/** Lists the scopes in these subtrees that own a role that matches every given field. */
export function findRoleOwners(
  sql: Sql,
  within: readonly string[],
  { includes, naming, folded }: RoleMatch,
): Promise<string[]> {
  const parameters = new Parameters();
  const where = allOf([
    folded && liesWithin('r.owner', within, parameters),
    includes && `r.includes <> '{}'`,
    naming &&
      `exists (select from jsonb_array_elements(r.allow || r.forbid) rule
        where rule ->> 'permission' = any(${parameters.texts(naming)}))`,
    folded && `r.folded = any(${parameters.texts(folded)})`,
  ]);
  const from = rowsWithin('role', folded ? [GLOBAL] : within, parameters);
  return queryRefs(sql, `select distinct r.owner from ${from} r where ${where}`, parameters);
}

async function queryRefs(sql: Sql, select: string, parameters: Parameters): Promise<string[]> {
  const [row] = await sql.query<{ refs: string[] }>(
    `select to_json(array(${select})) as refs`,
    parameters.values,
    LONG,
  );
  return assertDefined(row).refs;
}
