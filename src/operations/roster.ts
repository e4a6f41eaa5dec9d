import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { listRoster } from '../lists/roster.js';
import { only, unique } from '../model/collections.js';
import { RostraError, badInput, quote } from '../model/errors.js';
import type { Removal, RosterEntry } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items } from '../runtime/input/items.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireAssignableRole, requireRole } from '../runtime/look-up.js';
import { findHeld } from '../store/queries/held-rows.js';
import type { EntryRow } from '../store/tables/entities.js';
import type { Draft } from '../write/draft.js';
import { writePairs } from '../write/pairs.js';
import { expiryTime } from '../write/plan.js';
import { write } from '../write/write.js';
import { defineOperations, type Throws } from './define.js';
import { ASSIGN_ERRORS, ESCALATION, LAST_HOLDER, TENANCY_ERRORS } from './shared-errors.js';

const ROSTER_WRITE = 'authz:roster:write';

const GIVE_ERRORS: Throws = { ...ASSIGN_ERRORS, ...TENANCY_ERRORS };
const REVOKE_ERRORS: Throws = {
  NOT_FOUND: 'if the scope or a role does not exist.',
  ...ESCALATION,
  ...LAST_HOLDER,
};

export const rosterOperations = defineOperations({
  roster: {
    example: { within: 'tenant:acme', role: 'editor' },
    cursor: 'entry',
    run: ({ caller, input, page }) => listRoster(caller, input, page),
  },

  assignRole: {
    example: { assignable: 'user:bob', role: 'viewer', on: 'project:42' },
    throws: GIVE_ERRORS,
    run: ({ name, caller, input }) => assignAll(caller, name, Items.one(input)).then(only),
  },

  assignRoles: {
    throws: GIVE_ERRORS,
    run: ({ name, caller, input }) => assignAll(caller, name, input),
  },

  revokeRole: {
    example: { assignable: 'user:ada', role: 'editor', on: 'project:42' },
    throws: REVOKE_ERRORS,
    neverUndefined: ['role'],
    run: ({ name, caller, input }) => revokeAll(caller, name, Items.one(input)),
  },

  revokeRoles: {
    throws: REVOKE_ERRORS,
    run: ({ name, caller, input }) => revokeAll(caller, name, input),
  },

  changeRole: {
    example: { assignable: 'user:ada', on: 'project:42', from: 'editor', to: 'viewer' },
    throws: {
      ...GIVE_ERRORS,
      NOT_FOUND: 'if the scope or a role does not exist, or there is no role to replace.',
    },
    fields: { from: 'role', to: 'role' },
    neverUndefined: ['from'],
    run: ({ name, caller, input }) =>
      writePairs(
        caller,
        name,
        ROSTER_WRITE,
        Items.one(input),
        (draft, { assignable, from, to, expiresAt }, scope) => {
          const role = requireAssignableRole(scope, to);
          const old = findEntries(draft, assignable, scope, from).filter((row) => draft.isLive(row));
          if (old.length === 0) {
            const what = from == null ? 'no role' : `no role ${quote(from)}`;
            throw new RostraError('NOT_FOUND', `${assignable} holds ${what} on ${scope.ref}.`);
          }
          for (const row of old) draft.revoke(row);
          const longest = old.reduce((a, b) => (expiryTime(b) > expiryTime(a) ? b : a));
          const row = draft.assign(
            assignable,
            scope,
            role,
            expiresAt === undefined ? longest.expiresAt : expiresAt,
          );
          return () => toRosterEntry(draft, row, role, scope);
        },
      ).then(only),
  },

  syncRoles: {
    example: { assignable: 'user:ada', on: 'project:42', roles: ['viewer', 'auditor'] },
    throws: GIVE_ERRORS,
    run: ({ name, caller, input }) =>
      writePairs(caller, name, ROSTER_WRITE, Items.one(input), (draft, { assignable }, scope) => {
        const roles = unique(input.roles.map((each) => requireAssignableRole(scope, each)));
        if (roles.length > 1 && scope.typeSpec?.assignment === 'replace') {
          throw badInput(
            `An assignable has one role on a ${scope.type}, whose assignment is "replace"; ${roles.length} were given.`,
          );
        }
        const held = draft.entriesOn(assignable, scope);
        for (const row of held) if (!roles.some(({ id }) => id === row.role)) draft.revoke(row);
        const entries = roles.map((role) => {
          const kept = held.find((row) => row.role === role.id && draft.isLive(row));
          return { role, row: kept ?? draft.assign(assignable, scope, role, null) };
        });
        return () => entries.map(({ role, row }) => toRosterEntry(draft, row, role, scope));
      }).then(only),
  },

  clearTenantRoster: {
    example: { tenant: 'tenant:acme', keep: ['owner'] },
    throws: REVOKE_ERRORS,
    fields: { keep: 'roles' },
    neverUndefined: ['keep'],
    run: ({ name: action, caller, input: { tenant, keep } }) =>
      write(caller, { action, on: [tenant] }, async (draft) => {
        await draft.requireThroughout(ROSTER_WRITE, tenant);
        const scope = draft.requireStored(tenant);
        const { entries } = await findHeld(draft.sql, { kinds: ['entries'], within: tenant });
        await draft.load({ scopes: entries.map((row) => row.scope) });
        const getRoleName = (row: EntryRow): string | undefined =>
          draft.scope(row.scope).roleById(row.role)?.name;
        const held = new Set(entries.map(getRoleName));
        // A role that is defined inside the tenant, such as a seed role, has no name on the tenant itself.
        const kept = new Set<string | undefined>(
          keep?.map((name) => (held.has(name) ? name : requireRole(scope, name).name)),
        );
        const removed = await draft.removeAll({
          entries: entries.filter((row) => !kept.has(getRoleName(row))),
        });
        return () => ({ removed });
      }),
  },
});

function assignAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'assignRole'>>,
): Promise<RosterEntry[]> {
  return writePairs(caller, action, ROSTER_WRITE, items, (draft, item, scope) => {
    const role = requireAssignableRole(scope, item.role);
    const row = draft.assign(item.assignable, scope, role, item.expiresAt ?? null);
    return () => toRosterEntry(draft, row, role, scope);
  });
}

async function revokeAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'revokeRole'>>,
): Promise<Removal> {
  const counts = await writePairs(
    caller,
    action,
    ROSTER_WRITE,
    items,
    (draft, { assignable, role }, scope) => {
      const rows = findEntries(draft, assignable, scope, role);
      for (const row of rows) draft.revoke(row);
      return () => rows.filter((row) => draft.isLive(row)).length;
    },
  );
  return { removed: counts.reduce((sum, count) => sum + count, 0) };
}

/**
 * Finds an assignable's entries of a role, or all of them if no role is named. A name also finds a role that an outer
 * one hides, or that the policy has lost, so that such entries can still be revoked.
 */
function findEntries(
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

function toRosterEntry(draft: Draft, row: EntryRow, role: DefinedRole, scope: Scope): RosterEntry {
  return draft.presenter.entry(row, role, scope, draft.getAttributes(row.assignable));
}
