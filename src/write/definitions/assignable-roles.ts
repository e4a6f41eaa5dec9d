import { emptyHolder } from '../../engine/records.js';
import { RostraError } from '../../model/errors.js';
import type { Role } from '../../model/results.js';
import type { Caller } from '../../runtime/caller.js';
import { refuseEscalation } from '../delegation/escalation.js';
import { Draft } from '../draft.js';

/** Stands for somebody who holds nothing. No real assignable has this id. */
const NEWCOMER = 'user:*';

/**
 * `assignableRoles`. It plans the assignment of each role and runs the delegation rule on it, without writing. So the
 * picker and the write cannot disagree.
 */
export async function listAssignableRoles(
  caller: Caller,
  on: string,
  expiresAt: Date | null,
): Promise<Role[]> {
  const draft = new Draft(caller, await caller.sql(), (needed) => caller.loadRecords(needed));
  await draft.load({ scopes: [on] });
  const scope = draft.scope(on);
  if (!scope.record || !draft.hasPermission('authz:roster:write', on)) return [];
  draft.records.maps.holders.set(NEWCOMER, emptyHolder(NEWCOMER));
  const offered: Role[] = [];
  for (const role of scope.roles.filter((each) => each.canBeAssignedOn(scope.type))) {
    const row = draft.assign(NEWCOMER, scope, role, expiresAt);
    try {
      await refuseEscalation(draft);
      offered.push(draft.presenter.role(role, scope));
    } catch (error) {
      if (!(error instanceof RostraError && error.code === 'ESCALATION')) throw error;
    }
    draft.revoke(row);
  }
  return offered;
}
