/*
 * The cache and its change feed
 *
 * A check must never say yes because of something that was revoked before the request began, by any process. So the
 * cache has no time-to-live, and waits for no notification. Each request asks the database what has changed, and
 * requests that arrive together share that one statement.
 *
 * WHAT IS CACHED
 * Records, never decisions: a scope with the roles and permissions that it owns, a holder with its entries, grants
 * and groups, an API key by its hash, and a tenant's ref by its slug. "Nothing is stored under this key" is a record
 * too. Expired entries and grants stay in their record with their expiry, and each check compares that with the
 * clock, so the passing of time needs no invalidation.
 *
 * THE FEED
 * Triggers (migration 002) write the key of each changed record to the `change` table, in the writer's transaction.
 * So a cascade or a repair by hand is reported like any other write. The SQL function `load` (migration 003) takes a
 * snapshot, `since`, and the keys of wanted records. It returns those records, the changes after `since`, and the one
 * snapshot from which it read both. `applyChanges` then drops or corrects each record that the changes name.
 *
 * `load` reports `null`, meaning that anything may have changed, if the feed has been pruned past `since`, if a table
 * was truncated, if one statement changed more than 20,000 keys, or if there are more than 100,000 in all. The cache
 * is then emptied.
 *
 * SNAPSHOTS
 * A position in the feed is a PostgreSQL snapshot, not a serial number. Transactions commit in another order than
 * they take numbers, so a reader that had passed a number would miss a slow transaction below it. A snapshot lists
 * the transactions that were still running, and the next load looks for their changes too.
 *
 * READ VERSIONS
 * Loads are numbered as they begin. At its first check a request takes a read version, which is the number of loads
 * begun so far. It may use the cache once a load with a higher number has finished (`isFresh`). That load was sent
 * after the request began, so it saw every commit before that. A request takes a new read version whenever this
 * process finishes a write, and so reads its own writes (see `Caller.readVersion`).
 *
 * LOADS THAT FINISH OUT OF ORDER
 * Loads run side by side on several connections, so an older result can arrive after a newer one has moved the cache
 * on. Its records could bring back what was just revoked. So each pending load collects the changes that the cache
 * applies while it is under way, and `finishLoad` applies those again after adding its records.
 *
 * READING AHEAD
 * A long batch is evaluated from the cache while its load is still under way (`RecordLoader.readSynced`). The result
 * is used only if no scope or holder was dropped or replaced by the time that the load has finished
 * (`invalidationCount`). Otherwise the batch is evaluated again.
 *
 * TRANSACTIONS
 * A read in a transaction always sends a load on that transaction's connection. Once the transaction has written
 * anything, its loads are marked `uncommitted`: their records stay out of this cache, and the reader discards what
 * it took from here. The transaction must be READ COMMITTED, or its snapshot could be older than the request.
 *
 * RESTORES AND FAILOVER
 * Transaction ids can be compared only within one run of one database. So a snapshot carries an epoch, which changes
 * with a restart, a crash, a failover, or the restore of a dump. If a load has another epoch, or shows less than was
 * seen before it was sent, the cache is emptied and starts again from that load. A late result from the old server
 * is ignored. `load` is refused on a standby, which may lag, and while a dump is only partly restored. `rostra
 * restore` needs none of this, because it is an ordinary write that fires the triggers.
 *
 * INVARIANTS
 * 1. Every record in the cache is true at the cache's one snapshot. The exception is marked: a holder's `outdated`
 *    lists the scopes on which it has changed, and `RecordSet.holder` withholds it from a check that involves one.
 * 2. The snapshot moves only in the same synchronous step that applies all changes up to it, or empties the cache.
 * 3. No result is returned from the cache until it is fresh for the request's read version.
 * 4. An evaluation is synchronous, and reads one `RecordSet`. So no decision mixes two moments.
 * 5. Uncommitted data never enters the cache.
 * 6. A failed load confirms nothing. The request fails with UNAVAILABLE, and never falls back on older records.
 *
 * By 1 and 2 the cache shows one real moment of the database, and by 3 that moment is not before the request began.
 */

import { LRUCache } from 'lru-cache';
import type { HolderRecord } from '../../engine/records.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import type { JsonObject } from '../../model/json.js';
import { applyChanges } from './apply-changes.js';
import { BoundedCache } from './bounded-cache.js';
import { RecordSet, type ScopeSlot } from './record-set.js';
import type { Loaded } from './load.js';
import type { Snapshot } from './snapshot.js';

/** A load that is under way. */
export interface PendingLoad {
  readonly number: number;
  /** The changes that the cache has applied since this load began. A null says that it was emptied. */
  missed: (readonly string[] | null)[];
}

/** The records that all requests share. Its size is bounded, and each load's changes bring it up to date. */
export class Cache {
  readonly records: RecordSet;
  readonly #pendingLoads = new Set<PendingLoad>();
  readonly #scopes: BoundedCache<ScopeSlot>;
  readonly #holders: BoundedCache<HolderRecord>;
  /** The number of the latest load that has begun. */
  #lastBegun = 0;
  /** The highest number of a load whose result the cache has taken in. */
  #lastFinished = 0;

