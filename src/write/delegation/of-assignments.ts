import { FOREVER, type HolderRecord } from '../../engine/records.js';
import { holdingsOn, type Holding } from '../../engine/assignments.js';
import { scopesHeldBy, type Subject } from '../../engine/subject.js';
import { getOrAdd, keyOf } from '../../model/collections.js';
import type { Draft } from '../draft.js';
import { untilOf, type GrantChange } from '../plan.js';
import { NO_RIGHTS, type Effects } from './effects.js';
import type { HoldersAfter } from './holders-after.js';

/** The effects of changed entries, grants and memberships. Nothing on a new roleable takes from anyone. */
export async function addHoldingEffects(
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
    implied,
  } of plan.entries.values()) {
    if (implied) continue;
    if (after && roleAfter) effects.gain({ role: roleAfter }, { target, scope, until: untilOf(after), item });
    const ends = untilOf(after) < untilOf(before) || roleAfter?.suspends !== roleBefore?.suspends;
    if (roleBefore && ends && untilOf(before) > now)
      effects.lose({ role: roleBefore }, { target, scope, until: untilOf(before), item });
  }

  for (const change of plan.grants.values()) {
    const { scope, assignable: target, before, after, item, implied } = change;
    if (implied) continue;
    if (after) effects.gain({ grant: after }, { target, scope, until: untilOf(after), item });
    if (before && untilOf(before) > now && !isKept(change)) {
      effects.lose({ grant: before }, { target, scope, until: untilOf(before), item }, leavers.has(target));
    }
  }

  const created = plan.created;
  const memberships = new Map(
    [
      ...plan.members.values(),
      ...[...plan.entries.values()].filter(({ scope }) => draft.rulebook.joinsByEntry(scope.ref)),
    ].map((change) => [keyOf(change.assignable, change.scope.ref), change]),
  );
  const groups = [...new Set([...memberships.values()].map(({ scope }) => scope.ref))];
  await draft.load({
    holders: [...groups, ...[...memberships.values()].map(({ assignable }) => assignable)],
  });
  await draft.load({ scopes: groups.flatMap((group) => scopesHeldBy(draft.subject(group))) });
  const carried = new Map<string, Holding[]>();

  for (const { assignable: target, scope: group, item } of memberships.values()) {
    if (created.has(group.ref)) continue;
    const was = memberUntil(draft.subject(target).self, group.ref);
    const will = memberUntil(holders.holder(target), group.ref);
    if (was === will || Math.max(was, will) <= now) continue;
    if (will < was) effects.harms.push({ target, scope: group, loses: NO_RIGHTS, indirect: false, item });
    for (const held of getOrAdd(carried, group.ref, () => allHoldings(draft, draft.subject(group.ref)))) {
      // What ends before the membership changes is the same either way.
      if (held.until <= Math.min(was, will)) continue;
      const happening = { target, scope: held.on, until: Math.min(held.until, Math.max(was, will)), item };
      if (will > was) effects.gain(held, { ...happening, by: ` by adding ${target} to ${group.ref}` });
      else
        effects.lose(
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
    untilOf(after) >= untilOf(before)
  );
}

function memberUntil({ memberships }: HolderRecord, ref: string): number {
  return memberships.reduce(
    (last, { group, until }) => (group === ref ? Math.max(last, until) : last),
    -FOREVER,
  );
}

/** All that a subject and its groups hold anywhere. The scopes must have been loaded. */
export function allHoldings(draft: Draft, subject: Subject): Holding[] {
  return scopesHeldBy(subject).flatMap((ref) => holdingsOn(subject, draft.scope(ref)));
}
