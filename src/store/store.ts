import { setTimeout as sleep } from 'node:timers/promises';
import type { Knex } from '@mikro-orm/postgresql';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { lostRace, unavailable } from './db/database-errors.js';
import { Database, type DatabaseSettings } from './db/database.js';
import { Locks, RealmBusy } from './db/locks.js';
import { migrate, pendingMigrations } from './migrate.js';
import type { HostOrm } from './db/open-orm.js';
import { RecordLoader } from './cache/record-loader.js';
import { adoptRestored } from './restored.js';
import { withSavepoint } from './db/savepoint.js';
import type { Sql } from './db/sql.js';
import { Tables } from './tables/tables.js';
import { KeyedMutex } from './db/keyed-mutex.js';

export interface StoreSettings extends DatabaseSettings {
  readonly cacheBytes: number;
  readonly migrate: boolean;
}

export type HostTransaction = Knex.Transaction;

const MAX_ATTEMPTS = 8;

/** The database with its cache. All sessions of one Rostra share it. */
export class Store {
  readonly recordLoader: RecordLoader;
  readonly tables: Tables;
  /** How many writes this process has finished. When it changes, each session takes a new read version. */
  writes = 0;
  readonly #mutex = new KeyedMutex<string | HostTransaction>();
  readonly #watched = new WeakSet<HostTransaction>();

  private constructor(
    readonly database: Database,
    policy: CompiledPolicy,
    private readonly settings: StoreSettings,
    /** The migrations that opening it ran. */
    readonly migrated: readonly string[],
  ) {
    this.recordLoader = new RecordLoader(database, policy, settings.cacheBytes);
    this.tables = new Tables(database.orm.getMetadata());
  }

  static async open(
    location: string | HostOrm,
    policy: CompiledPolicy,
    settings: StoreSettings,
  ): Promise<Store> {
    const database = await Database.open(location, settings);
    try {
      if (!settings.migrate && (await pendingMigrations(database, settings.schema)).length > 0) {
        throw unavailable('its schema is not up to date, and migrating is turned off. Run "rostra migrate"');
      }
      const migrated = settings.migrate ? await migrate(database) : [];
      await adoptRestored(database);
      return new Store(database, policy, settings, migrated);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /**
   * Runs a write in its own transaction, and retries it if it loses a race. So `work` must have no other
   * effects.
   */
  async write<Result>(work: (sql: Sql, locks: Locks) => Promise<Result>): Promise<Result> {
    const attempt = (wait: boolean): Promise<Result> =>
      this.database.transaction((sql) => work(sql, new Locks(sql, wait)));
    const deadline = performance.now() + 6 * this.settings.timeoutMs;
    try {
      for (let attempts = 1; ; attempts++) {
        try {
          return await attempt(false).catch((error: unknown) => {
            if (!(error instanceof RealmBusy)) throw error;
            // Only one connection waits for each busy realm, so one tenant's queue cannot use up the pool.
            return this.#mutex.run(error.realm, async () => {
              if (performance.now() > deadline)
                throw unavailable('too many writes are waiting for this tenant');
              return attempt(true);
            });
          });
        } catch (error) {
          if (!lostRace(error) || attempts === MAX_ATTEMPTS) throw error;
          await sleep(Math.random() * 2 ** attempts);
        }
      }
    } finally {
      this.writes++;
    }
  }

  /** Runs a write in the host's transaction, whose locks last until the host ends it. */
  writeWithin<Result>(
    transaction: HostTransaction,
    work: (sql: Sql, locks: Locks) => Promise<Result>,
  ): Promise<Result> {
    this.#watch(transaction);
    let outermost = transaction;
    while (outermost.parentTransaction) outermost = outermost.parentTransaction;
    // Advisory locks do not separate two writes in one transaction or in its savepoints, so a mutex does.
    return this.#mutex.run(outermost, async () => {
      const sql = withSavepoint(await this.database.within(transaction));
      return work(sql, new Locks(sql, true)).finally(() => this.writes++);
    });
  }

  /**
   * Counts a write again as each enclosing transaction ends. Only then can other sessions see it, so they must
   * refresh.
   */
  #watch(transaction: HostTransaction): void {
    for (
      let each: HostTransaction | undefined = transaction;
      each && !this.#watched.has(each);
      each = each.parentTransaction
    ) {
      this.#watched.add(each);
      const count = (): void => void this.writes++;
      each.executionPromise.then(count, count);
    }
  }
}
