import { setImmediate } from 'node:timers/promises';
import DataLoader from 'dataloader';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { applyChanges } from './apply-changes.js';
import { Cache } from './cache.js';
import { unavailable } from '../db/database-errors.js';
import { Decoder } from './decode.js';
import { RecordSet } from './record-set.js';
import { NO_KEYS, load, type Keys, type Loaded } from './load.js';
import { findMissing, type Missing, type NeededRecords } from './missing.js';
import type { Snapshot } from './snapshot.js';
import type { Sql } from '../db/sql.js';

/**
 * After this many rounds, writes are outrunning a read. It then asks for all of its records, not only the
 * missing ones.
 */
const INCREMENTAL_ROUNDS = 2;
const MAX_ROUNDS = 12;
/** Evaluating a batch of this size takes about as long as a round trip, so a smaller one is not read ahead. */
const MIN_READ_AHEAD_SIZE = 100;

interface Request {
  readonly needed: NeededRecords;
  readonly readVersion: number;
}

/**
 * Returns records that are fresh for a read version, with as few statements as the cache allows. See
 * `cache.ts`.
 */
export class RecordLoader {
  readonly cache: Cache;
  readonly #decoder: Decoder;
  readonly #loader = this.#newLoader(false);
  readonly #wholeLoader = this.#newLoader(true);
  /** The statement under way that asks only for changes, with the read version at which it was sent. */
  #sync: { readonly readVersion: number; readonly done: Promise<unknown> } | undefined;
  /** The statement that will follow it. Requests that began too late for `#sync` share this one. */
  #nextSync: Promise<void> | undefined;
  #readsAhead = true;

  constructor(
    private readonly pool: Sql,
    private readonly policy: CompiledPolicy,
    cacheBytes: number,
  ) {
    this.cache = new Cache(policy, cacheBytes);
    this.#decoder = new Decoder(policy);
  }

  /** Makes the cache fresh for a read version. Waiting requests share one statement, sent after they all began. */
  async sync(readVersion: number): Promise<void> {
    if (this.cache.isFresh(readVersion)) return;
    await (this.#sync && this.#sync.readVersion >= readVersion
      ? this.#sync.done
      : (this.#nextSync ??= this.#syncNext()));
    if (!this.cache.isFresh(readVersion)) throw unavailable('it changed servers during this request');
  }

  /**
   * Returns the result of `read` on a cache that is fresh for the read version. `read` returns undefined if it
   * lacks a record.
   *
   * A long read runs while the statement is under way, and its result is used only if no scope or holder has
   * left the cache since. So `read` may see stale records, and may run twice: it must change nothing.
   */
  async readSynced<Result>(
    readVersion: number,
    size: number,
    read: () => Result | undefined,
  ): Promise<Result | undefined> {
    const { cache } = this;
    if (size < MIN_READ_AHEAD_SIZE || cache.isFresh(readVersion)) {
      await this.sync(readVersion);
      return read();
    }
    const synced = this.sync(readVersion);
    // Let the statement go out before the read occupies the thread.
    await Promise.race([synced, setImmediate()]);
    const { invalidationCount } = cache;
    const ahead = this.#readsAhead ? tryRead(read) : undefined;
    await synced;
    // Where records keep changing, reading ahead would only double the work.
    this.#readsAhead = cache.invalidationCount === invalidationCount;
    return (this.#readsAhead ? ahead : undefined) ?? read();
  }

  /**
   * Returns the needed records, and perhaps more, all from one snapshot. The calls of one tick share their
   * statements.
   */
  loadRecords(needed: NeededRecords, readVersion: number): Promise<RecordSet> {
    return (needed.whole ? this.#wholeLoader : this.#loader).load({ needed, readVersion });
  }

  /** Returns the needed records as a transaction sees them, in a snapshot taken after this call began. */
  loadRecordsWithin(transaction: Sql, needed: NeededRecords): Promise<RecordSet> {
    return this.#loadRecords(needed, this.cache.readVersion(), transaction);
  }

  async #syncNext(): Promise<void> {
    try {
      // If the statement under way fails, the requests behind it fail too. They would otherwise wait for two
      // time-outs.
      await this.#sync?.done;
      // Every request that arrives before this tick ends can still share the statement.
      await new Promise((resolve) => process.nextTick(resolve));
    } finally {
      this.#nextSync = undefined;
    }
    this.#sync = {
      readVersion: this.cache.readVersion(),
      done: this.#load(this.cache.records.snapshot, NO_KEYS),
    };
    try {
      await this.#sync.done;
    } finally {
      this.#sync = undefined;
    }
  }

  #newLoader(whole: boolean): DataLoader<Request, RecordSet> {
    const loadAll = async (requests: readonly Request[]): Promise<RecordSet[]> => {
      const [first] = requests;
      if (first && requests.length === 1) return [await this.#loadRecords(first.needed, first.readVersion)];
      const all = (part: keyof Keys): string[] => requests.flatMap(({ needed }) => needed[part] ?? []);
      const records = await this.#loadRecords(
        {
          scopes: all('scopes'),
          holders: all('holders'),
          keyHashes: all('keyHashes'),
          slugs: all('slugs'),
          whole,
        },
        requests.reduce((latest, { readVersion }) => Math.max(latest, readVersion), 0),
      );
      return requests.map(() => records);
    };
    // The DataLoader only batches. The shared cache keeps the records, because it knows when to drop them.
    return new DataLoader(loadAll, { cache: false });
  }

  /** Copies the needed records from the shared cache into a set of their own, and loads those that it lacks. */
  async #loadRecords(needed: NeededRecords, readVersion: number, transaction?: Sql): Promise<RecordSet> {
    const shared = this.cache.records;
    let records = this.#emptyRecordSet();
    let missing = findMissing(records, needed, shared, false);
    // The cache has everything, so it is enough to ask for the changes. Those may invalidate a record, so look
    // again.
    if (missing.count === 0 && transaction === undefined) {
      if (this.cache.isFresh(readVersion)) return records;
      await this.sync(readVersion);
      records = this.#emptyRecordSet();
      missing = findMissing(records, needed, shared, false);
      if (missing.count === 0) return records;
    }
    return this.#loadInRounds(records, needed, missing, transaction);
  }

