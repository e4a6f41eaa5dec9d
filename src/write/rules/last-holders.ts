import { FOREVER } from '../../engine/records.js';
import { groupBy, joinKey, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { countLastingHolders } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { expiryTime, type EntryChange } from '../plan.js';

/**
 * Refuses a plan that takes a role below its `minHolders` on a scope. Only entries without an expiry count.
 * Two writes cannot each remove one of the last two holders, because the realm's lock makes them run one at a
 * time.
 */
export async function checkLastHolders(draft: Draft): Promise<void> {
  const { plan, sql } = draft;
  const deleted = new Set(plan.roles.flatMap(({ before, after }) => (after ? [] : assertDefined(before).id)));
  const changesWithMinimum = [...plan.entries.values()].filter(
    ({ roleAfter: role }) => role?.spec.minHolders && !deleted.has(role.id),
  );
  const countDelta = ({ before, after }: EntryChange): number =>
    Number(expiryTime(after) === FOREVER) - Number(expiryTime(before) === FOREVER);

  const shrinking = [
    ...groupBy(changesWithMinimum, ({ scope, roleAfter }) =>
      joinKey(scope.ref, assertDefined(roleAfter).id),
    ).values(),
  ].flatMap((changes) => {
    const lost = -changes.reduce((sum, change) => sum + countDelta(change), 0);
    if (lost <= 0) return [];
    const { scope, roleAfter, item } = assertDefined(changes.findLast((change) => countDelta(change) < 0));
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
    draft.reportViolation(new RostraError('LAST_HOLDER', message), item, { scope, role, enough: minHolders });
  }
}
