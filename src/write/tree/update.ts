import { Scope } from '../../engine/scope.js';
import { assertDefined } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import type { Caller } from '../../runtime/caller.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';
import { moveDescendants } from './move.js';
import { claimSlug, getWritePermission, type NodeInput } from './node.js';

/** Changes the attributes, slug or name of a roleable or tenant, and moves it if `parent` is a new one. */
export function updateNode<Result>(
  caller: Caller,
  action: string,
  { ref, parent: parentRef, attributes, slug, name }: NodeInput,
  toResult: (draft: Draft, scope: Scope) => Result,
): Promise<Result> {
  const on = parentRef == null || parentRef === GLOBAL ? [ref] : [ref, parentRef];
  return write(caller, { action, on, needed: { slugs: slug == null ? [] : [slug] } }, async (draft) => {
    const permission = getWritePermission(ref);
    draft.require(permission, ref);
    const before = draft.requireStored(ref);
    const record = assertDefined(before.record);
    let parent = assertDefined(before.parent);
    const moves = parentRef != null && parentRef !== parent.ref;
    if (moves) {
      await draft.requireThroughout(permission, ref);
      draft.require(permission, parent.ref);
      draft.require(permission, parentRef);
      parent = draft.requireStored(parentRef);
      if (parent.isWithin(ref))
        throw new RostraError(
          'CONFLICT',
          `${ref} cannot move under ${parentRef}: it would be inside itself.`,
        );
    }
    if (slug != null) claimSlug(draft, slug, ref);
    const after = new Scope(draft.policy, ref, parent, {
      ...record,
      path: [...assertDefined(parent.record).path, ref],
      attributes: attributes ?? record.attributes,
      slug: slug ?? record.slug,
      name: name ?? record.name,
    });
    draft.plan.roleables.push({
      scope: after,
      before,
      after,
      moved: moves ? await moveDescendants(draft, after) : [],
    });
    return () => toResult(draft, after);
  });
}
