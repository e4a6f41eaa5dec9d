import { readRoster } from '../../store/queries/transfer.js';
import type { Caller } from '../../runtime/caller.js';
import { Workspace } from '../../runtime/operation-context.js';
import { requireOperator } from './operator.js';
import { hiddenRoleName, type RosterRow } from './rows.js';

export type ExportedRow = Omit<RosterRow, 'line'>;

/** Hands the live entries within a scope to `take`, in batches, from one snapshot. */
export async function exportRoster(
  caller: Caller,
  scope: string,
  take: (rows: readonly ExportedRow[]) => Promise<void>,
): Promise<void> {
  requireOperator(caller);
  const { rulebook, store, now } = caller.runtime;
  const within = rulebook.parseRef(scope);
  (await Workspace.open(caller, { scopes: [within] })).stored(within);
  const filter = {
    within,
    now: now(),
    policyRoles: [...rulebook.roles.keys()],
    hashedKeys: rulebook.policy.roleKeys === 'hashed',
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
