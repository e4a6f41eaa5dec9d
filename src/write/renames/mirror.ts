import { isDeepStrictEqual } from 'node:util';
import { groupBy, joinKey, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { foldName, permissionsMadeBy } from '../../model/names.js';
import type { EntryRow, GrantRow, RoleRow } from '../../store/tables/entities.js';
import { readPairs } from '../../store/queries/held-rows.js';
import { entryFor, patternsOver, type Rules, type RenameAliases } from './aliases.js';
import type { Draft } from '../draft.js';

export function byPair<Row extends EntryRow | GrantRow>(rows: readonly Row[]): Map<string, Row[]> {
  return groupBy(rows, ({ assignable, scope }) => joinKey(assignable, scope));
}

/** A role without its rules and includes under other versions' names. */
export function withoutForeign(role: RoleRow, renameAliases: Pick<RenameAliases, 'isForeign'>): RoleRow {
  const isOwn = ({ permission }: { permission: string }): boolean =>
    !renameAliases.isForeign('PERMISSION', permission);
  return {
    ...role,
    includes: role.includes.filter((id) => !renameAliases.isForeign('ROLE', id)),
    allow: role.allow.filter(isOwn),
    forbid: role.forbid.filter(isOwn),
  };
}

function withTwins(role: RoleRow, before: Rules | undefined, renameAliases: RenameAliases): RoleRow {
  const bare = withoutForeign(role, renameAliases);
  const [includes, allow, forbid] = [[...bare.includes], [...bare.allow], [...bare.forbid]];
  for (const { kind, own, foreign } of renameAliases.families) {
    if (kind === 'ROLE' && own.some((name) => bare.includes.includes(name))) includes.push(...foreign);
    for (const target of kind === 'PERMISSION' ? foreign : []) {
      const copy = renameAliases.translateRules(bare, own, target);
      // An edit of something else must not bring back a rule that the other version has removed.
      const rules =
        before && isDeepStrictEqual(copy, renameAliases.translateRules(before, own, target)) ? before : copy;
      allow.push(...rules.allow.filter(({ permission }) => permission === target));
      forbid.push(...rules.forbid.filter(({ permission }) => permission === target));
    }
  }
  return { ...bare, includes, allow, forbid };
}

/** Repeats a written plan under the other names of whatever is being renamed, in the same transaction. */
export async function mirrorRenames({ renameAliases, plan, sql, now, caller }: Draft): Promise<void> {
  if (renameAliases.families.length === 0) return;
  // A customer's permission of that name would share its rows with the policy's.
  const made = plan.permissions.flatMap(({ after }) =>
    after ? [after.name, ...permissionsMadeBy(after)] : [],
  );
  const taken = made.find((name) => renameAliases.isForeign('PERMISSION', name));
  if (taken !== undefined) {
    throw new RostraError(
      'CONFLICT',
      `The name ${quote(taken)} is taken: another version of the policy has it.`,
    );
  }

  const touched = renameAliases.families.flatMap((family) => {
    const { kind, own, foreign } = family;
    const names = new Set(kind === 'ROLE' ? own : [...own, ...[...own, ...foreign].flatMap(patternsOver)]);
    const rows = [...(kind === 'ROLE' ? plan.entries : plan.grants).values()]
      .map(({ before, after }) => assertDefined<EntryRow | GrantRow>(after ?? before))
      .filter((row) => names.has('role' in row ? row.role : row.permission));
    return [...byPair(rows).values()].map(([row]) => ({ family, ...assertDefined(row) }));
  });
  const pairs = new Map(
    touched.map((row) => [joinKey(row.assignable, row.scope), [row.assignable, row.scope] as const]),
  );
  const held = pairs.size > 0 ? await readPairs(sql, [...pairs.values()]) : { entries: [], grants: [] };
  const [entries, grants] = [byPair(held.entries), byPair(held.grants)];

  const upserts = { RosterEntry: [] as EntryRow[], DirectGrant: [] as GrantRow[] };
  const deletes = { RosterEntry: [] as Partial<EntryRow>[], DirectGrant: [] as Partial<GrantRow>[] };
  for (const { family, assignable, scope } of touched) {
    const key = joinKey(assignable, scope);
    for (const target of family.foreign) {
      if (family.kind === 'ROLE') {
        const entry = entryFor(entries.get(key) ?? [], family.own, target);
        if (entry) upserts.RosterEntry.push(entry);
        else deletes.RosterEntry.push({ assignable, scope, role: target });
      } else {
        const grant = renameAliases.grantFor(grants.get(key) ?? [], family.own, target, now);
        if (grant) upserts.DirectGrant.push(grant);
        else deletes.DirectGrant.push({ assignable, scope, permission: target });
      }
    }
  }
  const roles = plan.roles.flatMap(({ before, after }) =>
    after
      ? withTwins(
          { ...after.spec, id: after.id, owner: after.owner, folded: foldName(after.name) },
          before?.spec,
          renameAliases,
        )
      : [],
  );
  await caller.runtime.store.tables.write(sql, {
    inserts: {},
    upserts: { ...upserts, Role: roles },
    deletes,
  });
}
