import { FOREVER } from '../../engine/records.js';
import { groupBy, keyOf, present } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { countLastingHolders } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { untilOf, type EntryChange } from '../plan.js';

/** Refuses a plan that leaves a role short of its `minHolders` on a scope. The realm's lock settles any race. */
export async function keepLastHolders(draft: Draft): Promise<void> {
  const { plan, sql } = draft;
  const deleted = new Set(plan.roles.flatMap(({ before, after }) => (after ? [] : present(before).id)));
  const guarded = [...plan.entries.values()].filter(
    ({ roleAfter: role }) => role?.spec.minHolders && !deleted.has(role.id),
  );
  const gain = ({ before, after }: EntryChange): number =>
    Number(untilOf(after) === FOREVER) - Number(untilOf(before) === FOREVER);

  const shrinking = [
    ...groupBy(guarded, ({ scope, roleAfter }) => keyOf(scope.ref, present(roleAfter).id)).values(),
  ].flatMap((changes) => {
    const lost = -changes.reduce((sum, change) => sum + gain(change), 0);
    if (lost <= 0) return [];
    const { scope, roleAfter, item } = present(changes.findLast((change) => gain(change) < 0));
    const { id, spec } = present(roleAfter);
    return { scope: scope.ref, role: id, enough: spec.minHolders + lost, spec, item };
  });
  if (shrinking.length === 0) return;
  const counts = await countLastingHolders(sql, shrinking);
  const short = shrinking.filter(({ enough }, index) => present(counts[index]) < enough);
  for (const { scope, role, spec, item } of short) {
    const { name, minHolders } = spec;
    const holders = minHolders === 1 ? 'a holder' : `${minHolders} holders`;
    const message = `The role ${quote(name)} must keep ${holders} without an expiry on ${scope}. Give it to someone else first.`;
    draft.refuse(new RostraError('LAST_HOLDER', message), item, { scope, role, enough: minHolders });
  }
}
