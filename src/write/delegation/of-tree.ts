import type { Scope } from '../../engine/scope.js';
import type { RoleOrGrant } from '../../engine/assignments.js';
import { GLOBAL } from '../../model/refs.js';
import { findHeld, type HeldFilter } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { expiryTime } from '../plan.js';
import { patternOf, type Effects } from './effects.js';

interface Found {
  readonly roleOrGrant: RoleOrGrant;
  readonly target: string;
  readonly on: Scope;
  readonly until: number;
}

/** The effects of moved and deleted roleables: what is held above them starts, or ceases, to reach them. */
export async function addTreeEffects(draft: Draft, effects: Effects): Promise<void> {
  for (const { before: scope, after, item } of draft.plan.roleables) {
    if (scope === undefined) continue;
    const above = (one: Scope, other?: Scope): string[] =>
      one.chain.slice(1).flatMap(({ ref }) => (ref === GLOBAL || other?.isWithin(ref) ? [] : ref));

    if (after === undefined) {
      // Its ref can still be asked about, and then sits under `global`, clear of these restrictions.
      const restricting = [...draft.policy.roles.values()]
        .filter((role) => role.suspends)
        .map(({ id }) => id);
      const found = [
        ...(await find(draft, { on: above(scope), restricting })),
        ...(await find(draft, { within: scope.ref, restricting })),
      ];
      for (const { roleOrGrant, target, on, until } of found) {
        const region = on.isWithin(scope.ref) ? on : scope;
        effects.liftedRestrictions.push({
          target,
          scope: region,
          until,
          pattern: patternOf(roleOrGrant),
          deleted: true,
          item,
        });
      }
    } else if (after.parent?.ref !== scope.parent?.ref) {
      const by = ` by moving it to ${after.parent?.ref}`;
      for (const { roleOrGrant, target, on, until } of await find(draft, { on: above(after, scope) })) {
        effects.addGain(roleOrGrant, { target, scope, until, item, by }, on);
      }
      for (const { roleOrGrant, target, until } of await find(draft, { on: above(scope, after) })) {
        effects.addLoss(roleOrGrant, { target, scope, until, item, by });
      }
    }
  }
}

async function find(draft: Draft, filter: Omit<HeldFilter, 'kinds'>): Promise<Found[]> {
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
