import { RostraError, quote } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { findReach, type ReachRequest } from '../../lists/reach.js';
import type { OperationContext } from '../../runtime/operation-context.js';
import type { TreeRegion } from '../../store/queries/subtree.js';

/**
 * The part of the tree in which a permission holds on every row of a type. A condition on the row is refused,
 * except beside `tenant`: one customer's conditions must not break the lists of another.
 */
export async function allowedPart(
  ctx: OperationContext,
  question: Omit<ReachRequest, 'within'>,
  tenant: string | undefined,
): Promise<TreeRegion> {
  const { anchors } = await findReach(ctx, { ...question, within: GLOBAL });
  const region: string[][] = [];
  const depths = new Map<string, number>();
  for (const { scope, answer } of anchors.values()) {
    const matters = tenant === undefined || scope.isWithin(tenant) || ctx.scope(tenant).isWithin(scope.ref);
    if (answer === 'depends' && matters) {
      throw new RostraError(
        'BAD_USER_INPUT',
        `${quote(question.permission)} depends on a condition that reads resource, on ${scope.ref}, so SQL cannot ` +
          'filter by it. List by a permission without one, or use roleablesFor or checkMany.',
      );
    }
    let depth = depths.get(scope.chain.find(({ ref }) => depths.has(ref))?.ref ?? '') ?? 0;
    if ((depth % 2 === 1) !== (answer === 'yes')) (region[depth++] ??= []).push(scope.ref);
    depths.set(scope.ref, depth);
  }
  return region;
}
