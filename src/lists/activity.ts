import { GLOBAL } from '../model/refs.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import type { LogFilter } from '../store/queries/activity.js';

/** A uid that no scope has. It stands for a scope that is not stored, whose log is empty. */
const NO_UID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

/** Authorizes reading the log of a scope, and narrows the filter to the subtrees where the caller may read it. */
export async function authorizeLog(
  caller: Caller,
  { within, ...filter }: Parsed<'activity'>,
): Promise<[OperationContext, LogFilter]> {
  const ctx = await OperationContext.open(caller, { scopes: [within] });
  const excluded = await ctx.authorizeSubtree('authz:activity:read', within);
  const scope = ctx.scope(within);
  const subtree =
    within === GLOBAL
      ? undefined
      : { realm: scope.realm.record?.uid ?? NO_UID, scope: scope.record?.uid ?? NO_UID };
  return [ctx, { ...filter, subtree, hidden: excluded.flatMap(({ record }) => record?.uid ?? []) }];
}
