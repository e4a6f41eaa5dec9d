import { Reach, type ReachRequest } from '../../lists/reach.js';
import { badInput, quote } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import type { OperationContext } from '../../runtime/operation-context.js';
import type { TreeRegion } from '../../store/queries/subtree.js';

/**
 * The part of the tree in which a permission holds on every row of a type. SQL cannot evaluate a condition that reads
 * the row, so one is refused. Outside `tenant` it counts as a no instead, because one customer's conditions must not
 * break the lists of another.
 */
export async function allowedPart(
  ctx: OperationContext,
  request: Omit<ReachRequest, 'within'>,
  tenant: string | undefined,
): Promise<TreeRegion> {
  const reach = await Reach.load(ctx, { ...request, within: GLOBAL });
  const conditional = reach.conditionalAnchors.find(
    (anchor) => tenant === undefined || anchor.isWithin(tenant) || ctx.scope(tenant).isWithin(anchor.ref),
  );
  if (conditional) {
    throw badInput(
      `${quote(request.permission)} depends on a condition that reads resource, on ${conditional.ref}, so SQL cannot ` +
        'filter by it. List by a permission without one, or use roleablesFor or checkMany.',
    );
  }
  return reach.region('yes');
}
