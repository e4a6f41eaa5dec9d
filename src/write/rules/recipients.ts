import { findTenancyViolation } from '../../engine/tenancy.js';
import type { Draft } from '../draft.js';

/** Checks who is given something: a group must be stored and the caller's to use, and tenancy must hold. */
export async function checkRecipients(draft: Draft): Promise<void> {
  const { policy } = draft;
  const { members, entries, grants } = draft.plan;
  // A row that is only kept, as when its role is edited or its permission renamed, is not given anew.
  const given = [
    ...members.values(),
    ...entries.values(),
    ...[...grants.values()].filter(({ derived }) => !derived),
  ].filter(({ before, after }) => after !== undefined && after !== before);
  await draft.load({
    scopes: given.map(({ assignable }) => assignable).filter((ref) => policy.isGroup(ref)),
  });

  for (const { assignable, scope, after, item } of given) {
    try {
      const group = policy.isGroup(assignable) ? draft.scope(assignable) : undefined;
      if (group) {
        // Lists expand groups, so giving to a neighbour's would show its members. An unstored one must look the same.
        if (!group.record || group.tenant?.ref !== scope.tenant?.ref)
          draft.require('authz:roster:read', assignable);
        draft.scopesToLock.add(draft.requireStored(assignable));
      }
      const problem =
        after !== true && findTenancyViolation(assignable, draft.getTenants(assignable), scope, group);
      if (problem) throw problem;
    } catch (error) {
      draft.refuse(error, item);
    }
  }
}
