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
import { keepLastHolders } from './rules/last-holders.js';
import { checkRecipients } from './rules/recipients.js';
import { buildRowChanges } from './rows.js';

export interface WriteRequest {
  /** Its name in the activity log. */
  readonly action: string;
  /** The scopes on which it will change something. If it turns out to reach others, it is planned again. */
  readonly on: readonly string[];
  /** It defines a role or permission on `global`, which every realm rests on. */
  readonly everything?: boolean;
  /** More records to load with those scopes. */
  readonly needed?: NeededRecords;
  /** A transaction of Rostra's own, of which this write is one step. */
  readonly stepOf?: Sql;
}

interface Wanted {
  readonly written: string[];
  readonly read: string[];
  everything: boolean;
}

/**
 * The only way that an operation changes anything. `fill` admits the caller and fills in a plan; then every rule
 * of the model judges that plan, whichever operation made it; then it is written with its log, in one statement.
 * `fill` may run more than once. What it returns is called after the write, and gives the result.
 */
export function write<Result>(
  caller: Caller,
  request: WriteRequest,
  fill: (draft: Draft) => (() => Result) | Promise<() => Result>,
): Promise<Result> {
  const { store } = caller.runtime;
  // A session's rights rest on `global` too, so they cannot be revoked there while it uses them.
  const read = caller.principals.length > 0 ? [GLOBAL] : [];
  const wanted: Wanted = { written: [...request.on], read, everything: request.everything ?? false };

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
      await keepLastHolders(draft);
      if (await needsMoreLocks(draft, locks, wanted)) continue;
      draft.activityId = await store.tables.write(sql, buildRowChanges(draft, request.action));
      await mirrorRenames(draft);
      return result();
    }
  };
  if (request.stepOf) return work(request.stepOf, new Locks(request.stepOf, true));
  return caller.transaction ? store.writeWithin(caller.transaction, work) : store.write(work);
}

/** Adds to `wanted` whatever the plan changes or rests on that was read without its lock. */
async function needsMoreLocks(draft: Draft, locks: Locks, wanted: Wanted): Promise<boolean> {
  const { plan } = draft;
  const created = plan.created;
  const written = [...plan.scopes, ...draft.scopesToLock];
  // A roleable that moves to the top becomes a realm of its own, which nobody else can have locked yet.
  const uprooted = new Set(
    plan.roleables.flatMap(({ before, after }) => (before && after?.realm === after ? before.ref : [])),
  );
  const realms = new Set(written.map((scope) => scope.realm.ref));
  const moved = new Set(plan.roleables.flatMap(({ before }) => before?.realm.ref ?? []));
  const unheld = [...realms].filter(
    (realm) =>
      !locks.holds(realm, true) && !created.has(realm) && !(uprooted.has(realm) && !moved.has(realm)),
  );

  // The groups through which the caller has its rights may lie in other realms.
  const relevant = [GLOBAL, ...new Set(written.flatMap(({ chain }) => chain.map(({ ref }) => ref)))];
  const groups = draft.principals
    .flatMap((principal) => draft.subject(principal).holderPaths)
    .filter(
      ({ through, holder }) =>
        through && relevant.some((ref) => holder.entries.has(ref) || holder.grants.has(ref)),
    )
    .flatMap(listGroupChain);
  await draft.load({ scopes: groups });
  const unread = groups
    .map((ref) => draft.scope(ref))
    .filter((group) => group.record && !locks.holds(group.realm.ref, false));

  const defines = [...plan.roles, ...plan.permissions].some(({ scope }) => scope.ref === GLOBAL);
  const escalates = defines && !wanted.everything;
  wanted.everything ||= defines;
  for (const realm of unheld) wanted.written.push(realm);
  for (const { ref } of unread) wanted.read.push(ref);
  return escalates || unheld.length + unread.length > 0;
}
