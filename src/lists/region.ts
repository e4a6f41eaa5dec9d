/*
 * The list algorithm: how a subject's rights become a part of the tree that SQL can search.
 *
 * Going down the tree, the rule's answer can change only at a few scopes, the anchors: those on which the subject
 * holds something, and those that define the permission. So the engine is asked once for each anchor, and its answer
 * holds for everything below, down to the next anchors. SQL never restates the rule.
 *
 * For example, Ada is an editor of a tenant, and is denied on one folder in it:
 *
 *   global          no
 *   └ tenant:acme   yes   level 0: the region starts here
 *     ├ folder:a    yes   (same as above, so it is not listed)
 *     └ folder:hr   no    level 1: the region stops here
 *
 * The region is [['tenant:acme'], ['folder:hr']]. `roleablesFor`, `accessOf` and MikroORM's `where` differ only in
 * what they ask at each anchor.
 */
import type { Scope } from '../engine/scope.js';
import { scopesWithAssignments, type Principal } from '../engine/subject.js';
import { assertDefined, unique } from '../model/collections.js';
import type { OperationContext } from '../runtime/operation-context.js';
import type { TreeRegion } from '../store/queries/subtree.js';

/**
 * Loads the anchors of a subject within a scope, outermost first. `more` are further scopes at which the answer can
 * change. Roleables that are not stored have nothing below them, and are left out.
 */
export async function loadAnchors(
  ctx: OperationContext,
  principal: Principal,
  within: string,
  more: readonly string[] = [],
): Promise<Scope[]> {
  const refs = unique([within, ...scopesWithAssignments(ctx.subject(principal)), ...more]);
  await ctx.load({ scopes: refs });
  return refs
    .map((ref) => ctx.scope(ref))
    .filter((scope) => scope.record && scope.isWithin(within))
    .sort((a, b) => a.chain.length - b.chain.length);
}

/** The part of the tree whose nearest anchor is included. Each anchor must come after those above it. */
export function buildRegion(anchors: readonly Scope[], isIncluded: (anchor: Scope) => boolean): TreeRegion {
  const region: string[][] = [];
  /** How often the answer has flipped on the way down to each anchor. After an odd number, it is inside. */
  const flips = new Map<string, number>();
  for (const anchor of anchors) {
    const outer = anchor.chain.find(({ ref }) => flips.has(ref));
    let count = outer ? assertDefined(flips.get(outer.ref)) : 0;
    const isInside = count % 2 === 1;
    if (isIncluded(anchor) !== isInside) (region[count++] ??= []).push(anchor.ref);
    flips.set(anchor.ref, count);
  }
  return region;
}
