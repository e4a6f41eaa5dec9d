import { readRoster } from '../../store/queries/transfer.js';
import type { Caller } from '../../runtime/caller.js';
import { OperationContext } from '../../runtime/operation-context.js';
import { requireOperator } from './operator.js';
import { hiddenRoleName, type RosterRow } from './rows.js';

export type ExportedRow = Omit<RosterRow, 'line'>;

/**
 * Passes the live entries on a scope and below it to `take`, in batches. All of them come from one snapshot.
 */
export async function exportRoster(
  caller: Caller,
  scope: string,
  take: (rows: readonly ExportedRow[]) => Promise<void>,
): Promise<void> {
  requireOperator(caller);
  const { policy, store, now } = caller.runtime;
  const within = policy.parseRef(scope);
  (await OperationContext.open(caller, { scopes: [within] })).requireStored(within);
  const filter = {
    within,
    now: now(),
    policyRoles: [...policy.roles.keys()],
    hashedKeys: policy.spec.roleKeys === 'hashed',
  };
  await store.database.transaction(async (sql) => {
    for await (const entries of readRoster(sql, filter)) {
      await take(
        entries.map(({ hiddenIn, ...row }) =>
          hiddenIn === null ? row : { ...row, role: hiddenRoleName({ name: row.role, owner: hiddenIn }) },
        ),
      );
    }
  });
}
