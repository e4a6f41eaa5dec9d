import { setImmediate } from 'node:timers/promises';
import DataLoader from 'dataloader';
import type { Rulebook } from '../../engine/compiled-policy.js';
import { applyChanges } from './apply-changes.js';
import { Cache } from './cache.js';
import { unavailable } from '../db/database-errors.js';
import { Decoder } from './decode.js';
import { Facts } from './record-set.js';
import { NO_KEYS, load, type Keys, type Loaded } from './load.js';
import { missingFrom, type Wants } from './missing.js';
import type { Snapshot } from './snapshot.js';
import type { Sql } from '../db/sql.js';

/** After this many statements for one read, writes are outrunning it, and it asks for everything at once. */
const PATIENT_ROUNDS = 2;
const MOST_ROUNDS = 12;
/** Reading this many records takes about as long as a round trip. */
const WORTH_READING_AHEAD = 100;

interface Request {
  readonly wants: Wants;
  readonly ticket: number;
}

/** Gives facts that are no older than a ticket, in as few statements as the cache allows. */
export class Reader {
  readonly cache: Cache;
  readonly #decoder: Decoder;
  readonly #loader = this.#newLoader(false);
  readonly #wholeLoader = this.#newLoader(true);
  #sync: { readonly ticket: number; readonly done: Promise<unknown> } | undefined;
  #nextSync: Promise<void> | undefined;
  #readsAhead = true;

  constructor(
    private readonly pool: Sql,
    private readonly rulebook: Rulebook,
    cacheBytes: number,
  ) {
    this.cache = new Cache(rulebook, cacheBytes);
    this.#decoder = new Decoder(rulebook);
  }

  /** Brings the cache past a ticket. Waiting requests share one statement, sent after they all began. */
  async sync(ticket: number): Promise<void> {
    if (this.cache.isFresh(ticket)) return;
    await (this.#sync && this.#sync.ticket >= ticket
      ? this.#sync.done
      : (this.#nextSync ??= this.#syncNext()));
    if (!this.cache.isFresh(ticket)) throw unavailable('it changed servers during this request');
  }

  /**
   * What `read` makes of the cache once that is past a ticket; undefined if it lacks a record. A long read runs
   * while the statement is under way, and stands only if no record has left the cache since. So `read` may see
   * stale records, and run twice: it must change nothing.
   */
  async readSynced<Result>(
    ticket: number,
    size: number,
    read: () => Result | undefined,
  ): Promise<Result | undefined> {
    const { cache } = this;
    if (size < WORTH_READING_AHEAD || cache.isFresh(ticket)) {
      await this.sync(ticket);
      return read();
    }
    const synced = this.sync(ticket);
    // By then it has been sent.
    await Promise.race([synced, setImmediate()]);
    const { departures } = cache;
    const ahead = this.#readsAhead ? attempt(read) : undefined;
    await synced;
    // Where records keep changing, reading ahead would only double the work.
    this.#readsAhead = cache.departures === departures;
    return (this.#readsAhead ? ahead : undefined) ?? read();
  }

  /** The wanted records, and perhaps more, all from one snapshot. The calls of one tick share their statements. */
  gather(wants: Wants, ticket: number): Promise<Facts> {
    return (wants.whole ? this.#wholeLoader : this.#loader).load({ wants, ticket });
  }

  /** The same as a transaction sees them, in a snapshot taken after this call began. */
  gatherWithin(transaction: Sql, wants: Wants): Promise<Facts> {
    return this.#gather(wants, this.cache.ticket(), transaction);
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
    this.#sync = { ticket: this.cache.ticket(), done: this.#load(this.cache.facts.snapshot, NO_KEYS) };
    try {
      await this.#sync.done;
    } finally {
      this.#sync = undefined;
    }
  }

  #newLoader(whole: boolean): DataLoader<Request, Facts> {
    const gatherAll = async (requests: readonly Request[]): Promise<Facts[]> => {
      const [first] = requests;
      if (first && requests.length === 1) return [await this.#gather(first.wants, first.ticket)];
      const all = (part: keyof Keys): string[] => requests.flatMap(({ wants }) => wants[part] ?? []);
      const facts = await this.#gather(
        {
          scopes: all('scopes'),
          holders: all('holders'),
          keyHashes: all('keyHashes'),
          slugs: all('slugs'),
          whole,
        },
        requests.reduce((latest, { ticket }) => Math.max(latest, ticket), 0),
      );
      return requests.map(() => facts);
    };
    // The shared cache remembers records, and knows when to forget them; the loader only batches.
    return new DataLoader(gatherAll, { cache: false });
  }

  async #gather(wants: Wants, ticket: number, transaction?: Sql): Promise<Facts> {
    const shared = this.cache.facts;
    let facts = this.#emptyFacts();
    let missing = missingFrom(facts, wants, shared, false);
    if (missing.count === 0 && transaction === undefined) {
      if (this.cache.isFresh(ticket)) return facts;
      await this.sync(ticket);
      facts = this.#emptyFacts();
      missing = missingFrom(facts, wants, shared, false);
      if (missing.count === 0) return facts;
    }

    let uncommitted = false;
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const loaded = await this.#load(facts.snapshot, missing, transaction);
      // What came from the cache knows nothing of this transaction's own writes.
      applyChanges(facts, loaded.uncommitted && !uncommitted ? null : loaded.changes, loaded.patches);
      uncommitted = loaded.uncommitted;
      facts.add(loaded);
      facts.snapshot = loaded.snapshot;
      if (loaded.groups.length > 0)
        wants = { ...wants, holders: [...(wants.holders ?? []), ...loaded.groups] };

      const lender = !uncommitted && shared.snapshot?.covers(loaded.snapshot) ? shared : undefined;
      missing = missingFrom(facts, wants, lender, false);
      // Records from a cache that has moved on need one more statement, to bring the others up to them.
      const mixed = missing.borrowed && !loaded.snapshot.covers(shared.snapshot as Snapshot);
      if (missing.count === 0 && !mixed) return facts;
      if (round >= PATIENT_ROUNDS) missing = missingFrom(facts, wants, undefined, true);
    }
    throw unavailable('the data changed faster than it could be read');
  }

  #emptyFacts(): Facts {
    const facts = new Facts(this.rulebook);
    facts.snapshot = this.cache.facts.snapshot;
    return facts;
  }

  async #load(since: Snapshot | undefined, keys: Keys, transaction?: Sql): Promise<Loaded> {
    const flight = this.cache.takeOff();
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
      this.cache.land(flight, since, loaded);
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
