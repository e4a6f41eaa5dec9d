import { FOREVER, type HolderRecord } from '../../engine/records.js';
import { assignmentsOn, type Assignment } from '../../engine/assignments.js';
import { scopesWithAssignments, type ResolvedSubject } from '../../engine/subject.js';
import { getOrAdd, joinKey } from '../../model/collections.js';
import type { Draft } from '../draft.js';
import { expiryTime, type GrantChange } from '../plan.js';
import { NO_PERMISSIONS, type Effects } from './effects.js';
import type { HoldersAfter } from './holders-after.js';

/** The effects of changed entries, grants and memberships. Nothing on a new roleable takes from anyone. */
export async function addAssignmentEffects(
  draft: Draft,
  effects: Effects,
  holders: HoldersAfter,
): Promise<void> {
  const { plan, now } = draft;
  const leavers = new Set(
    [...plan.members.values()].flatMap(({ assignable, after }) => (after ? [] : assignable)),
  );

  for (const {
    scope,
    assignable: target,
    before,
    after,
    roleBefore,
    roleAfter,
    item,
    derived,
  } of plan.entries.values()) {
    if (derived) continue;
    if (after && roleAfter)
      effects.addGain({ role: roleAfter }, { target, scope, until: expiryTime(after), item });
    const ends = expiryTime(after) < expiryTime(before) || roleAfter?.suspends !== roleBefore?.suspends;
    if (roleBefore && ends && expiryTime(before) > now)
      effects.addLoss({ role: roleBefore }, { target, scope, until: expiryTime(before), item });
  }

  for (const change of plan.grants.values()) {
    const { scope, assignable: target, before, after, item, derived } = change;
    if (derived) continue;
    if (after) effects.addGain({ grant: after }, { target, scope, until: expiryTime(after), item });
    if (before && expiryTime(before) > now && !isKept(change)) {
      effects.addLoss(
        { grant: before },
        { target, scope, until: expiryTime(before), item },
        leavers.has(target),
      );
    }
  }

  const created = plan.created;
  const memberships = new Map(
    [
      ...plan.members.values(),
      ...[...plan.entries.values()].filter(({ scope }) => draft.policy.joinsByEntry(scope.ref)),
    ].map((change) => [joinKey(change.assignable, change.scope.ref), change]),
  );
  const groups = [...new Set([...memberships.values()].map(({ scope }) => scope.ref))];
  await draft.load({
    holders: [...groups, ...[...memberships.values()].map(({ assignable }) => assignable)],
  });
  await draft.load({ scopes: groups.flatMap((group) => scopesWithAssignments(draft.subject(group))) });
  const carried = new Map<string, Assignment[]>();

  for (const { assignable: target, scope: group, item } of memberships.values()) {
    if (created.has(group.ref)) continue;
    const was = memberUntil(draft.subject(target).self, group.ref);
    const will = memberUntil(holders.holder(target), group.ref);
    if (was === will || Math.max(was, will) <= now) continue;
    if (will < was)
      effects.losses.push({ target, scope: group, loses: NO_PERMISSIONS, indirect: false, item });
    for (const held of getOrAdd(carried, group.ref, () =>
      listAllAssignments(draft, draft.subject(group.ref)),
    )) {
      // What ends before the membership changes is the same either way.
      if (held.until <= Math.min(was, will)) continue;
      const happening = { target, scope: held.on, until: Math.min(held.until, Math.max(was, will)), item };
      if (will > was) effects.addGain(held, { ...happening, by: ` by adding ${target} to ${group.ref}` });
      else
        effects.addLoss(
          held,
          { ...happening, by: ` by taking ${target} out of ${group.ref}` },
          leavers.has(target),
        );
    }
  }
}

/** Whether the new grant does all that the one it replaces did. */
function isKept({ before, after }: GrantChange): boolean {
  return (
    after?.effect === before?.effect &&
    (after?.condition === null || after?.condition === before?.condition) &&
    expiryTime(after) >= expiryTime(before)
  );
}

function memberUntil({ memberships }: HolderRecord, ref: string): number {
  return memberships.reduce(
    (last, { group, until }) => (group === ref ? Math.max(last, until) : last),
    -FOREVER,
  );
}

/** All that a subject and its groups hold anywhere. The scopes must have been loaded. */
export function listAllAssignments(draft: Draft, subject: ResolvedSubject): Assignment[] {
  return scopesWithAssignments(subject).flatMap((ref) => assignmentsOn(subject, draft.scope(ref)));
}
