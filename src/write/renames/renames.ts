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
import { withoutForeign } from './mirror.js';
import { RenameAliases, isKnown } from './aliases.js';

const GLOBAL_UID = '00000000-0000-0000-0000-000000000000';

export function describeRename({ kind, from, to }: Rename): string {
  return `the ${kind.toLowerCase()} ${quote(from)} to ${quote(to)}`;
}

function declared({ spec: policy }: CompiledPolicy): Rename[] {
  return [
    ...[...policy.renamedRoles].map(([from, to]): Rename => ({ kind: 'ROLE', from, to })),
    ...[...policy.renamedPermissions].map(([from, to]): Rename => ({ kind: 'PERMISSION', from, to })),
  ];
}

function without(renames: readonly Rename[], others: readonly Rename[]): Rename[] {
  const keys = new Set(others.map(({ kind, from, to }) => joinKey(kind, from, to)));
  return renames.filter(({ kind, from, to }) => !keys.has(joinKey(kind, from, to)));
}

/** Those of the policy that the database has not seen. */
export function pendingRenames(policy: CompiledPolicy, stored: readonly Rename[]): Rename[] {
  return without(declared(policy), stored);
}

/** Those of the database that the policy no longer declares. */
export function finishableRenames(policy: CompiledPolicy, stored: readonly Rename[]): Rename[] {
  return without(stored, declared(policy));
}

/** With both names in use, everyone who holds one would hold the other. */
function refuseReuse(policy: CompiledPolicy, renames: readonly Rename[]): void {
  for (const { kind, from } of renames) {
    if (!isKnown(policy, kind, from)) continue;
    const later = new Set([from]);
    for (const name of later)
      for (const each of renames) if (each.kind === kind && each.from === name) later.add(each.to);
    const to = [...later].find((name) => name !== from && isKnown(policy, kind, name));
    if (to === undefined) continue;
    throw new RostraError(
      'CONFLICT',
      `The policy uses both names of the rename of ${describeRename({ kind, from, to })}, which still share their data. Run "rostra migrate --finish-renames" first.`,
    );
  }
}

/** Copies what the policy's `renamedFrom` names to its new name. With nothing to do, it costs one statement. */
export async function applyRenames(
  store: Store,
  policy: CompiledPolicy,
  now: () => number,
  allowed: boolean,
): Promise<Rename[]> {
  const seen = await queries.listRenames(store.database);
  refuseReuse(policy, seen);
  const [first] = pendingRenames(policy, seen);
  if (first === undefined) return [];
  if (!allowed) {
    throw unavailable(
      `it lacks the rename of ${describeRename(first)}, and migrating is turned off. Run "rostra migrate"`,
    );
  }
  return store.write((sql, locks) => applyRenamesWithin(store, policy, now, sql, locks));
}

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
  refuseReuse(policy, all);
  await refuseNamesakes(sql, pending);
  const renameAliases = new RenameAliases(policy, all);
  for (const group of groupBy(pending, ({ kind, to }) => joinKey(kind, to)).values()) {
    const { kind, to } = assertDefined(group[0]);
    const from = group.map((rename) => rename.from);
    const rows = await (kind === 'ROLE'
      ? copyRole(sql, from, to)
      : copyPermission(sql, renameAliases, from, to, now()));
    await store.tables.write(sql, {
      inserts: { Activity: group.map((rename) => logged('renamedFrom', rename, now())) },
      upserts: { RosterEntry: rows.entries, DirectGrant: rows.grants, Role: rows.roles },
      deletes: {},
    });
  }
  await queries.addRenames(sql, pending);
  return pending;
}

async function refuseNamesakes(sql: Sql, renames: readonly Rename[]): Promise<void> {
  const names = renames.flatMap(({ kind, from, to }) => (kind === 'PERMISSION' ? [from, to] : []));
  const stored = await queries.findPermissionsTaking(sql, names);
  if (stored.length === 0) return;
  const listed = listSome(stored.map(({ name, owner }) => `${quote(name)} of ${owner}`));
  throw new RostraError(
    'CONFLICT',
    `renamedFrom would merge stored permissions with the policy's: ${listed}. Rename those with updatePermission under the earlier policy first.`,
  );
}

/** Ends the renames that the policy no longer declares, and drops the copies under the name that it has left. */
export function finishRenames(store: Store, policy: CompiledPolicy, now: () => number): Promise<Rename[]> {
  return store.write(async (sql, locks) => {
    await locks.take({ everything: true });
    const finished = finishableRenames(policy, locks.renames);
    const staying = without(locks.renames, finished);
    const { families } = new RenameAliases(policy, locks.renames);
    const dropped = (kind: Rename['kind']): string[] =>
      families
        .filter((family) => family.kind === kind)
        .flatMap(({ own, foreign }) => {
          // An old name that the policy has taken up again beside the new one starts empty.
          const newest = own.filter(
            (name) => !finished.some((each) => each.kind === kind && each.from === name),
          );
          return [...foreign, ...(newest.length > 0 ? own.filter((name) => !newest.includes(name)) : [])];
        })
        .filter((name) => !staying.some((each) => each.kind === kind && [each.from, each.to].includes(name)));
    const names = { ROLE: dropped('ROLE'), PERMISSION: dropped('PERMISSION') };
    const { entries, grants, roles } = await queries.findMentions(sql, names.ROLE, names.PERMISSION);
    const isForeign = (kind: Rename['kind'], name: string): boolean => names[kind].includes(name);
    await store.tables.write(sql, {
      inserts: { Activity: finished.map((rename) => logged('finishRenames', rename, now())) },
      upserts: { Role: roles.map((role) => withoutForeign(role, { isForeign })) },
      deletes: { RosterEntry: entries, DirectGrant: grants },
    });
    await queries.dropRenames(sql, finished);
    return finished;
  });
}

function logged(action: string, { kind, from, to }: Rename, now: number): ActivityRow {
  const place = { scope: GLOBAL, realm: GLOBAL_UID, path: [] };
  return {
    at: new Date(now),
    actor: null,
    action,
    kind,
    ...place,
    target: null,
    before: { name: from },
    after: { name: to },
  };
}
