import type { Scope } from '../engine/scope.js';
import { listGroupChain } from '../engine/subject.js';
import { GLOBAL } from '../model/refs.js';
import { Locks } from '../store/db/locks.js';
import type { NeededRecords } from '../store/cache/missing.js';
import type { Sql } from '../store/db/sql.js';
import type { Caller } from '../runtime/caller.js';
import { refuseEscalation } from './delegation/escalation.js';
import { mirrorRenames } from './renames/mirror.js';
import { refuseCycles } from './rules/cycles.js';
import { Draft } from './draft.js';
import type { Plan } from './plan.js';
import { checkLastHolders } from './rules/last-holders.js';
import { checkRecipients } from './rules/recipients.js';
import { buildRowChanges } from './row-changes.js';

/** What `write` must know about an operation before it runs it. */
export interface WriteRequest {
  /** The operation's name in the activity log. */
  readonly action: string;
  /** The scopes that it expects to change. If the plan needs other realms too, it is made again. */
  readonly on: readonly string[];
  /**
   * Locks out every other write. Defining a role or permission on `global` needs this, as all realms use it.
   */
  readonly everything?: boolean;
  /** More records to load together with those scopes. */
  readonly needed?: NeededRecords;
  /** A transaction that Rostra has already opened, if this write is one of several in it. */
  readonly withinTransaction?: Sql;
}

/** The locks to take. It only grows from one attempt to the next. */
interface WantedLocks {
  readonly written: string[];
  readonly read: string[];
  everything: boolean;
}

/**
 * The write pipeline, through which every operation makes its changes. In one transaction, it:
 * 1. locks the realms of `request.on`, and loads their records into a new `Draft`;
 * 2. calls `fill`, which authorizes the caller and records the changes in `draft.plan`;
 * 3. checks the plan against each rule: recipients and tenancy, group cycles, delegation, and last holders;
 * 4. starts again from step 1 with more locks, if the plan depends on a realm that was not locked;
 * 5. writes the rows and their activity log in one statement;
 * 6. repeats the changes under the other names of any unfinished rename;
 * 7. calls the function that `fill` returned, to build the result.
 *
 * The rules see only the plan, so a new operation cannot forget one of them.
 *
 * The locking invariant: a plan is written only if these locks were held before its records were read, and
 * they are held until the transaction ends.
 * - An exclusive lock on each realm that it changes, and on the realm of each of `draft.scopesToLock`. A
 *   realm that the plan itself starts needs none.
 * - Unless the call is trusted, at least a shared lock on `global`, and on the realm of each group that gives
 *   the caller rights on those scopes. So the caller's rights cannot be revoked while the write uses them.
 * - The lock on everything, if it changes a role or permission of `global`.
 *
 * `fill` can run more than once, because of step 4 or a lost race, so it must change nothing but the draft.
 */
export function write<Result>(
  caller: Caller,
  request: WriteRequest,
  fill: (draft: Draft) => (() => Result) | Promise<() => Result>,
): Promise<Result> {
  const { store } = caller.runtime;
  // A session's rights can come from `global`. The shared lock keeps them from being revoked during the
  // write.
  const read = caller.principals.length > 0 ? [GLOBAL] : [];
  const wanted: WantedLocks = { written: [...request.on], read, everything: request.everything ?? false };

  const work = async (sql: Sql, locks: Locks): Promise<Result> => {
    for (;;) {
      await locks.take(wanted);
      const draft = new Draft(
        caller,
        sql,
        (needed) => store.recordLoader.loadRecordsWithin(sql, needed),
        locks.renames,
      );
      await draft.load({ ...request.needed, scopes: [...request.on, ...(request.needed?.scopes ?? [])] });
      const result = await fill(draft);
      await checkRecipients(draft);
      await refuseCycles(draft);
      await refuseEscalation(draft);
      await checkLastHolders(draft);
      if (await addMissingLocks(draft, locks, wanted)) continue;
      draft.activityId = await store.tables.write(sql, buildRowChanges(draft, request.action));
      await mirrorRenames(draft);
      return result();
    }
  };
  if (request.withinTransaction)
    return work(request.withinTransaction, new Locks(request.withinTransaction, true));
  return caller.transaction ? store.writeWithin(caller.transaction, work) : store.write(work);
}

/** Adds to `wanted` each lock that the plan needs and that is not held. Returns whether there were any. */
async function addMissingLocks(draft: Draft, locks: Locks, wanted: WantedLocks): Promise<boolean> {
  const { plan } = draft;
  const scopes = [...plan.changedScopes, ...draft.scopesToLock];
  const realms = listRealmsToLock(plan, scopes).filter((realm) => !locks.holds(realm, true));
  const groups = (await loadCallerGroups(draft, scopes)).filter(
    (group) => group.record && !locks.holds(group.realm.ref, false),
  );
  const definesOnGlobal = [...plan.roles, ...plan.permissions].some(({ scope }) => scope.ref === GLOBAL);
  const lacksEverything = definesOnGlobal && !wanted.everything;

  wanted.everything ||= definesOnGlobal;
  for (const realm of realms) wanted.written.push(realm);
  for (const { ref } of groups) wanted.read.push(ref);
  return lacksEverything || realms.length + groups.length > 0;
}

/**
 * Returns the realms of these scopes, without those that the plan starts by creating a top-level roleable or
 * by moving one to the top. Nobody else can have locked such a realm yet.
 */
function listRealmsToLock(plan: Plan, scopes: readonly Scope[]): string[] {
  const created = plan.createdRefs;
  const topLevelAfter = new Set(
    plan.roleables.flatMap(({ before, after }) => (before && after?.realm === after ? before.ref : [])),
  );
  const realmsBefore = new Set(plan.roleables.flatMap(({ before }) => before?.realm.ref ?? []));
  const isNew = (realm: string): boolean =>
    created.has(realm) || (topLevelAfter.has(realm) && !realmsBefore.has(realm));
  return [...new Set(scopes.map((scope) => scope.realm.ref))].filter((realm) => !isNew(realm));
}

/** Loads the groups through which the caller holds something on these scopes. They can be in other realms. */
async function loadCallerGroups(draft: Draft, scopes: readonly Scope[]): Promise<Scope[]> {
  const relevant = [GLOBAL, ...new Set(scopes.flatMap(({ chain }) => chain.map(({ ref }) => ref)))];
  const groups = draft.principals
    .flatMap((principal) => draft.subject(principal).holderPaths)
    .filter(
      ({ through, holder }) =>
        through && relevant.some((ref) => holder.entries.has(ref) || holder.grants.has(ref)),
    )
    .flatMap(listGroupChain);
  await draft.load({ scopes: groups });
  return groups.map((ref) => draft.scope(ref));
}
