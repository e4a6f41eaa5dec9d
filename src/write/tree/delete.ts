import { GLOBAL, TENANT, typeOf } from '../../model/refs.js';
import type { Removal } from '../../model/results.js';
import { listApiKeys } from '../../store/queries/api-keys.js';
import { countHeld, findHeld } from '../../store/queries/held-rows.js';
import { findAttributes } from '../../store/queries/subjects.js';
import { findSubtree } from '../../store/queries/tree.js';
import type { Caller } from '../../runtime/caller.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';
import { permissionFor } from './node.js';

const ALL = { first: 2 ** 31 - 2, after: undefined, count: false };

/** What lies inside goes by the foreign keys. What the groups inside have elsewhere goes by the plan. */
export function deleteNode(caller: Caller, action: string, ref: string): Promise<Removal> {
  return write(caller, { action, on: [ref] }, async (draft) => {
    await draft.requireThroughout(permissionFor(ref), ref);
    const scope = draft.requireStored(ref);
    const groups = await findSubtree(draft.sql, ref, [TENANT, ...draft.policy.groupTypes]);
    await draft.load({ scopes: groups });
    for (const group of groups) if (typeOf(group) === TENANT) draft.require('authz:tenants:write', group);

    draft.plan.roleables.push({ scope, before: scope, after: undefined });
    const outside = groups.length > 0 ? await forgetGroups(draft, groups, ref) : 0;
    const inside = await countHeld(draft.sql, ref, draft.now);
    return () => ({ removed: inside + outside });
  });
}

/** A later group of the same ref may be anybody's, so nothing of these may be left for it. */
async function forgetGroups(draft: Draft, groups: readonly string[], top: string): Promise<number> {
  const { plan, sql } = draft;
  const scope = draft.scope(top);
  for (const [ref, before] of await findAttributes(sql, groups))
    plan.assignables.push({ scope, ref, before, after: undefined, derived: true });
  for (const before of (await listApiKeys(sql, { assignables: groups }, ALL)).rows) {
    plan.apiKeys.push({ scope: draft.scope(GLOBAL), before, after: undefined });
  }
  return draft.removeAll(
    await findHeld(sql, { kinds: ['entries', 'grants', 'members'], assignables: groups, outside: top }),
  );
}
