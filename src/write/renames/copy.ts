import { unique } from '../../model/collections.js';
import type { EntryRow, GrantRow, RoleRow } from '../../store/tables/entities.js';
import { findMentions, type Mentions } from '../../store/queries/renames.js';
import type { Sql } from '../../store/db/sql.js';
import { groupByPair } from './mirror.js';
import { translateEntries, listCoveringPatterns, type RenameAliases } from './aliases.js';

/**
 * Returns the names to copy to. What is stored only under the new name is also copied back to the old names,
 * so that the earlier version of the policy can see and revoke it.
 */
function chooseTargetNames(
  storedNames: readonly string[],
  from: readonly string[],
  to: string,
): readonly string[] {
  return storedNames.includes(to) && !storedNames.some((name) => from.includes(name)) ? [to, ...from] : [to];
}

/** Returns the entries and stored roles to write when a role's rename begins. It writes nothing itself. */
export async function copyRole(sql: Sql, from: readonly string[], to: string): Promise<Mentions> {
  const names = [...from, to];
  const found = await findMentions(sql, names, []);
  const entries = [...groupByPair(found.entries).values()].flatMap((rows): EntryRow[] =>
    chooseTargetNames(
      rows.map(({ role }) => role),
      from,
      to,
    ).flatMap((target) => translateEntries(rows, names, target) ?? []),
  );
  const roles = found.roles.map((role) => ({
    ...role,
    includes: unique([...role.includes, ...chooseTargetNames(role.includes, from, to)]),
  }));
  return { entries, grants: [], roles };
}

/**
 * Returns the grants and stored roles to write when a permission's rename begins. It writes nothing itself.
 */
export async function copyPermission(
  sql: Sql,
  renameAliases: RenameAliases,
  from: readonly string[],
  to: string,
  now: number,
): Promise<Mentions> {
  const names = [...from, to];
  const found = await findMentions(
    sql,
    [],
    [...names, ...from.flatMap(listCoveringPatterns).filter((each) => each !== '*')],
  );
  const grants = [...groupByPair(found.grants).values()].flatMap((rows): GrantRow[] =>
    chooseTargetNames(
      rows.map(({ permission }) => permission),
      from,
      to,
    ).flatMap((target) => renameAliases.translateGrants(rows, names, target, now) ?? []),
  );
  const roles = found.roles.map((role): RoleRow => {
    const targets = chooseTargetNames(
      [...role.allow, ...role.forbid].map(({ permission }) => permission),
      from,
      to,
    );
    const copies = targets.map((target) => renameAliases.translateRules(role, names, target));
    const merged = (side: 'allow' | 'forbid') => [
      ...role[side].filter(({ permission }) => !targets.includes(permission)),
      ...copies.flatMap((rules) => rules[side]),
    ];
    return { ...role, allow: merged('allow'), forbid: merged('forbid') };
  });
  return { entries: [], grants, roles };
}
