import { RostraError } from '../../model/errors.js';
import type { Caller } from '../../runtime/caller.js';

/** Moving data in bulk checks no permission, and runs in a transaction of its own. */
export function requireOperator(caller: Caller): void {
  if (caller.principals.length > 0 || caller.transaction)
    throw new RostraError('FORBIDDEN', 'Only a trusted caller, outside any transaction, may do this.');
}
