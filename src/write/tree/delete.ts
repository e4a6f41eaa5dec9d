import { GLOBAL, TENANT, typeOf } from '../../model/refs.js';
import type { Removal } from '../../model/results.js';
import { listApiKeys } from '../../store/queries/api-keys.js';
import { countHeld, findHeld } from '../../store/queries/held-rows.js';
import { findAttributes } from '../../store/queries/subjects.js';
import { findSubtree } from '../../store/queries/tree.js';
import type { Caller } from '../../runtime/caller.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';
import { getWritePermission } from './node.js';

const ALL_ROWS = { first: 2 ** 31 - 2, after: undefined, count: false };

/**
 * Deletes a roleable or tenant with its subtree. Foreign keys delete the rows inside the subtree. What the
 * subtree's groups hold outside it is removed through the plan, so that the rules check it.
 */
export function deleteNode(caller: Caller, action: string, ref: string): Promise<Removal> {
  return write(caller, { action, on: [ref] }, async (draft) => {
    await draft.requireThroughout(getWritePermission(ref), ref);
    const scope = draft.requireStored(ref);
    const groups = await findSubtree(draft.sql, ref, [TENANT, ...draft.policy.groupTypes]);
    await draft.load({ scopes: groups });
    for (const group of groups) if (typeOf(group) === TENANT) draft.require('authz:tenants:write', group);

    draft.plan.roleables.push({ scope, before: scope, after: undefined });
    const outside = groups.length > 0 ? await removeGroupData(draft, groups, ref) : 0;
    const inside = await countHeld(draft.sql, ref, draft.now);
    return () => ({ removed: inside + outside });
  });
}

/**
 * Plans the removal of these groups' attributes, API keys, and assignments and memberships outside `top`.
 * Somebody else may later create a group with the same ref, and it must not inherit any of them.
 */
async function removeGroupData(draft: Draft, groups: readonly string[], top: string): Promise<number> {
  const { plan, sql } = draft;
  const scope = draft.scope(top);
  for (const [ref, before] of await findAttributes(sql, groups))
    plan.assignables.push({ scope, ref, before, after: undefined, derived: true });
  for (const before of (await listApiKeys(sql, { assignables: groups }, ALL_ROWS)).rows) {
    plan.apiKeys.push({ scope: draft.scope(GLOBAL), before, after: undefined });
  }
  return draft.removeAll(
    await findHeld(sql, { kinds: ['entries', 'grants', 'members'], assignables: groups, outside: top }),
  );
}
