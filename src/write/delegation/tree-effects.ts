import type { Scope } from '../../engine/scope.js';
import type { RoleOrGrant } from '../../engine/assignments.js';
import { GLOBAL } from '../../model/refs.js';
import { findHeld, type HeldFilter } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { expiryTime } from '../plan.js';
import { getGrantPattern, type Effects } from './effects.js';

interface StoredAssignment {
  readonly roleOrGrant: RoleOrGrant;
  readonly target: string;
  readonly on: Scope;
  readonly until: number;
}

/** Adds the effects of moving or deleting roleables, which changes the assignments that apply to them. */
export async function addTreeEffects(draft: Draft, effects: Effects): Promise<void> {
  for (const { before, after, item } of draft.plan.roleables) {
    if (before === undefined) continue;
    if (after === undefined) await addDeleteEffects(draft, effects, before, item);
    else if (after.parent?.ref !== before.parent?.ref)
      await addMoveEffects(draft, effects, before, after, item);
  }
}

/**
 * The ref of a deleted roleable can still be checked, and then sits directly under `global`. So deleting
 * lifts the restrictions on its other ancestors, and those on its own subtree.
 */
async function addDeleteEffects(
  draft: Draft,
  effects: Effects,
  scope: Scope,
  item: number | undefined,
): Promise<void> {
  const restricting = [...draft.policy.roles.values()].filter((role) => role.suspends).map(({ id }) => id);
  const restrictions = [
    ...(await findAssignments(draft, { on: listAncestors(scope), restricting })),
    ...(await findAssignments(draft, { within: scope.ref, restricting })),
  ];
  for (const { roleOrGrant, target, on, until } of restrictions) {
    effects.liftedRestrictions.push({
      target,
      scope: on.isWithin(scope.ref) ? on : scope,
      until,
      pattern: getGrantPattern(roleOrGrant),
      deleted: true,
      item,
    });
  }
}

/**
 * What is held on the new ancestors starts to apply to a moved roleable, and what is held on the old ones
 * stops.
 */
async function addMoveEffects(
  draft: Draft,
  effects: Effects,
  before: Scope,
  after: Scope,
  item: number | undefined,
): Promise<void> {
  const cause = ` by moving it to ${after.parent?.ref}`;
  const gained = await findAssignments(draft, { on: listAncestors(after, before) });
  for (const { roleOrGrant, target, on, until } of gained)
    effects.addGain(roleOrGrant, { target, scope: before, until, item, cause }, on);
  const lost = await findAssignments(draft, { on: listAncestors(before, after) });
  for (const { roleOrGrant, target, until } of lost)
    effects.addLoss(roleOrGrant, { target, scope: before, until, item, cause });
}

/**
 * Returns the refs of a scope's ancestors, without `global` and without those that also contain `notAbove`.
 */
function listAncestors(scope: Scope, notAbove?: Scope): string[] {
  return scope.chain.slice(1).flatMap(({ ref }) => (ref === GLOBAL || notAbove?.isWithin(ref) ? [] : ref));
}

/**
 * Reads the live entries and grants that match, whoever holds them. Entries of unknown roles are left out.
 */
async function findAssignments(draft: Draft, filter: Omit<HeldFilter, 'kinds'>): Promise<StoredAssignment[]> {
  const { entries, grants } = await findHeld(draft.sql, { ...filter, kinds: ['entries', 'grants'] });
  const live = [...entries, ...grants].filter((row) => draft.isLive(row));
  await draft.load({ scopes: live.map(({ scope }) => scope) });
  return live.flatMap((row) => {
    const on = draft.scope(row.scope);
    const role = 'role' in row ? on.roleById(row.role) : undefined;
    const roleOrGrant = 'role' in row ? role && { role } : { grant: row };
    return roleOrGrant ? { roleOrGrant, target: row.assignable, on, until: expiryTime(row) } : [];
  });
}
