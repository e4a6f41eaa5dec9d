import { FOREVER, type HolderRecord } from '../../engine/records.js';
import { assignmentsOn, type Assignment } from '../../engine/assignments.js';
import { scopesWithAssignments, type ResolvedSubject } from '../../engine/subject.js';
import { getOrAdd, joinKey } from '../../model/collections.js';
import type { Draft } from '../draft.js';
import { expiryTime, type GrantChange } from '../plan.js';
import { NO_PERMISSIONS, type Effects } from './effects.js';
import type { HoldersAfter } from './holders-after.js';

/** Adds the effects of the plan's changes to entries, grants and memberships. */
export async function addAssignmentEffects(
  draft: Draft,
  effects: Effects,
  holdersAfter: HoldersAfter,
): Promise<void> {
  const leavingTenant = new Set(
    [...draft.plan.members.values()].flatMap(({ assignable, after }) => (after ? [] : assignable)),
  );
  addEntryEffects(draft, effects);
  addGrantEffects(draft, effects, leavingTenant);
  await addMembershipEffects(draft, effects, holdersAfter, leavingTenant);
}

function addEntryEffects({ plan, now }: Draft, effects: Effects): void {
  for (const change of plan.entries.values()) {
    const { scope, assignable: target, before, after, roleBefore, roleAfter, item, derived } = change;
    if (derived) continue;
    if (after && roleAfter)
      effects.addGain({ role: roleAfter }, { target, scope, until: expiryTime(after), item });
    const ends = expiryTime(after) < expiryTime(before) || roleAfter?.suspends !== roleBefore?.suspends;
    if (roleBefore && ends && expiryTime(before) > now)
      effects.addLoss({ role: roleBefore }, { target, scope, until: expiryTime(before), item });
  }
}

function addGrantEffects({ plan, now }: Draft, effects: Effects, leavingTenant: ReadonlySet<string>): void {
  for (const change of plan.grants.values()) {
    const { scope, assignable: target, before, after, item, derived } = change;
    if (derived) continue;
    if (after) effects.addGain({ grant: after }, { target, scope, until: expiryTime(after), item });
    if (before && expiryTime(before) > now && !isStillCovered(change)) {
      const details = { target, scope, until: expiryTime(before), item };
      effects.addLoss({ grant: before }, details, leavingTenant.has(target));
    }
  }
}

/** Whoever joins or leaves a group gains or loses everything that the group holds, wherever that is. */
async function addMembershipEffects(
  draft: Draft,
  effects: Effects,
  holdersAfter: HoldersAfter,
  leavingTenant: ReadonlySet<string>,
): Promise<void> {
  const { plan, now } = draft;
  const created = plan.createdRefs;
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
  const assignmentsByGroup = new Map<string, Assignment[]>();

  for (const { assignable: target, scope: group, item } of memberships.values()) {
    // A group that this plan creates holds nothing yet.
    if (created.has(group.ref)) continue;
    const oldEnd = findMembershipEnd(draft.subject(target).self, group.ref);
    const newEnd = findMembershipEnd(holdersAfter.holder(target), group.ref);
    const [earlierEnd, laterEnd] = [Math.min(oldEnd, newEnd), Math.max(oldEnd, newEnd)];
    if (oldEnd === newEnd || laterEnd <= now) continue;
    // Removing a member needs their level, even if the group holds nothing.
    if (newEnd < oldEnd)
      effects.losses.push({ target, scope: group, lostPermissions: NO_PERMISSIONS, indirect: false, item });
    const assignments = getOrAdd(assignmentsByGroup, group.ref, () =>
      listAllAssignments(draft, draft.subject(group.ref)),
    );
    for (const held of assignments) {
      // The change makes no difference to an assignment that expires before either end of the membership.
      if (held.until <= earlierEnd) continue;
      const details = { target, scope: held.on, until: Math.min(held.until, laterEnd), item };
      if (newEnd > oldEnd) {
        effects.addGain(held, { ...details, cause: ` by adding ${target} to ${group.ref}` });
      } else {
        const cause = ` by taking ${target} out of ${group.ref}`;
        effects.addLoss(held, { ...details, cause }, leavingTenant.has(target));
      }
    }
  }
}

/** Returns whether the new grant does everything that the grant it replaces did, for at least as long. */
function isStillCovered({ before, after }: GrantChange): boolean {
  return (
    after?.effect === before?.effect &&
    (after?.condition === null || after?.condition === before?.condition) &&
    expiryTime(after) >= expiryTime(before)
  );
}

/** Returns when the holder's direct membership of a group ends, or `-FOREVER` if it has none. */
function findMembershipEnd({ memberships }: HolderRecord, ref: string): number {
  return memberships.reduce(
    (last, { group, until }) => (group === ref ? Math.max(last, until) : last),
    -FOREVER,
  );
}

/** Returns all that a subject and its groups hold on any scope. Those scopes must have been loaded. */
export function listAllAssignments(draft: Draft, subject: ResolvedSubject): Assignment[] {
  return scopesWithAssignments(subject).flatMap((ref) => assignmentsOn(subject, draft.scope(ref)));
}
