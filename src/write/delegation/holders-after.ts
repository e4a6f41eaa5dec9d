import { roleMakesMember } from '../../engine/membership.js';
import { FULL_BLOOM_MASK, FOREVER, type EntryRecord, type HolderRecord } from '../../engine/records.js';
import { resolveSubject, type ResolvedSubject } from '../../engine/subject.js';
import { getOrAdd, groupBy, assertDefined } from '../../model/collections.js';
import type { Draft } from '../draft.js';
import { expiryTime, type EntryChange, type GrantChange, type MemberChange } from '../plan.js';

type Changes<Change> = Map<string, Change[]>;

/**
 * Shows what assignables will hold after the write, by applying the plan's changes to copies of their
 * records. Those records must have been loaded into the draft.
 */
export class HoldersAfter {
  readonly #draft: Draft;
  readonly #entries: Changes<EntryChange>;
  readonly #grants: Changes<GrantChange>;
  readonly #members: Changes<MemberChange>;
  readonly #holders = new Map<string, HolderRecord>();

  constructor(draft: Draft) {
    const { entries, grants, members } = draft.plan;
    const byAssignable = <Change extends { assignable: string }>(
      changes: Map<string, Change>,
    ): Changes<Change> => groupBy(changes.values(), ({ assignable }) => assignable);
    this.#draft = draft;
    this.#entries = byAssignable(entries);
    this.#grants = byAssignable(grants);
    this.#members = byAssignable(members);
  }

  subject(ref: string): ResolvedSubject {
    return assertDefined(resolveSubject({ ref }, this, this.#draft.now));
  }

  holder(ref: string): HolderRecord {
    return getOrAdd(this.#holders, ref, () => this.#applyChanges(this.#draft.subject(ref).self));
  }

  #applyChanges(holder: HolderRecord): HolderRecord {
    const [entryChanges, grantChanges, memberChanges] = [
      this.#entries.get(holder.ref),
      this.#grants.get(holder.ref),
      this.#members.get(holder.ref),
    ];
    if (!entryChanges && !grantChanges && !memberChanges) return holder;
    const entries = new Map(holder.entries);
    const grants = new Map(holder.grants);
    /** When its membership will end, for each group in which the plan may change that membership. */
    const membershipEnds = new Map<string, number>();

    for (const { scope, before, after, roleAfter } of entryChanges ?? []) {
      const on = scope.ref;
      const kept: EntryRecord[] = (entries.get(on) ?? []).filter(
        ({ role }) => role !== assertDefined(after ?? before).role,
      );
      if (after && roleAfter)
        kept.push({ role: after.role, suspends: roleAfter.suspends, until: expiryTime(after) });
      entries.set(on, kept);
      if (!scope.policy.joinsByEntry(on)) continue;
      // The entry carries the flag that its role will have once the plan is written.
      const joining = kept.filter((entry) => roleMakesMember(scope.roleById(entry.role) && entry));
      membershipEnds.set(on, Math.max(-FOREVER, ...joining.map(({ until }) => until)));
    }
    for (const { scope, before, after } of grantChanges ?? []) {
      const kept = (grants.get(scope.ref) ?? []).filter(
        ({ permission }) => permission !== assertDefined(after ?? before).permission,
      );
      if (after)
        kept.push({
          on: scope.ref,
          permission: after.permission,
          effect: after.effect,
          when: after.condition,
          until: expiryTime(after),
        });
      grants.set(scope.ref, kept);
    }
    for (const { scope, after } of memberChanges ?? [])
      membershipEnds.set(scope.ref, after ? FOREVER : -FOREVER);

    const memberships = [
      ...holder.memberships.filter(({ group }) => !membershipEnds.has(group)),
      ...[...membershipEnds].map(([group, until]) => ({ group, until })),
    ];
    return { ...holder, entries, grants, bloomMask: FULL_BLOOM_MASK, memberships };
  }
}
