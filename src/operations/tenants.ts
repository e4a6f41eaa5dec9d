import type { Scope } from '../engine/scope.js';
import { only, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Assignable, Tenant } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items } from '../runtime/input/items.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireAssignableRole } from '../runtime/look-up.js';
import { OperationContext } from '../runtime/operation-context.js';
import { pageInMemory, toConnection } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { loadOccupiedScopes, requireVisible } from '../runtime/visibility.js';
import { findHeld } from '../store/queries/held-rows.js';
import { listMembersOfEach } from '../store/queries/roster.js';
import type { Draft } from '../write/draft.js';
import { writePairs } from '../write/pairs.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { write } from '../write/write.js';
import { defineOperations } from './define.js';
import {
  ASSIGN_ERRORS,
  CREATE_NODE_ERRORS,
  DELETE_NODE_ERRORS,
  ESCALATION,
  LAST_HOLDER,
  UPDATE_NODE_ERRORS,
} from './shared-errors.js';

const toResult = (draft: Draft, scope: Scope): Tenant => draft.presenter.tenant(scope);

export const tenantOperations = defineOperations({
  tenant: {
    example: { ref: 'tenant:acme' },
    inputType: 'RefInput',
    fields: { ref: 'tenant' },
    async run({ caller, input: { ref } }) {
      const ctx = await OperationContext.open(caller, { scopes: [ref] });
      const scope = ctx.scope(ref);
      await requireVisible(ctx, scope);
      return scope.record && new Presenter(ctx).tenant(scope);
    },
  },

  tenantsOf: {
    example: { subject: 'user:ada' },
    cursor: 'ref',
    async run({ caller, input: { subject }, page }) {
      const ctx = await OperationContext.open(caller, { holders: [subject] });
      ctx.require('authz:roster:read', GLOBAL, subject);
      const tenants = unique((await loadOccupiedScopes(ctx, subject)).flatMap((scope) => scope.tenant ?? []));
      tenants.sort((a, b) => compareText(a.ref, b.ref));
      const pageRows = pageInMemory(tenants, page, ({ ref }) => ref);
      const presenter = new Presenter(ctx);
      return toConnection(
        page,
        pageRows,
        ({ ref }) => [ref],
        (scope) => presenter.tenant(scope),
      );
    },
  },

  members: {
    example: { tenant: 'tenant:acme' },
    cursor: 'ref',
    async run({ caller, input: { tenant }, page }) {
      const ctx = await OperationContext.open(caller, { scopes: [tenant] });
      ctx.require('authz:roster:read', tenant);
      // A query may ask for the members of many tenants. The calls of one tick share one statement.
      const pageRows = await caller.batched(`members ${JSON.stringify(page)}`, tenant, (tenants) =>
        listMembersOfEach(ctx.sql, tenants, page),
      );
      const presenter = new Presenter(ctx);
      return toConnection(
        page,
        pageRows,
        (row) => [row.assignable],
        (row) => presenter.assignable(row.assignable, row.attributes),
      );
    },
  },

  createTenant: {
    example: { ref: 'tenant:initech', name: 'Initech' },
    throws: CREATE_NODE_ERRORS,
    fields: { ref: 'tenant' },
    run: ({ name, caller, input }) => createNodes(caller, name, Items.one(input), toResult).then(only),
  },

  updateTenant: {
    example: { ref: 'tenant:acme', name: 'Acme Inc.' },
    throws: UPDATE_NODE_ERRORS,
    fields: { ref: 'tenant' },
    run: ({ name, caller, input }) => updateNode(caller, name, input, toResult),
  },

  deleteTenant: {
    example: { ref: 'tenant:acme' },
    throws: DELETE_NODE_ERRORS,
    fields: { ref: 'tenant' },
    run: ({ name, caller, input }) => deleteNode(caller, name, input.ref),
  },

  addMember: {
    example: { tenant: 'tenant:acme', assignable: 'user:dee', role: 'viewer' },
    throws: ASSIGN_ERRORS,
    run: ({ name, caller, input }) => addAll(caller, name, Items.one(input)).then(only),
  },

  addMembers: {
    throws: ASSIGN_ERRORS,
    run: ({ name, caller, input }) => addAll(caller, name, input),
  },

  removeMember: {
    example: { tenant: 'tenant:acme', assignable: 'user:ada' },
    throws: { NOT_FOUND: 'if the tenant is not stored.', ...ESCALATION, ...LAST_HOLDER },
    run: ({ name, caller, input: { tenant, assignable } }) =>
      write(caller, { action: name, on: [tenant] }, async (draft) => {
        draft.require('authz:members:write', tenant);
        draft.requireStored(tenant);
        const kinds = ['entries', 'grants', 'members'] as const;
        const removed = await draft.removeAll(
          await findHeld(draft.sql, { kinds, within: tenant, assignables: [assignable] }),
        );
        return () => ({ removed });
      }),
  },
});

function addAll(caller: Caller, action: string, items: Items<Parsed<'addMember'>>): Promise<Assignable[]> {
  const pairs = items.with(({ tenant }) => ({ on: tenant }));
  return writePairs(caller, action, 'authz:members:write', pairs, (draft, { assignable, role }, tenant) => {
    const isNew = !draft.getTenants(assignable).has(tenant.ref);
    if (isNew) draft.setMember(assignable, tenant, true);
    // A repeated call must not put the default role in place of the one that the member has by now.
    if (role != null || (isNew && tenant.typeSpec?.defaultRole)) {
      const given = requireAssignableRole(tenant, role);
      const isHeldAlready = draft
        .entriesOn(assignable, tenant)
        .some((row) => row.role === given.id && row.expiresAt === null);
      if (!isNew && !isHeldAlready) draft.require('authz:roster:write', tenant.ref);
      draft.assign(assignable, tenant, given, null);
    }
    return () => draft.presenter.assignable(assignable, draft.getAttributes(assignable));
  });
}
