import type { Scope } from '../engine/scope.js';
import { unique } from '../model/collections.js';
import type { BuiltInPermission } from '../model/names.js';
import type { Caller } from '../runtime/caller.js';
import type { Items } from '../runtime/input/items.js';
import type { Draft } from './draft.js';
import { write } from './write.js';

/**
 * Runs a write in which each item is a pair: one assignable on one scope. It requires `permission` on each
 * scope, loads what the pairs hold, and calls `step` to plan each item. `step` returns a function that builds
 * the item's result after the write.
 */
export function writePairs<Item extends { assignable: string; on: string }, Result>(
  caller: Caller,
  action: string,
  permission: BuiltInPermission,
  items: Items<Item>,
  step: (draft: Draft, item: Item, scope: Scope) => () => Result,
): Promise<Result[]> {
  const groups = items.all
    .map(({ assignable }) => assignable)
    .filter((ref) => caller.runtime.policy.isGroup(ref));
  return write(
    caller,
    { action, on: unique(items.all.map(({ on }) => on)), needed: { scopes: groups } },
    async (draft) => {
      items.forEach(({ on }) => draft.require(permission, on));
      await draft.loadPairs(items.all.map(({ assignable, on }) => [assignable, on]));
      const results = draft.each(items, (item) => step(draft, item, draft.requireStored(item.on)));
      return () => results.map((result) => result());
    },
  );
}
