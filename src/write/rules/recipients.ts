import { findTenancyViolation } from '../../engine/tenancy.js';
import type { Draft } from '../draft.js';

/**
 * Checks each assignable that the plan gives a membership, entry or grant. A group must be stored, and the
 * caller needs `authz:roster:read` on a group of another tenant. An entry or grant must also obey strict
 * tenancy.
 */
export async function checkRecipients(draft: Draft): Promise<void> {
  const { policy } = draft;
  const { members, entries, grants } = draft.plan;
  // A row is not newly given if it only stays while its role is edited or its permission is renamed.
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
        // Lists expand groups, so giving something to another tenant's group would reveal its members. A
        // group that is not stored gets the same error, so that the error does not reveal which groups exist.
        if (!group.record || group.tenant?.ref !== scope.tenant?.ref)
          draft.require('authz:roster:read', assignable);
        draft.scopesToLock.add(draft.requireStored(assignable));
      }
      // `after` is true for a tenant's new member. That is how one enters a tenant, so tenancy cannot forbid
      // it.
      const problem =
        after !== true && findTenancyViolation(assignable, draft.getTenants(assignable), scope, group);
      if (problem) throw problem;
    } catch (error) {
      draft.reportViolation(error, item);
    }
  }
}
