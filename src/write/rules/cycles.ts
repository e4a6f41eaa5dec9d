import { entryMakesMember } from '../../engine/membership.js';
import { getOrAdd } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import { requireWithin } from '../../model/limits.js';
import { findGroupEdges } from '../../store/queries/groups.js';
import type { Draft } from '../draft.js';

type Graph = Map<string, Set<string>>;

/** Refuses a plan by which a group would be inside itself, or groups would nest too deep. */
export async function refuseCycles(draft: Draft): Promise<void> {
  const { policy, plan } = draft;
  const joins = [
    ...[...plan.members.values()].filter(({ after }) => after),
    ...[...plan.entries.values()].filter(
      ({ after, roleAfter, scope }) => draft.isLive(after) && entryMakesMember(policy, scope.ref, roleAfter),
    ),
  ].filter(({ assignable }) => policy.isGroup(assignable));
  if (joins.length === 0) return;

  const up: Graph = new Map();
  const down: Graph = new Map();
  const link = (member: string, group: string): void => {
    getOrAdd(up, member, () => new Set()).add(group);
    getOrAdd(down, group, () => new Set()).add(member);
  };
  const joined = [...new Set(joins.map(({ scope }) => scope.ref))];
  await draft.load({ holders: joined });
  const above = new Set(joined.flatMap((ref) => draft.subject(ref).holderPaths.map(({ holder }) => holder)));
  for (const { ref, memberships } of above)
    for (const { group, until } of memberships) if (until > draft.now) link(ref, group);
  // Another write could close the cycle at any group above.
  await draft.load({ scopes: [...above].map(({ ref }) => ref) });
  for (const { ref } of above) if (draft.scope(ref).record) draft.scopesToLock.add(draft.scope(ref));
  const joining = joins.map(({ assignable }) => assignable);
  for (const { member, group } of await findGroupEdges(draft.sql, policy, draft.now, joining, 'groups'))
    link(member, group);

  const { limits } = draft.caller.runtime;
  for (const { assignable, scope, item } of joins) {
    try {
      const outer = levelsFrom(up, scope.ref, limits.groupDepth);
      if (outer.some((level) => level.has(assignable))) {
        throw new RostraError(
          'CONFLICT',
          `${assignable} cannot join ${scope.ref}: that group would then be inside itself.`,
        );
      }
      const depth = outer.length + levelsFrom(down, assignable, limits.groupDepth).length;
      requireWithin(limits, 'groupDepth', depth, 'The depth of these nested groups');
    } catch (error) {
      draft.reportViolation(error, item);
      continue;
    }
    link(assignable, scope.ref);
  }
}

/** The groups that are no, one, two… steps away by some way, up to one level past `most`. */
function levelsFrom(graph: Graph, start: string, most: number): Set<string>[] {
  const levels: Set<string>[] = [];
  for (let level = new Set([start]); level.size > 0 && levels.length <= most;) {
    levels.push(level);
    level = new Set([...level].flatMap((ref) => [...(graph.get(ref) ?? [])]));
  }
  return levels;
}
