import { RostraError } from '../../model/errors.js';
import type { Caller } from '../../runtime/caller.js';

/**
 * Refuses a caller that is not trusted, or is in the host's transaction. Bulk transfers check no permissions,
 * and open their own transaction.
 */
export function requireOperator(caller: Caller): void {
  if (caller.principals.length > 0 || caller.transaction)
    throw new RostraError('FORBIDDEN', 'Only a trusted caller, outside any transaction, may do this.');
}
