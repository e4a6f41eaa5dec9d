import { authorizeAssignmentList } from '../lists/assignments.js';
import { only } from '../model/collections.js';
import type { Grant, Removal } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items } from '../runtime/input/items.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireRule } from '../runtime/look-up.js';
import { toConnection } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { decodeGrant } from '../store/queries/held-rows.js';
import { listGrants } from '../store/queries/roster.js';
import { writePairs } from '../write/pairs.js';
import { defineOperations, type Throws } from './define.js';
import { ESCALATION, TENANCY_ERRORS } from './shared-errors.js';

const GRANTS_WRITE = 'authz:grants:write';

const GRANT_ERRORS: Throws = {
  NOT_FOUND: 'if the scope, the permission, or a group that receives it does not exist.',
  ...ESCALATION,
  ...TENANCY_ERRORS,
};
const REVOKE_ERRORS: Throws = { NOT_FOUND: 'if the scope or the permission does not exist.', ...ESCALATION };

export const grantOperations = defineOperations({
  grants: {
    example: { within: 'tenant:acme', effect: 'DENY' },
    cursor: 'grant',
    async run({ caller, input, page }) {
      const { permission, effect } = input;
      const [ctx, filter] = await authorizeAssignmentList(caller, input);
      const presenter = new Presenter(ctx);
      const renamed = [...ctx.policy.spec.renamedPermissions.keys()];
      return toConnection(
        page,
        await listGrants(ctx.sql, { ...filter, permission, effect, renamed }, page),
        (row) => [row.scope, row.assignable, row.permission],
        (row) => presenter.grant(decodeGrant(row), row.attributes),
      );
    },
  },

  grantPermission: {
    example: { assignable: 'user:ada', permission: 'posts:delete', on: 'project:42', effect: 'DENY' },
    throws: GRANT_ERRORS,
    fields: { permission: 'pattern' },
    run: ({ name, caller, input }) => grantAll(caller, name, Items.one(input)).then(only),
  },

  grantPermissions: {
    throws: GRANT_ERRORS,
    run: ({ name, caller, input }) => grantAll(caller, name, input),
  },

  revokePermission: {
    example: { assignable: 'user:ada', permission: 'posts:delete', on: 'project:42' },
    throws: REVOKE_ERRORS,
    fields: { permission: 'pattern' },
    run: ({ name, caller, input }) => revokeAll(caller, name, Items.one(input)),
  },

  revokePermissions: {
    throws: REVOKE_ERRORS,
    run: ({ name, caller, input }) => revokeAll(caller, name, input),
  },
});

function grantAll(caller: Caller, action: string, items: Items<Parsed<'grantPermission'>>): Promise<Grant[]> {
  return writePairs(caller, action, GRANTS_WRITE, items, (draft, item, scope) => {
    const { assignable, permission, effect } = item;
    const condition = item.when ?? null;
    requireRule(scope, { permission, when: condition });
    const row = {
      scope: scope.ref,
      assignable,
      permission,
      effect,
      condition,
      expiresAt: item.expiresAt ?? null,
    };
    draft.grant(row);
    return () => draft.presenter.grant(row, draft.getAttributes(assignable));
  });
}

async function revokeAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'revokePermission'>>,
): Promise<Removal> {
  const wereLive = await writePairs(caller, action, GRANTS_WRITE, items, (draft, item, scope) => {
    const row = draft.grantOn(item.assignable, scope, item.permission);
    // A grant can be revoked even if its permission is gone. Without a grant, an unknown name is probably a typo.
    if (row) draft.revokeGrant(row);
    else requireRule(scope, { permission: item.permission, when: null });
    return () => draft.isLive(row);
  });
  return { removed: wereLive.filter(Boolean).length };
}
