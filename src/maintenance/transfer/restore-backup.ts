import type { RowCounts } from '../../store/backup/format.js';
import type { Backup } from '../../store/backup/read-backup.js';
import { restore, type RestoreOptions } from '../../store/backup/restore.js';
import type { Caller } from '../../runtime/caller.js';
import { applyRenamesWithin } from '../../write/renames/renames.js';
import { requireOperator } from './operator.js';

/**
 * Restores a backup, and applies the policy's renames in the same transaction. The backup may be older than a
 * rename, and until that rename is applied, a deny under the old name would deny nothing.
 */
export function restoreBackup(
  caller: Caller,
  backup: Backup,
  options: Omit<RestoreOptions, 'beforeCommit'> = {},
): Promise<RowCounts> {
  requireOperator(caller);
  const { store, policy, now } = caller.runtime;
  return restore(store, backup, {
    ...options,
    beforeCommit: (sql, locks) => applyRenamesWithin(store, policy, now, sql, locks),
  });
}
