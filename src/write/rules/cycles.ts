import { entryMakesMember } from '../../engine/membership.js';
import { getOrAdd } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import { requireWithin } from '../../model/limits.js';
import { findGroupEdges } from '../../store/queries/groups.js';
import type { Draft } from '../draft.js';
import type { EntryChange, MemberChange } from '../plan.js';

type Graph = Map<string, Set<string>>;

/** Which groups are directly inside which, indexed in both directions. */
class GroupNesting {
  /** Maps a group to the groups that it is a member of. */
  readonly up: Graph = new Map();
  /** Maps a group to the groups that are its members. */
  readonly down: Graph = new Map();

  add(member: string, group: string): void {
    getOrAdd(this.up, member, () => new Set()).add(group);
    getOrAdd(this.down, group, () => new Set()).add(member);
  }
}

/** Refuses a plan that would put a group inside itself, or nest groups more deeply than the limit. */
export async function refuseCycles(draft: Draft): Promise<void> {
  const { policy, plan } = draft;
  const joins = [
    ...[...plan.members.values()].filter(({ after }) => after),
    ...[...plan.entries.values()].filter(
      ({ after, roleAfter, scope }) => draft.isLive(after) && entryMakesMember(policy, scope.ref, roleAfter),
    ),
  ].filter(({ assignable }) => policy.isGroup(assignable));
  if (joins.length === 0) return;

  const nesting = await loadNesting(draft, joins);
  const { limits } = draft.caller.runtime;
  for (const { assignable, scope, item } of joins) {
    try {
      const outer = listLevels(nesting.up, scope.ref, limits.groupDepth);
      if (outer.some((level) => level.has(assignable))) {
        throw new RostraError(
          'CONFLICT',
          `${assignable} cannot join ${scope.ref}: that group would then be inside itself.`,
        );
      }
      const depth = outer.length + listLevels(nesting.down, assignable, limits.groupDepth).length;
      requireWithin(limits, 'groupDepth', depth, 'The depth of these nested groups');
    } catch (error) {
      draft.reportViolation(error, item);
      continue;
    }
    // A later item of the same plan could close a cycle through this one.
    nesting.add(assignable, scope.ref);
  }
}

/** Loads the groups above each group that is joined, and the groups inside each group that joins. */
async function loadNesting(
  draft: Draft,
  joins: readonly (EntryChange | MemberChange)[],
): Promise<GroupNesting> {
  const nesting = new GroupNesting();
  const joined = [...new Set(joins.map(({ scope }) => scope.ref))];
  await draft.load({ holders: joined });
  const above = new Set(joined.flatMap((ref) => draft.subject(ref).holderPaths.map(({ holder }) => holder)));
  for (const { ref, memberships } of above)
    for (const { group, until } of memberships) if (until > draft.now) nesting.add(ref, group);
  // A concurrent write could close a cycle at any of the groups above, so they must all be locked.
  await draft.load({ scopes: [...above].map(({ ref }) => ref) });
  for (const { ref } of above) if (draft.scope(ref).record) draft.scopesToLock.add(draft.scope(ref));
  const joining = joins.map(({ assignable }) => assignable);
  for (const { member, group } of await findGroupEdges(draft.sql, draft.policy, draft.now, joining, 'groups'))
    nesting.add(member, group);
  return nesting;
}

/**
 * Returns `start`, then the groups one step from it, then those two steps from it, and so on. It stops after
 * `maxDepth + 1` levels, which is enough to show that the limit is exceeded.
 */
function listLevels(graph: Graph, start: string, maxDepth: number): Set<string>[] {
  const levels: Set<string>[] = [];
  for (let level = new Set([start]); level.size > 0 && levels.length <= maxDepth;) {
    levels.push(level);
    level = new Set([...level].flatMap((ref) => [...(graph.get(ref) ?? [])]));
  }
  return levels;
}
