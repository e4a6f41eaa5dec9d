import type { Rulebook } from '../../engine/rulebook.js';
import type { JsonObject } from '../../model/json.js';
import type { Effect } from '../../model/results.js';
import { LONG, Parameters, isLive, isOfType, type Sql } from '../sql.js';
import { membersOf } from './groups.js';
import type { Slice } from './page.js';

export type HoldingJson = [role: string] | [permission: string, effect: Effect, when: string | null];

/** Subjects who hold the same things, and so get the same answer. */
export interface Cohort {
  readonly holdings: HoldingJson[];
  readonly size: number;
  /** Its first subjects after the cursor. */
  readonly refs: string[] | null;
  /** Set when a condition may tell subjects apart: such a cohort is one subject. */
  readonly single: string | null;
  readonly attributes: JsonObject | null;
}

export interface CohortFilter {
  readonly now: number;
  readonly chain: readonly string[];
  readonly type: string;
  /** The roles and grant names that can bear on the permission. */
  readonly roles: readonly string[];
  readonly patterns: readonly string[];
  /** Those of the roles with a condition on the subject. */
  readonly personalRoles: readonly string[];
}

/**
 * Everyone of a type who holds one of these things on a chain of scopes, groups expanded, gathered by what they
 * hold. SQL narrows and counts; the engine then judges each cohort once, so the rule is not written twice.
 */
export function findCohorts(
  sql: Sql,
  rulebook: Rulebook,
  filter: CohortFilter,
  slice: Slice,
): Promise<Cohort[]> {
  const parameters = new Parameters();
  const here = `t.scope = any(${parameters.texts(filter.chain)}) and ${isLive('t', parameters.time(filter.now))}`;
  return sql.query<Cohort>(
    `with recursive reach (ref, holding, personal) as (
      select t.assignable, json_build_array(t.role)::text collate "C", t.role = any(${parameters.texts(filter.personalRoles)})
        from rostra.roster_entry t where ${here} and t.role = any(${parameters.texts(filter.roles)})
      union
      select t.assignable, json_build_array(t.permission, t.effect, t.condition)::text, coalesce(t.condition ~ 'subject', false)
        from rostra.direct_grant t where ${here} and t.permission = any(${parameters.texts(filter.patterns)})
      union
      select m.assignable, reach.holding, reach.personal
        from reach, lateral (${membersOf('reach.ref', rulebook, filter.now, parameters)}) m
    ), subject as (
      select ref, string_agg(holding, ',' order by holding) as holdings, case when bool_or(personal) then ref end as single
      from reach where ${isOfType('ref', parameters.text(filter.type))} group by ref
    )
    select ('[' || holdings || ']')::json as holdings, count(*)::int as size, single,
      to_json((array_agg(ref order by ref) filter (where ref > ${parameters.text(slice.after?.[0] ?? '')}))
        [1:${parameters.add(slice.first + 1, 'int')}]) as refs,
      (select attributes from rostra.assignable where ref = single) as attributes
    from subject group by subject.holdings, single`,
    parameters.values,
    LONG,
  );
}

/** The stored attributes of those that have any. */
export async function findAttributes(sql: Sql, refs: readonly string[]): Promise<Map<string, JsonObject>> {
  const rows = await sql.query<{ ref: string; attributes: JsonObject }>(
    'select ref, attributes from rostra.assignable where ref = any($1::text[])',
    [refs],
  );
  return new Map(rows.map(({ ref, attributes }) => [ref, attributes]));
}
