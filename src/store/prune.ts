import { assertDefined } from '../model/collections.js';
import type { Database } from './db/database.js';
import { adoptRestored } from './restored.js';
import { LONG } from './db/sql.js';

/**
 * How long Rostra keeps rows that no check depends on. It is the `retention` option of `Rostra.open`.
 *
 * @example
 * ```ts
 * await Rostra.open({ policy, database, retention: { expiredDays: 30, activityDays: 365 } });
 * ```
 */
export interface Retention {
  /**
   * How many minutes the change feed is kept. A process that has been idle for longer may have to start again
   * with an empty cache. The default is 60.
   */
  readonly feedMinutes: number;
  /** How many days a roster entry or a grant is kept after it has expired. The default is 7. */
  readonly expiredDays: number;
  /** How many days the activity log is kept. By default, it is kept forever. */
  readonly activityDays?: number | undefined;
}

/**
 * How many rows of each kind a call of `prune` deleted. A kind that another process was pruning at the time may
 * count 0.
 *
 * @example
 * ```ts
 * const { entries, grants } = await rostra.prune();
 * ```
 */
export interface Pruned {
  /** Rows of the change feed that were older than `feedMinutes`. */
  changes: number;
  /** Roster entries that had been expired for longer than `expiredDays`. */
  entries: number;
  /** Grants and denies that had been expired for longer than `expiredDays`. */
  grants: number;
  /** Rows of the activity log that were older than `activityDays`. */
  activity: number;
}

const BATCH_SIZE = 2000;
const DAY_MS = 86_400_000;

/**
 * Matches the rows of transactions older than all that are running. None can add a row behind the "pruned up to
 * here" mark.
 */
const ENDED = 'xid < pg_snapshot_xmin(pg_current_snapshot())';

/**
 * Takes the earlier of this process's clock and the database's. A clock that runs ahead could otherwise delete
 * a live deny.
 */
const CUTOFF = `least($1::timestamptz, now()) - $2::float8 * interval '1 millisecond'`;

const PRUNE_CHANGES = `with gone as (
    delete from rostra.change where ctid = any(array(
      select ctid from (select ctid, at from rostra.change where ${ENDED} order by xid limit ${BATCH_SIZE}) oldest
      where at <= now() - $1::float8 * interval '1 minute')) returning xid
  ), marked as (
    update rostra.feed set pruned = greatest(pruned, (select xid from gone order by xid desc limit 1))
    where exists (select from gone))
  select count(*)::int as count from gone`;

const PRUNE_ACTIVITY = `with gone as (
    delete from rostra.activity where id = any(array(
      select id from (select id, xid, at from rostra.activity order by id limit ${BATCH_SIZE}) oldest
      where ${ENDED} and at < ${CUTOFF})) returning id, xid
  ), marked as (
    update rostra.feed set log_pruned_id = greatest(log_pruned_id, (select max(id) from gone)),
      log_pruned_xid = greatest(log_pruned_xid, (select xid from gone order by xid desc limit 1))
    where exists (select from gone))
  select count(*)::int as count from gone`;

/**
 * A row that is being renewed is locked, and so is skipped. A renewal after the delete is an upsert, and
 * inserts it again.
 */
function pruneExpiredSql(table: string): string {
  return `with gone as (
    delete from rostra.${table} where ctid = any(array(
      select ctid from rostra.${table} where expires_at < ${CUTOFF}
      order by expires_at limit ${BATCH_SIZE} for update skip locked)) returning 1)
  select count(*)::int as count from gone`;
}

/** Deletes what has outlived its retention, in short transactions that never wait for a write. */
export class Pruner {
  readonly #passes = new Set<Promise<unknown>>();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly database: Database,
    private readonly retention: Retention,
    private readonly now: () => number,
  ) {}

  /** Prunes at an interval, without keeping the process alive. If a pass fails, the next one does its work. */
  repeat(intervalMs: number, onError?: (error: unknown) => void): void {
    if (this.#closed || intervalMs === 0) return;
    const pass = (): void =>
      void this.prune()
        .catch((error: unknown) => this.#closed || onError?.(error))
        .finally(() => this.repeat(intervalMs, onError));
    this.#timer = setTimeout(pass, intervalMs).unref();
  }

  prune(): Promise<Pruned> {
    const pass = this.#pass().finally(() => this.#passes.delete(pass));
    this.#passes.add(pass);
    return pass;
  }

  /** Resolves once the batch that is under way has ended. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await Promise.allSettled(this.#passes);
  }

  async #pass(): Promise<Pruned> {
    const { feedMinutes, expiredDays, activityDays } = this.retention;
    const olderThan = (days: number): unknown[] => [new Date(this.now()).toISOString(), days * DAY_MS];
    await adoptRestored(this.database);
    return {
      changes: await this.#deleteInBatches('changes', PRUNE_CHANGES, [feedMinutes]),
      entries: await this.#deleteInBatches(
        'entries',
        pruneExpiredSql('roster_entry'),
        olderThan(expiredDays),
      ),
      grants: await this.#deleteInBatches('grants', pruneExpiredSql('direct_grant'), olderThan(expiredDays)),
      activity:
        activityDays === undefined
          ? 0
          : await this.#deleteInBatches('activity', PRUNE_ACTIVITY, olderThan(activityDays)),
    };
  }

  /**
   * Repeats a statement until it deletes less than a full batch. If another process is pruning the same kind of
   * row, this one leaves it to that process. Each kind has its own lock: with a single lock, each process could
   * leave a kind to the other.
   */
  async #deleteInBatches(kind: keyof Pruned, statement: string, values: readonly unknown[]): Promise<number> {
    let total = 0;
    for (let count = BATCH_SIZE; count === BATCH_SIZE && !this.#closed; total += count) {
      count = await this.database.transaction(async (sql) => {
        const [lock] = await sql.query<{ taken: boolean }>(
          `select pg_try_advisory_xact_lock(hashtextextended('prune ' || $1::text, 0)) as taken`,
          [`${this.database.schema} ${kind}`],
        );
        if (!assertDefined(lock).taken) return 0;
        return assertDefined((await sql.query<{ count: number }>(statement, values, LONG))[0]).count;
      });
    }
    return total;
  }
}
