import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { roleMakesMember, tenantsHaveMembers } from '../../engine/membership.js';
import { TENANT } from '../../model/refs.js';
import { NO_JIT, Parameters, isLive, type Sql } from '../db/sql.js';

/**
 * A `select` of the direct members of the group whose ref is in `column`. It is empty for a ref that is no group.
 * It is a union of two parts, and `tail` is added to the conditions of each, to narrow or limit `assignable`.
 */
export function selectMembers(
  column: string,
  policy: CompiledPolicy,
  now: number,
  parameters: Parameters,
  tail = '',
): string {
  const type = `split_part(${column}, ':', 1)`;
  return `(select assignable from rostra.member m
      where ${tenantsHaveMembers(policy)} and ${type} = '${TENANT}' and m.tenant = ${column} ${tail})
    union all
    (select assignable from rostra.roster_entry e
      where ${type} = any(${parameters.texts(policy.groupTypes)}) and e.scope = ${column}
      and ${isLive('e', parameters.time(now))} and ${hasJoiningRole('e', policy, parameters)} ${tail})`;
}

/**
 * The condition that the role of the entry with this alias makes its holder a member. The engine is asked about
 * each policy role, and about both values that a stored role's flag can have, so SQL does not restate the rule.
 */
function hasJoiningRole(alias: string, policy: CompiledPolicy, parameters: Parameters): string {
  const policyRoles = [...policy.roles.values()].filter(roleMakesMember).map(({ id }) => id);
  const flags = [true, false].filter((suspends) => roleMakesMember({ suspends }));
  return `coalesce((select suspends in (${flags.join()}) from rostra.role where id = ${alias}.stored_role),
    ${alias}.role = any(${parameters.texts(policyRoles)}))`;
}

export interface GroupEdge {
  readonly group: string;
  readonly member: string;
}

/** Finds every live membership in these groups, and in the groups inside them. */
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
