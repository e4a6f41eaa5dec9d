import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { assertDefined, unique } from '../model/collections.js';
import { RostraError, badInput, quote } from '../model/errors.js';
import type { Removal, RosterEntry } from '../model/results.js';
import type { EntryRow } from '../store/tables/entities.js';
import { findHeld } from '../store/queries/held-rows.js';
import type { Caller } from '../runtime/caller.js';
import { refuseUndefined } from '../runtime/input/validators.js';
import { Items, read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireAssignableRole, requireRole } from '../runtime/look-up.js';
import type { Draft } from '../write/draft.js';
import { expiryTime } from '../write/plan.js';
import { writePairs } from '../write/pairs.js';
import { write } from '../write/write.js';

const WRITING = 'authz:roster:write';

function shown(draft: Draft, row: EntryRow, role: DefinedRole, scope: Scope): () => RosterEntry {
  return () => draft.presenter.entry(row, role, scope, draft.getAttributes(row.assignable));
}

function assignAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'assignRole'>>,
): Promise<RosterEntry[]> {
  return writePairs(caller, action, WRITING, items, (draft, { assignable, role: name, expiresAt }, scope) => {
    const role = requireAssignableRole(scope, name);
    return shown(draft, draft.assign(assignable, scope, role, expiresAt ?? null), role, scope);
  });
}

export async function assignRole(caller: Caller, input: unknown): Promise<RosterEntry> {
  return assertDefined((await assignAll(caller, 'assignRole', Items.one(caller, 'assignRole', input)))[0]);
}

export async function assignRoles(caller: Caller, inputs: unknown): Promise<RosterEntry[]> {
  return assignAll(caller, 'assignRoles', Items.many(caller, 'assignRole', inputs));
}

/** Without a name, all. A name also reaches a role that an outer one hides, or that the policy has lost. */
function entriesNamed(
  draft: Draft,
  assignable: string,
  scope: Scope,
  name: string | null | undefined,
): EntryRow[] {
  const rows = draft.entriesOn(assignable, scope);
  if (name == null) return rows;
  const meant = rows.filter((row) => row.role === scope.role(name)?.id);
  const named =
    meant.length > 0 ? meant : rows.filter((row) => (scope.roleById(row.role)?.name ?? row.role) === name);
  if (named.length === 0) requireRole(scope, name);
  return named;
}

async function revokeAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'revokeRole'>>,
): Promise<Removal> {
  const counts = await writePairs(caller, action, WRITING, items, (draft, { assignable, role }, scope) => {
    const rows = entriesNamed(draft, assignable, scope, role);
    for (const row of rows) draft.revoke(row);
    return () => rows.filter((row) => draft.isLive(row)).length;
  });
  return { removed: counts.reduce((sum, count) => sum + count, 0) };
}

export async function revokeRole(caller: Caller, input: unknown): Promise<Removal> {
  refuseUndefined(input, 'role');
  return revokeAll(caller, 'revokeRole', Items.one(caller, 'revokeRole', input));
}

export async function revokeRoles(caller: Caller, inputs: unknown): Promise<Removal> {
  const items = Items.many(caller, 'revokeRole', inputs);
  new Items(inputs as unknown[], true).map((input) => refuseUndefined(input, 'role'));
  return revokeAll(caller, 'revokeRoles', items);
}

export async function changeRole(caller: Caller, input: unknown): Promise<RosterEntry> {
  refuseUndefined(input, 'from');
  const items = Items.one(caller, 'changeRole', input);
  const [entry] = await writePairs(
    caller,
    'changeRole',
    WRITING,
    items,
    (draft, { assignable, from, to, expiresAt }, scope) => {
      const role = requireAssignableRole(scope, to);
      const old = entriesNamed(draft, assignable, scope, from).filter((row) => draft.isLive(row));
      if (old.length === 0) {
        throw new RostraError(
          'NOT_FOUND',
          `${assignable} holds ${from == null ? 'no role' : `no role ${quote(from)}`} on ${scope.ref}.`,
        );
      }
      for (const row of old) draft.revoke(row);
      const longest = old.reduce((a, b) => (expiryTime(b) > expiryTime(a) ? b : a));
      return shown(
        draft,
        draft.assign(assignable, scope, role, expiresAt === undefined ? longest.expiresAt : expiresAt),
        role,
        scope,
      );
    },
  );
  return assertDefined(entry);
}

export async function syncRoles(caller: Caller, input: unknown): Promise<RosterEntry[]> {
  const items = Items.one(caller, 'syncRoles', input);
  const [entries] = await writePairs(
    caller,
    'syncRoles',
    WRITING,
    items,
    (draft, { assignable, roles: names }, scope) => {
      const roles = unique(names.map((name) => requireAssignableRole(scope, name)));
      if (roles.length > 1 && scope.typeSpec?.assignment === 'replace') {
        throw badInput(
          `An assignable has one role on a ${scope.type}, whose assignment is "replace"; ${roles.length} were given.`,
        );
      }
      const held = draft.entriesOn(assignable, scope);
      for (const row of held) if (!roles.some(({ id }) => id === row.role)) draft.revoke(row);
      const results = roles.map((role) => {
        const kept = held.find((row) => row.role === role.id && draft.isLive(row));
        return shown(draft, kept ?? draft.assign(assignable, scope, role, null), role, scope);
      });
      return () => results.map((result) => result());
    },
  );
  return assertDefined(entries);
}

export async function clearTenantRoster(caller: Caller, input: unknown): Promise<Removal> {
  refuseUndefined(input, 'keep');
  const { tenant, keep } = read(caller, 'clearTenantRoster', input);
  return write(caller, { action: 'clearTenantRoster', on: [tenant] }, async (draft) => {
    await draft.requireThroughout(WRITING, tenant);
    const scope = draft.requireStored(tenant);
    const { entries } = await findHeld(draft.sql, { kinds: ['entries'], within: tenant });
    await draft.load({ scopes: entries.map((row) => row.scope) });
    const nameOf = (row: EntryRow): string | undefined => draft.scope(row.scope).roleById(row.role)?.name;
    const held = new Set(entries.map(nameOf));
    // A role of something inside the tenant, such as a seed role, has no name on the tenant itself.
    const kept = new Set<string | undefined>(
      keep?.map((name) => (held.has(name) ? name : requireRole(scope, name).name)),
    );
    const removed = await draft.removeAll({ entries: entries.filter((row) => !kept.has(nameOf(row))) });
    return () => ({ removed });
  });
}
