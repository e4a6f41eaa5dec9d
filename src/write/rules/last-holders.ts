import { FOREVER } from '../../engine/records.js';
import { groupBy, joinKey, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { countLastingHolders } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { expiryTime, type EntryChange } from '../plan.js';

/** Refuses a plan that leaves a role short of its `minHolders` on a scope. The realm's lock settles any race. */
export async function keepLastHolders(draft: Draft): Promise<void> {
  const { plan, sql } = draft;
  const deleted = new Set(plan.roles.flatMap(({ before, after }) => (after ? [] : assertDefined(before).id)));
  const guarded = [...plan.entries.values()].filter(
    ({ roleAfter: role }) => role?.spec.minHolders && !deleted.has(role.id),
  );
  const gain = ({ before, after }: EntryChange): number =>
    Number(expiryTime(after) === FOREVER) - Number(expiryTime(before) === FOREVER);

  const shrinking = [
    ...groupBy(guarded, ({ scope, roleAfter }) => joinKey(scope.ref, assertDefined(roleAfter).id)).values(),
  ].flatMap((changes) => {
    const lost = -changes.reduce((sum, change) => sum + gain(change), 0);
    if (lost <= 0) return [];
    const { scope, roleAfter, item } = assertDefined(changes.findLast((change) => gain(change) < 0));
    const { id, spec } = assertDefined(roleAfter);
    return { scope: scope.ref, role: id, enough: spec.minHolders + lost, spec, item };
  });
  if (shrinking.length === 0) return;
  const counts = await countLastingHolders(sql, shrinking);
  const short = shrinking.filter(({ enough }, index) => assertDefined(counts[index]) < enough);
  for (const { scope, role, spec, item } of short) {
    const { name, minHolders } = spec;
    const holders = minHolders === 1 ? 'a holder' : `${minHolders} holders`;
    const message = `The role ${quote(name)} must keep ${holders} without an expiry on ${scope}. Give it to someone else first.`;
    draft.refuse(new RostraError('LAST_HOLDER', message), item, { scope, role, enough: minHolders });
  }
}
