import { unique } from '../../model/collections.js';
import type { EntryRow, GrantRow, RoleRow } from '../../store/tables/entities.js';
import { findMentions, type Mentions } from '../../store/queries/renames.js';
import type { Sql } from '../../store/db/sql.js';
import { byPair } from './mirror.js';
import { entryFor, patternsOver, type RenameAliases } from './aliases.js';

/** What is stored under the new name alone is copied back, so that the earlier version can see and revoke it. */
function targetsOf(held: readonly string[], from: readonly string[], to: string): readonly string[] {
  return held.includes(to) && !held.some((name) => from.includes(name)) ? [to, ...from] : [to];
}

export async function copyRole(sql: Sql, from: readonly string[], to: string): Promise<Mentions> {
  const names = [...from, to];
  const found = await findMentions(sql, names, []);
  const entries = [...byPair(found.entries).values()].flatMap((rows): EntryRow[] =>
    targetsOf(
      rows.map(({ role }) => role),
      from,
      to,
    ).flatMap((target) => entryFor(rows, names, target) ?? []),
  );
  const roles = found.roles.map((role) => ({
    ...role,
    includes: unique([...role.includes, ...targetsOf(role.includes, from, to)]),
  }));
  return { entries, grants: [], roles };
}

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
    [...names, ...from.flatMap(patternsOver).filter((each) => each !== '*')],
  );
  const grants = [...byPair(found.grants).values()].flatMap((rows): GrantRow[] =>
    targetsOf(
      rows.map(({ permission }) => permission),
      from,
      to,
    ).flatMap((target) => renameAliases.grantFor(rows, names, target, now) ?? []),
  );
  const roles = found.roles.map((role): RoleRow => {
    const targets = targetsOf(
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