  /**
   * Completes `records`, with one statement in each round. One round may not be enough: a record names others that
   * are needed too (a scope its ancestors, and a holder its groups), and each round's changes may invalidate what
   * an earlier round loaded. Two rounds are usually enough.
   */
  async #loadInRounds(
    records: RecordSet,
    needed: NeededRecords,
    missing: Missing,
    transaction: Sql | undefined,
  ): Promise<RecordSet> {
    const shared = this.cache.records;
    let uncommitted = false;
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      // 1. Load what is missing, and bring the rest up to the same snapshot. If this is the first sign that the
      // transaction has written, drop the rest instead: it does not show those writes, and the feed omits them.
      const loaded = await this.#load(records.snapshot, missing, transaction);
      applyChanges(records, loaded.uncommitted && !uncommitted ? null : loaded.changes, loaded.patches);
      uncommitted = loaded.uncommitted;
      records.add(loaded);
      records.snapshot = loaded.snapshot;

      // 2. The load names the holders' groups at every depth, so the next round can fetch them all at once.
      if (loaded.groups.length > 0)
        needed = { ...needed, holders: [...(needed.holders ?? []), ...loaded.groups] };

      // 3. Find what is still missing. The shared cache may supply it, unless it is older than this load or lacks
      // the transaction's writes.
      const fallback = !uncommitted && shared.snapshot?.covers(loaded.snapshot) ? shared : undefined;
      missing = findMissing(records, needed, fallback, false);

      // 4. Records from a newer cache would mix two moments. One more round brings the others up to them.
      const mixesSnapshots = missing.usedFallback && !loaded.snapshot.covers(shared.snapshot as Snapshot);
      if (missing.count === 0 && !mixesSnapshots) return records;

      // 5. Writes keep invalidating records between rounds, so ask for all of them in one statement.
      if (round >= INCREMENTAL_ROUNDS) missing = findMissing(records, needed, undefined, true);
    }
    throw unavailable('the data changed faster than it could be read');
  }

  #emptyRecordSet(): RecordSet {
    const records = new RecordSet(this.policy);
    records.snapshot = this.cache.records.snapshot;
    return records;
  }

  /** Sends one load, and hands its result to the shared cache too. */
  async #load(since: Snapshot | undefined, keys: Keys, transaction?: Sql): Promise<Loaded> {
    const pending = this.cache.beginLoad();
    let loaded: Loaded | undefined;
    try {
      return (loaded = await load(
        transaction ?? this.pool,
        this.#decoder,
        since,
        keys,
        transaction !== undefined,
      ));
    } finally {
      this.cache.finishLoad(pending, since, loaded);
    }
  }
}

/**
 * Returns undefined if `read` throws. The error may come from a stale record, and if not, the second read
 * throws it again.
 */
function tryRead<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
