/* What the server works out about a caller before it runs their request. */
import { assertDefined } from '../model/collections.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { Caller } from './caller.js';
import { OperationContext } from './operation-context.js';
import { mayChooseTenant } from './visibility.js';

/** Whether one of the caller's principals is suspended on `global`. */
export async function isSuspendedEverywhere(caller: Caller): Promise<boolean> {
  const { principals } = caller;
  if (principals.length === 0) return false;
  const records = await caller.loadRecords({ holders: principals.map(({ ref }) => ref) });
  return principals.some(
    (principal) => assertDefined(records.assignments(principal, GLOBAL, caller.runtime.now())).suspension,
  );
}

/** Finds the tenant with this slug. It is null alike if there is none, and if the caller may not choose it. */
export async function tenantBySlug(caller: Caller, slug: string): Promise<string | null> {
  if (caller.isAnonymous || textProblem(slug, 255)) return null;
  const ctx = await OperationContext.open(caller, { slugs: [slug] });
  const ref = ctx.records.maps.slugs.get(slug)?.record;
  if (ref == null) return null;
  await ctx.load({ scopes: [ref] });
  return (await mayChooseTenant(ctx, ctx.scope(ref))) ? ref : null;
}
