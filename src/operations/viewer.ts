import { assertDefined } from '../model/collections.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { Viewer } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Presenter } from '../runtime/presenter.js';
import { mayChooseTenant } from '../runtime/visibility.js';
import { OperationContext } from '../runtime/operation-context.js';

export async function viewer(caller: Caller): Promise<Viewer | null> {
  const ref = caller.subject;
  if (ref === null) return null;
  const chosen = caller.identity.tenant ?? GLOBAL;
  const ctx = await OperationContext.open(caller, { scopes: [chosen] });
  const scope = ctx.scope(chosen);
  return {
    ref,
    tenant: (await mayChooseTenant(ctx, scope)) ? new Presenter(ctx).tenant(scope) : null,
    suspended: ctx.assignments(caller.principalFor(ref), scope).suspension !== undefined,
  };
}

/** Whether one of the caller's principals is suspended on `global`. */
export async function isSuspendedEverywhere(caller: Caller): Promise<boolean> {
  const { principals } = caller;
  if (principals.length === 0) return false;
  const records = await caller.loadRecords({ holders: principals.map(({ ref }) => ref) });
  return principals.some(
    (principal) => assertDefined(records.assignments(principal, GLOBAL, caller.runtime.now())).suspension,
  );
}

/** The tenant that a slug chooses. One that the caller has nothing to do with is as one that does not exist: null. */
export async function tenantBySlug(caller: Caller, slug: string): Promise<string | null> {
  if (caller.isAnonymous || textProblem(slug, 255)) return null;
  const ctx = await OperationContext.open(caller, { slugs: [slug] });
  const ref = ctx.records.maps.slugs.get(slug)?.record;
  if (ref == null) return null;
  await ctx.load({ scopes: [ref] });
  return (await mayChooseTenant(ctx, ctx.scope(ref))) ? ref : null;
}
