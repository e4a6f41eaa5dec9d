import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import type { JsonObject } from '../../model/json.js';
import { TENANT } from '../../model/refs.js';
import type { Effect } from '../../model/results.js';
import { NO_JIT, Parameters, isLive, isOfType, type Sql } from '../db/sql.js';
import { selectMembers } from './groups.js';
import type { PageRequest } from './page.js';

export type AssignmentJson = [role: string] | [permission: string, effect: Effect, when: string | null];

/** Subjects who hold the same things, and so get the same answer. */
export interface Cohort {
  readonly assignments: AssignmentJson[];
  readonly size: number;
  /** Its first subjects after the page's cursor. */
  readonly refs: string[] | null;
  /** The cohort's only subject, when a condition may tell subjects apart. `attributes` are that subject's. */
  readonly single: string | null;
  readonly attributes: JsonObject | null;
  /** The last candidate of this batch, or null if there are no more. It is the same in every cohort. */
  readonly lastCandidate: string | null;
}

export interface CohortFilter {
  readonly now: number;
  readonly chain: readonly string[];
  readonly type: string;
  /** The roles and grant names that can bear on the permission. */
  readonly roles: readonly string[];
  readonly patterns: readonly string[];
  /** The roles with a condition that reads the subject. Each of their holders is a cohort alone. */
  readonly personalRoles: readonly string[];
  /** When it is given, a grant with any other condition makes its holder a cohort alone. */
  readonly sharedConditions?: readonly string[];
}

/** Which candidates to look at: about `size` of them after a ref. Without a size, all of them. */
export interface CandidateBatch {
  readonly after: string;
  readonly size: number | undefined;
}

/**
 * Finds the subjects of a type who hold one of these roles or grants on a chain of scopes, directly or through a
 * group, and groups them by what they hold. SQL only narrows and counts. The engine decides for each cohort.
 */
export function findCohorts(
  sql: Sql,
  policy: CompiledPolicy,
  filter: CohortFilter,
  batch: CandidateBatch,
  pageRequest: PageRequest,
): Promise<Cohort[]> {
  const parameters = new Parameters();
  const live = isLive('t', parameters.time(filter.now));
  const [chain, roles, patterns] = [filter.chain, filter.roles, filter.patterns].map((list) =>
    parameters.texts(list),
  );
  const personalRoles = parameters.texts(filter.personalRoles);
  const isPersonalGrant = filter.sharedConditions
    ? `t.condition is not null and t.condition <> all(${parameters.texts(filter.sharedConditions)})`
    : 'false';
  const held = (tail: string): string => `select h.* from unnest(${chain}) step, lateral (
    (select assignable, json_build_array(t.role)::text collate "C" as assignment, t.role = any(${personalRoles}) as personal
      from rostra.roster_entry t where t.scope = step and ${live} and t.role = any(${roles}) ${tail})
    union all
    (select assignable, json_build_array(t.permission, t.effect, t.condition)::text, ${isPersonalGrant}
      from rostra.direct_grant t where t.scope = step and ${live} and t.permission = any(${patterns}) ${tail})) h`;
  const members = (tail: string): string =>
    selectMembers('groups.assignable', policy, filter.now, parameters, tail);
  const candidates = (tail: string): string =>
    `${held(tail)} union all select m.assignable, assignment, personal from groups, lateral (${members(tail)}) m`;

  // Each part is a range of a primary key, and `offset 0` keeps the planner to that, so the cost follows the batch, not the table.
  const kinds = `unnest(${parameters.texts([TENANT, ...policy.groupTypes])}) kind`;
  const ofKind = `and ${isOfType('assignable', 'kind')} offset 0`;
  const type = parameters.text(filter.type);
  const wanted = `and ${isOfType('assignable', type)} and assignable > ${parameters.text(batch.after)}`;
  const size = batch.size && parameters.add(batch.size, 'int');
  const reached = size
    ? `select assignable from (${candidates(`${wanted} order by assignable limit ${size}`)}) c order by 1 offset ${size} - 1 limit 1`
    : 'select null::text';

  return sql.query<Cohort>(
    `with recursive groups as (
      select g.* from ${kinds}, lateral (${held(ofKind)}) g
      union
      select m.assignable, assignment, personal from groups, ${kinds}, lateral (${members(ofKind)}) m
    ), reached (ref) as materialized (${reached}), subject as (
      select assignable as ref, string_agg(distinct assignment, ',' order by assignment) as assignments,
        case when bool_or(personal) then assignable end as single
      from (${candidates(`${wanted} and assignable <= coalesce((select ref from reached), ${type} || ';') offset 0`)}) c
      group by assignable
    )
    select ('[' || assignments || ']')::json as assignments, count(*)::int as size, single, (select ref from reached) as "lastCandidate",
      to_json((array_agg(ref order by ref) filter (where ref > ${parameters.text(pageRequest.after?.[0] ?? '')}))
        [1:${parameters.add(pageRequest.first + 1, 'int')}]) as refs,
      (select attributes from rostra.assignable where ref = single) as attributes
    from subject group by subject.assignments, single`,
    parameters.values,
    NO_JIT,
  );
}

/** Finds the stored attributes of these assignables. One that has none is left out. */
export async function findAttributes(sql: Sql, refs: readonly string[]): Promise<Map<string, JsonObject>> {
  const rows = await sql.query<{ ref: string; attributes: JsonObject }>(
    'select ref, attributes from rostra.assignable where ref = any($1::text[])',
    [refs],
  );
  return new Map(rows.map(({ ref, attributes }) => [ref, attributes]));
}