  constructor(policy: CompiledPolicy, bytes: number) {
    const maxSize = Math.max(1, Math.floor(bytes / 2));
    this.#scopes = new BoundedCache(maxSize, scopeBytes);
    this.#holders = new BoundedCache(maxSize, holderBytes);
    this.records = new RecordSet(policy, {
      scopes: this.#scopes,
      holders: this.#holders,
      apiKeys: new LRUCache({ max: 5000 }),
      slugs: new LRUCache({ max: 20_000 }),
    });
    this.records.treeVersion = {};
  }

  /** An estimate of the memory that the scopes and holders take. */
  get bytes(): number {
    return this.#scopes.bytes + this.#holders.bytes;
  }

  /** While this stays the same, every scope and holder that was in the cache still is, unchanged. */
  get invalidationCount(): number {
    return this.#scopes.invalidationCount + this.#holders.invalidationCount;
  }

  /** Returns a number that stands for this instant, to pass to `isFresh` later. */
  readVersion(): number {
    return this.#lastBegun;
  }

  /** Whether a load that began after this read version was taken has brought the cache up to date. */
  isFresh(readVersion: number): boolean {
    return this.#lastFinished > readVersion;
  }

  /** Call this before sending a load, and call `finishLoad` afterwards, even if the load fails. */
  beginLoad(): PendingLoad {
    const pending = { number: ++this.#lastBegun, missed: [] };
    this.#pendingLoads.add(pending);
    return pending;
  }

  /**
   * Takes in the result of a load that asked for the changes after `since`. `loaded` is undefined if it failed.
   * Unless the result is unusable, the cache is then fresh for every read version taken before the load began.
   */
  finishLoad(pending: PendingLoad, since: Snapshot | undefined, loaded: Loaded | undefined): void {
    this.#pendingLoads.delete(pending);
    if (loaded === undefined || loaded.uncommitted) return;
    const current = this.records.snapshot;
    // The load was sent after `since` was seen. If it shows less, the database was restored or replaced.
    const wentBack = since !== undefined && !loaded.snapshot.covers(since);

    if (current === undefined) {
      // This is the first result.
      this.#advance(loaded, null);
    } else if (!wentBack && current.covers(loaded.snapshot)) {
      // The cache is already as new as this load, or newer.
      this.#addOlderRecords(loaded, pending);
    } else if (loaded.snapshot.covers(current)) {
      // The load is newer. Its changes are enough only if they start at or before the cache's snapshot.
      this.#advance(loaded, since && current.covers(since) ? loaded.changes : null);
    } else if (pending.number < this.#lastFinished) {
      // It is from another history than the cache, and a later load has finished: its server has been replaced.
      return;
    } else {
      // It is from another history than the cache, and no later load has finished: the cache's is out of date.
      this.#advance(loaded, null);
    }
    this.#lastFinished = Math.max(this.#lastFinished, pending.number);
  }

  /** Moves the cache to the load's snapshot. With null for `changes`, it keeps nothing that it held. */
  #advance(loaded: Loaded, changes: readonly string[] | null): void {
    const { records } = this;
    applyChanges(records, changes, loaded.patches);
    if (changes?.length !== 0) for (const other of this.#pendingLoads) other.missed.push(changes);
    records.snapshot = loaded.snapshot;
    records.add(loaded);
  }

  /** Adds the records of a load that is no newer than the cache, and invalidates those that changed meanwhile. */
  #addOlderRecords(loaded: Loaded, { missed }: PendingLoad): void {
    if (missed.includes(null)) return;
    this.records.add(loaded);
    for (const changes of missed) applyChanges(this.records, changes);
  }
}

/** Only the empty object that records share is frozen, and it costs nothing. */
function jsonBytes(value: JsonObject): number {
  return Object.isFrozen(value) ? 0 : 100 + 4 * JSON.stringify(value).length;
}

function scopeBytes({ record }: ScopeSlot, ref: string): number {
  let bytes = 450 + 2 * ref.length;
  if (record === null) return bytes;
  bytes += 200 + 70 * record.path.length + jsonBytes(record.attributes) + 600 * record.permissions.size;
  for (const { spec } of record.roles.values()) {
    bytes += 1000 + 250 * (spec.allow.length + spec.forbid.length) + jsonBytes(spec.attributes);
  }
  return bytes;
}

function holderBytes({ ref, attributes, entries, grants, memberships }: HolderRecord): number {
  let bytes = 500 + 2 * ref.length + 100 * memberships.length + jsonBytes(attributes);
  for (const [scope, held] of entries) bytes += 100 + scope.length + 100 * held.length;
  for (const [scope, held] of grants) {
    for (const grant of held) bytes += 250 + scope.length + (grant.when?.length ?? 0);
  }
  return bytes;
}
