import { isDeepStrictEqual } from 'node:util';
import { groupBy, joinKey, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { permissionsMadeBy } from '../../model/names.js';
import type { EntryRow, GrantRow, RoleRow } from '../../store/tables/entities.js';
import { readPairs } from '../../store/queries/held-rows.js';
import {
  translateEntries,
  listCoveringPatterns,
  type LinkedNames,
  type Rules,
  type RenameAliases,
} from './aliases.js';
import type { Draft } from '../draft.js';
import type { Plan } from '../plan.js';
import { toRoleRow } from '../row-changes.js';

/** Groups rows by their assignable and scope. */
export function groupByPair<Row extends EntryRow | GrantRow>(rows: readonly Row[]): Map<string, Row[]> {
  return groupBy(rows, ({ assignable, scope }) => joinKey(assignable, scope));
}

/** Returns the role without the rules and includes that use another policy version's names. */
export function withoutOtherVersionNames(
  role: RoleRow,
  renameAliases: Pick<RenameAliases, 'isOtherVersionName'>,
): RoleRow {
  const isOwn = ({ permission }: { permission: string }): boolean =>
    !renameAliases.isOtherVersionName('PERMISSION', permission);
  return {
    ...role,
    includes: role.includes.filter((id) => !renameAliases.isOtherVersionName('ROLE', id)),
    allow: role.allow.filter(isOwn),
    forbid: role.forbid.filter(isOwn),
  };
}

/** Returns the role with its rules and includes repeated under the other policy versions' names. */
function withOtherVersionNames(
  role: RoleRow,
  before: Rules | undefined,
  renameAliases: RenameAliases,
): RoleRow {
  const ownPart = withoutOtherVersionNames(role, renameAliases);
  const [includes, allow, forbid] = [[...ownPart.includes], [...ownPart.allow], [...ownPart.forbid]];
  for (const { kind, ownNames, otherNames } of renameAliases.linkedNames) {
    if (kind === 'ROLE' && ownNames.some((name) => ownPart.includes.includes(name)))
      includes.push(...otherNames);
    for (const target of kind === 'PERMISSION' ? otherNames : []) {
      const copy = renameAliases.translateRules(ownPart, ownNames, target);
      // An unrelated edit must not bring back a rule that the other version has removed.
      const rules =
        before && isDeepStrictEqual(copy, renameAliases.translateRules(before, ownNames, target))
          ? before
          : copy;
      allow.push(...rules.allow.filter(({ permission }) => permission === target));
      forbid.push(...rules.forbid.filter(({ permission }) => permission === target));
    }
  }
  return { ...ownPart, includes, allow, forbid };
}

/**
 * Repeats a written plan under the other names of whatever is being renamed, in the same transaction. It
 * reads the changed pairs back, and derives the other versions' rows from what is now stored under this
 * version's names.
 */
export async function mirrorRenames({ renameAliases, plan, sql, now, caller }: Draft): Promise<void> {
  if (renameAliases.linkedNames.length === 0) return;
  refuseOtherVersionNames(plan, renameAliases);

  const touched = renameAliases.linkedNames.flatMap((linked) =>
    findChangedPairs(plan, linked).map((pair) => ({ linked, ...pair })),
  );
  const pairs = new Map(
    touched.map((row) => [joinKey(row.assignable, row.scope), [row.assignable, row.scope] as const]),
  );
  const held = pairs.size > 0 ? await readPairs(sql, [...pairs.values()]) : { entries: [], grants: [] };
  const [entries, grants] = [groupByPair(held.entries), groupByPair(held.grants)];

  const upserts = { RosterEntry: [] as EntryRow[], DirectGrant: [] as GrantRow[] };
  const deletes = { RosterEntry: [] as Partial<EntryRow>[], DirectGrant: [] as Partial<GrantRow>[] };
  for (const { linked, assignable, scope } of touched) {
    const key = joinKey(assignable, scope);
    for (const target of linked.otherNames) {
      if (linked.kind === 'ROLE') {
        const entry = translateEntries(entries.get(key) ?? [], linked.ownNames, target);
        if (entry) upserts.RosterEntry.push(entry);
        else deletes.RosterEntry.push({ assignable, scope, role: target });
      } else {
        const grant = renameAliases.translateGrants(grants.get(key) ?? [], linked.ownNames, target, now);
        if (grant) upserts.DirectGrant.push(grant);
        else deletes.DirectGrant.push({ assignable, scope, permission: target });
      }
    }
  }
  const roles = plan.roles.flatMap(({ before, after }) =>
    after ? withOtherVersionNames(toRoleRow(after), before?.spec, renameAliases) : [],
  );
  await caller.runtime.store.tables.write(sql, {
    inserts: {},
    upserts: { ...upserts, Role: roles },
    deletes,
  });
}

/**
 * A stored permission must not take a name of another policy version, since the two would share their rows.
 */
function refuseOtherVersionNames(plan: Plan, renameAliases: RenameAliases): void {
  const newNames = plan.permissions.flatMap(({ after }) =>
    after ? [after.name, ...permissionsMadeBy(after)] : [],
  );
  const taken = newNames.find((name) => renameAliases.isOtherVersionName('PERMISSION', name));
  if (taken !== undefined) {
    throw new RostraError(
      'CONFLICT',
      `The name ${quote(taken)} is taken: another version of the policy has it.`,
    );
  }
}

/** Returns one row for each pair in which the plan changes an entry or grant that affects these names. */
function findChangedPairs(plan: Plan, { kind, ownNames, otherNames }: LinkedNames): (EntryRow | GrantRow)[] {
  const names = new Set(
    kind === 'ROLE' ? ownNames : [...ownNames, ...[...ownNames, ...otherNames].flatMap(listCoveringPatterns)],
  );
  const rows = [...(kind === 'ROLE' ? plan.entries : plan.grants).values()]
    .map(({ before, after }) => assertDefined<EntryRow | GrantRow>(after ?? before))
    .filter((row) => names.has('role' in row ? row.role : row.permission));
  return [...groupByPair(rows).values()].map(([row]) => assertDefined(row));
}
