import { assertDefined } from '../model/collections.js';
import type { Assignable, Connection, Removal } from '../model/results.js';
import { findHeld } from '../store/queries/held-rows.js';
import { listMembersOfEach } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireAssignableRole } from '../runtime/look-up.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { OperationContext } from '../runtime/operation-context.js';
import { writePairs } from '../write/pairs.js';
import { write } from '../write/write.js';

/** The calls of one tick cost one statement together. */
export async function members(
  caller: Caller,
  input: unknown,
  page?: unknown,
): Promise<Connection<Assignable>> {
  const { tenant } = read(caller, 'members', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const ctx = await OperationContext.open(caller, { scopes: [tenant] });
  ctx.require('authz:roster:read', tenant);
  const pageRows = await caller.batched(`members ${JSON.stringify(pageRequest)}`, tenant, (tenants) =>
    listMembersOfEach(ctx.sql, tenants, pageRequest),
  );
  const presenter = new Presenter(ctx);
  return toConnection(
    'ref',
    pageRequest,
    pageRows,
    (row) => [row.assignable],
    (row) => presenter.assignable(row.assignable, row.attributes),
  );
}

function addAll(caller: Caller, action: string, items: Items<Parsed<'addMember'>>): Promise<Assignable[]> {
  const pairs = items.with(({ tenant }) => ({ on: tenant }));
  return writePairs(caller, action, 'authz:members:write', pairs, (draft, { assignable, role }, tenant) => {
    const isNew = !draft.getTenants(assignable).has(tenant.ref);
    if (isNew) draft.setMember(assignable, tenant, true);
    // A repeated call must not put the default role in place of the one that the member has by now.
    if (role != null || (isNew && tenant.typeSpec?.defaultRole)) {
      const given = requireAssignableRole(tenant, role);
      const repeats = draft
        .entriesOn(assignable, tenant)
        .some((row) => row.role === given.id && row.expiresAt === null);
      if (!isNew && !repeats) draft.require('authz:roster:write', tenant.ref);
      draft.assign(assignable, tenant, given, null);
    }
    return () => draft.presenter.assignable(assignable, draft.getAttributes(assignable));
  });
}

export async function addMember(caller: Caller, input: unknown): Promise<Assignable> {
  return assertDefined((await addAll(caller, 'addMember', Items.one(caller, 'addMember', input)))[0]);
}

export async function addMembers(caller: Caller, inputs: unknown): Promise<Assignable[]> {
  return addAll(caller, 'addMembers', Items.many(caller, 'addMember', inputs));
}

export async function removeMember(caller: Caller, input: unknown): Promise<Removal> {
  const { tenant, assignable } = read(caller, 'removeMember', input);
  return write(caller, { action: 'removeMember', on: [tenant] }, async (draft) => {
    draft.require('authz:members:write', tenant);
    draft.requireStored(tenant);
    const held = await findHeld(draft.sql, {
      kinds: ['entries', 'grants', 'members'],
      within: tenant,
      assignables: [assignable],
    });
    const removed = await draft.removeAll(held);
    return () => ({ removed });
  });
}
