import { setImmediate } from 'node:timers/promises';
import DataLoader from 'dataloader';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { applyChanges } from './apply-changes.js';
import { Cache } from './cache.js';
import { unavailable } from '../db/database-errors.js';
import { Decoder } from './decode.js';
import { RecordSet } from './record-set.js';
import { NO_KEYS, load, type Keys, type Loaded } from './load.js';
import { findMissing, type NeededRecords } from './missing.js';
import type { Snapshot } from './snapshot.js';
import type { Sql } from '../db/sql.js';

/** After this many statements for one read, writes are outrunning it, and it asks for everything at once. */
const PATIENT_ROUNDS = 2;
const MAX_ROUNDS = 12;
/** Reading this many records takes about as long as a round trip. */
const WORTH_READING_AHEAD = 100;

interface Request {
  readonly needed: NeededRecords;
  readonly readVersion: number;
}

/** Gives facts that are no older than a ticket, in as few statements as the cache allows. */
export class RecordLoader {
  readonly cache: Cache;
  readonly #decoder: Decoder;
  readonly #loader = this.#newLoader(false);
  readonly #wholeLoader = this.#newLoader(true);
  #sync: { readonly readVersion: number; readonly done: Promise<unknown> } | undefined;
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

  /** Brings the cache past a ticket. Waiting requests share one statement, sent after they all began. */
  async sync(readVersion: number): Promise<void> {
    if (this.cache.isFresh(readVersion)) return;
    await (this.#sync && this.#sync.readVersion >= readVersion
      ? this.#sync.done
      : (this.#nextSync ??= this.#syncNext()));
    if (!this.cache.isFresh(readVersion)) throw unavailable('it changed servers during this request');
  }

  /**
   * What `read` makes of the cache once that is past a ticket; undefined if it lacks a record. A long read runs
   * while the statement is under way, and stands only if no record has left the cache since. So `read` may see
   * stale records, and run twice: it must change nothing.
   */
  async readSynced<Result>(
    readVersion: number,
    size: number,
    read: () => Result | undefined,
  ): Promise<Result | undefined> {
    const { cache } = this;
    if (size < WORTH_READING_AHEAD || cache.isFresh(readVersion)) {
      await this.sync(readVersion);
      return read();
    }
    const synced = this.sync(readVersion);
    // By then it has been sent.
    await Promise.race([synced, setImmediate()]);
    const { invalidationCount } = cache;
    const ahead = this.#readsAhead ? attempt(read) : undefined;
    await synced;
    // Where records keep changing, reading ahead would only double the work.
    this.#readsAhead = cache.invalidationCount === invalidationCount;
    return (this.#readsAhead ? ahead : undefined) ?? read();
  }

  /** The wanted records, and perhaps more, all from one snapshot. The calls of one tick share their statements. */
  loadRecords(needed: NeededRecords, readVersion: number): Promise<RecordSet> {
    return (needed.whole ? this.#wholeLoader : this.#loader).load({ needed, readVersion });
  }

  /** The same as a transaction sees them, in a snapshot taken after this call began. */
  loadRecordsWithin(transaction: Sql, needed: NeededRecords): Promise<RecordSet> {
    return this.#loadRecords(needed, this.cache.readVersion(), transaction);
  }

  async #syncNext(): Promise<void> {
    try {
      // If the statement under way fails, so do those behind it: they would otherwise wait out two time-outs.
      await this.#sync?.done;
      // All who ask before this tick ends can still share it.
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
    // The shared cache remembers records, and knows when to forget them; the loader only batches.
    return new DataLoader(loadAll, { cache: false });
  }

  async #loadRecords(needed: NeededRecords, readVersion: number, transaction?: Sql): Promise<RecordSet> {
    const shared = this.cache.records;
    let records = this.#emptyRecordSet();
    let missing = findMissing(records, needed, shared, false);
    if (missing.count === 0 && transaction === undefined) {
      if (this.cache.isFresh(readVersion)) return records;
      await this.sync(readVersion);
      records = this.#emptyRecordSet();
      missing = findMissing(records, needed, shared, false);
      if (missing.count === 0) return records;
    }

    let uncommitted = false;
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      const loaded = await this.#load(records.snapshot, missing, transaction);
      // What came from the cache knows nothing of this transaction's own writes.
      applyChanges(records, loaded.uncommitted && !uncommitted ? null : loaded.changes, loaded.patches);
      uncommitted = loaded.uncommitted;
      records.add(loaded);
      records.snapshot = loaded.snapshot;
      if (loaded.groups.length > 0)
        needed = { ...needed, holders: [...(needed.holders ?? []), ...loaded.groups] };

      const fallback = !uncommitted && shared.snapshot?.covers(loaded.snapshot) ? shared : undefined;
      missing = findMissing(records, needed, fallback, false);
      // Records from a cache that has moved on need one more statement, to bring the others up to them.
      const mixed = missing.usedFallback && !loaded.snapshot.covers(shared.snapshot as Snapshot);
      if (missing.count === 0 && !mixed) return records;
      if (round >= PATIENT_ROUNDS) missing = findMissing(records, needed, undefined, true);
    }
    throw unavailable('the data changed faster than it could be read');
  }

  #emptyRecordSet(): RecordSet {
    const records = new RecordSet(this.policy);
    records.snapshot = this.cache.records.snapshot;
    return records;
  }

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

/** A refusal may rest on a stale record. If it does not, it will be thrown again. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
