import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { groupBy, joinKey, assertDefined } from '../../model/collections.js';
import { RostraError, listSome, quote } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { unavailable } from '../../store/db/database-errors.js';
import type { ActivityRow } from '../../store/tables/entities.js';
import type { Locks } from '../../store/db/locks.js';
import * as queries from '../../store/queries/renames.js';
import type { Rename } from '../../store/queries/renames.js';
import type { Sql } from '../../store/db/sql.js';
import type { Store } from '../../store/store.js';
import { copyPermission, copyRole } from './copy.js';
import { withoutOtherVersionNames } from './mirror.js';
import { RenameAliases, isInPolicy } from './aliases.js';

const GLOBAL_UID = '00000000-0000-0000-0000-000000000000';

export function describeRename({ kind, from, to }: Rename): string {
  return `the ${kind.toLowerCase()} ${quote(from)} to ${quote(to)}`;
}

function listDeclaredRenames({ spec: policy }: CompiledPolicy): Rename[] {
  return [
    ...[...policy.renamedRoles].map(([from, to]): Rename => ({ kind: 'ROLE', from, to })),
    ...[...policy.renamedPermissions].map(([from, to]): Rename => ({ kind: 'PERMISSION', from, to })),
  ];
}

function without(renames: readonly Rename[], others: readonly Rename[]): Rename[] {
  const keys = new Set(others.map(({ kind, from, to }) => joinKey(kind, from, to)));
  return renames.filter(({ kind, from, to }) => !keys.has(joinKey(kind, from, to)));
}

/** Returns the renames that the policy declares and that the database has not recorded yet. */
export function pendingRenames(policy: CompiledPolicy, stored: readonly Rename[]): Rename[] {
  return without(listDeclaredRenames(policy), stored);
}

/** Returns the renames that the database has recorded and that the policy no longer declares. */
export function finishableRenames(policy: CompiledPolicy, stored: readonly Rename[]): Rename[] {
  return without(stored, listDeclaredRenames(policy));
}

/**
 * Refuses a policy that has both names of a rename. They share their rows, so holding one would give the
 * other.
 */
function refuseBothNamesInUse(policy: CompiledPolicy, renames: readonly Rename[]): void {
  for (const { kind, from } of renames) {
    if (!isInPolicy(policy, kind, from)) continue;
    const later = new Set([from]);
    for (const name of later)
      for (const each of renames) if (each.kind === kind && each.from === name) later.add(each.to);
    const to = [...later].find((name) => name !== from && isInPolicy(policy, kind, name));
    if (to === undefined) continue;
    throw new RostraError(
      'CONFLICT',
      `The policy uses both names of the rename of ${describeRename({ kind, from, to })}, which still share their data. Run "rostra migrate --finish-renames" first.`,
    );
  }
}

/**
 * Begins the policy's pending renames, by copying the stored data from each `renamedFrom` name to its new
 * name. Returns the renames that it began. If none is pending, it costs one statement.
 */
export async function applyRenames(
  store: Store,
  policy: CompiledPolicy,
  now: () => number,
  mayMigrate: boolean,
): Promise<Rename[]> {
  const seen = await queries.listRenames(store.database);
  refuseBothNamesInUse(policy, seen);
  const [first] = pendingRenames(policy, seen);
  if (first === undefined) return [];
  if (!mayMigrate) {
    throw unavailable(
      `it lacks the rename of ${describeRename(first)}, and migrating is turned off. Run "rostra migrate"`,
    );
  }
  return store.write((sql, locks) => applyRenamesWithin(store, policy, now, sql, locks));
}

/** Does the work of `applyRenames` in a transaction that is already open. */
export async function applyRenamesWithin(
  store: Store,
  policy: CompiledPolicy,
  now: () => number,
  sql: Sql,
  locks: Locks,
): Promise<Rename[]> {
  await locks.take({ everything: true });
  const pending = pendingRenames(policy, locks.renames);
  const all = [...locks.renames, ...pending];
  refuseBothNamesInUse(policy, all);
  await refuseStoredNameClashes(sql, pending);
  const renameAliases = new RenameAliases(policy, all);
  for (const group of groupBy(pending, ({ kind, to }) => joinKey(kind, to)).values()) {
    const { kind, to } = assertDefined(group[0]);
    const from = group.map((rename) => rename.from);
    const rows = await (kind === 'ROLE'
      ? copyRole(sql, from, to)
      : copyPermission(sql, renameAliases, from, to, now()));
    await store.tables.write(sql, {
      inserts: { Activity: group.map((rename) => buildActivityRow('renamedFrom', rename, now())) },
      upserts: { RosterEntry: rows.entries, DirectGrant: rows.grants, Role: rows.roles },
      deletes: {},
    });
  }
  await queries.addRenames(sql, pending);
  return pending;
}

/** Refuses a rename if a stored permission has either of its names, since the two would share their rows. */
async function refuseStoredNameClashes(sql: Sql, renames: readonly Rename[]): Promise<void> {
  const names = renames.flatMap(({ kind, from, to }) => (kind === 'PERMISSION' ? [from, to] : []));
  const stored = await queries.findPermissionsTaking(sql, names);
  if (stored.length === 0) return;
  const listed = listSome(stored.map(({ name, owner }) => `${quote(name)} of ${owner}`));
  throw new RostraError(
    'CONFLICT',
    `renamedFrom would merge stored permissions with the policy's: ${listed}. Rename those with updatePermission under the earlier policy first.`,
  );
}

/**
 * Ends the renames that the policy no longer declares, and deletes the data under the names that it has
 * dropped.
 */
export function finishRenames(store: Store, policy: CompiledPolicy, now: () => number): Promise<Rename[]> {
  return store.write(async (sql, locks) => {
    await locks.take({ everything: true });
    const finished = finishableRenames(policy, locks.renames);
    const unfinished = without(locks.renames, finished);
    const { linkedNames } = new RenameAliases(policy, locks.renames);
    const listNamesToDrop = (kind: Rename['kind']): string[] =>
      linkedNames
        .filter((linked) => linked.kind === kind)
        .flatMap(({ ownNames, otherNames }) => {
          // If the policy uses an old name again, next to the new one, the old name starts with no data.
          const newest = ownNames.filter(
            (name) => !finished.some((each) => each.kind === kind && each.from === name),
          );
          return [
            ...otherNames,
            ...(newest.length > 0 ? ownNames.filter((name) => !newest.includes(name)) : []),
          ];
        })
        .filter(
          (name) => !unfinished.some((each) => each.kind === kind && [each.from, each.to].includes(name)),
        );
    const names = { ROLE: listNamesToDrop('ROLE'), PERMISSION: listNamesToDrop('PERMISSION') };
    const { entries, grants, roles } = await queries.findMentions(sql, names.ROLE, names.PERMISSION);
    const isOtherVersionName = (kind: Rename['kind'], name: string): boolean => names[kind].includes(name);
    await store.tables.write(sql, {
      inserts: { Activity: finished.map((rename) => buildActivityRow('finishRenames', rename, now())) },
      upserts: { Role: roles.map((role) => withoutOtherVersionNames(role, { isOtherVersionName })) },
      deletes: { RosterEntry: entries, DirectGrant: grants },
    });
    await queries.dropRenames(sql, finished);
    return finished;
  });
}

function buildActivityRow(action: string, { kind, from, to }: Rename, now: number): ActivityRow {
  const location = { scope: GLOBAL, realm: GLOBAL_UID, path: [] };
  return {
    at: new Date(now),
    actor: null,
    action,
    kind,
    ...location,
    target: null,
    before: { name: from },
    after: { name: to },
  };
}
