import { assertDefined } from '../model/collections.js';
import type { Connection, Grant, Removal } from '../model/results.js';
import { decodeGrant } from '../store/queries/held-rows.js';
import { listGrants } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { openAssignmentList } from '../lists/assignment-list.js';
import { Items, read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireRule } from '../runtime/look-up.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { writePairs } from '../write/pairs.js';

const WRITING = 'authz:grants:write';

export async function grants(caller: Caller, input: unknown, page?: unknown): Promise<Connection<Grant>> {
  const { permission, effect, ...asked } = read(caller, 'grants', input);
  const pageRequest = parsePage(caller, 'grant', page);
  const [ctx, filter] = await openAssignmentList(caller, asked);
  const presenter = new Presenter(ctx);
  const renamed = [...ctx.policy.spec.renamedPermissions.keys()];
  return toConnection(
    'grant',
    pageRequest,
    await listGrants(ctx.sql, { ...filter, permission, effect, renamed }, pageRequest),
    (row) => [row.scope, row.assignable, row.permission],
    (row) => presenter.grant(decodeGrant(row), row.attributes),
  );
}

function grantAll(caller: Caller, action: string, items: Items<Parsed<'grantPermission'>>): Promise<Grant[]> {
  return writePairs(
    caller,
    action,
    WRITING,
    items,
    (draft, { assignable, permission, effect, when, expiresAt }, scope) => {
      requireRule(scope, { permission, when: when ?? null });
      const row = {
        scope: scope.ref,
        assignable,
        permission,
        effect,
        condition: when ?? null,
        expiresAt: expiresAt ?? null,
      };
      draft.grant(row);
      return () => draft.presenter.grant(row, draft.getAttributes(assignable));
    },
  );
}

export async function grantPermission(caller: Caller, input: unknown): Promise<Grant> {
  return assertDefined(
    (await grantAll(caller, 'grantPermission', Items.one(caller, 'grantPermission', input)))[0],
  );
}

export async function grantPermissions(caller: Caller, inputs: unknown): Promise<Grant[]> {
  return grantAll(caller, 'grantPermissions', Items.many(caller, 'grantPermission', inputs));
}

async function revokeAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'revokePermission'>>,
): Promise<Removal> {
  const removed = await writePairs(
    caller,
    action,
    WRITING,
    items,
    (draft, { assignable, permission }, scope) => {
      const row = draft.grantOn(assignable, scope, permission);
      if (row) draft.revokeGrant(row);
      else requireRule(scope, { permission, when: null });
      return () => draft.isLive(row);
    },
  );
  return { removed: removed.filter(Boolean).length };
}

export async function revokePermission(caller: Caller, input: unknown): Promise<Removal> {
  return revokeAll(caller, 'revokePermission', Items.one(caller, 'revokePermission', input));
}

export async function revokePermissions(caller: Caller, inputs: unknown): Promise<Removal> {
  return revokeAll(caller, 'revokePermissions', Items.many(caller, 'revokePermission', inputs));
}
