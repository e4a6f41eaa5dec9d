import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { TENANT } from '../../model/refs.js';
import { NO_JIT, Parameters, isLive, type Sql } from '../db/sql.js';

/**
 * A `select` of the direct members of the group in `column`, which is empty for what is no group.
 * `tail` follows the conditions of each of its two parts, and may narrow or limit `assignable`.
 */
export function selectMembers(
  column: string,
  policy: CompiledPolicy,
  now: number,
  parameters: Parameters,
  tail = '',
): string {
  const joining = [...policy.roles.values()].filter((role) => !role.suspends).map((role) => role.id);
  const type = `split_part(${column}, ':', 1)`;
  return `(select assignable from rostra.member m
      where ${policy.spec.tenancy !== 'off'} and ${type} = '${TENANT}' and m.tenant = ${column} ${tail})
    union all
    (select assignable from rostra.roster_entry e
      where ${type} = any(${parameters.texts(policy.groupTypes)}) and e.scope = ${column} and ${isLive('e', parameters.time(now))}
      and coalesce((select not suspends from rostra.role where id = e.stored_role), e.role = any(${parameters.texts(joining)})) ${tail})`;
}

export interface GroupEdge {
  readonly group: string;
  readonly member: string;
}

/** Every live membership in these groups and in the groups inside them. */
export function findGroupEdges(
  sql: Sql,
  policy: CompiledPolicy,
  now: number,
  groups: readonly string[],
  members: 'all' | 'groups',
): Promise<GroupEdge[]> {
  const parameters = new Parameters();
  const kept =
    members === 'all'
      ? 'true'
      : `split_part(m.assignable, ':', 1) = any(${parameters.texts([TENANT, ...policy.groupTypes])})`;
  return sql.query<GroupEdge>(
    `with recursive edge ("group", member) as (
      select null::text collate "C", g collate "C" from unnest(${parameters.texts(groups)}) g
      union
      select edge.member, m.assignable from edge, lateral (${selectMembers('edge.member', policy, now, parameters)}) m
      where ${kept}
    ) select * from edge where "group" is not null`,
    parameters.values,
    NO_JIT,
  );
}
