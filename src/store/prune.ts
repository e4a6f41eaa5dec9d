import { assertDefined } from '../model/collections.js';
import type { Database } from './db/database.js';
import { adoptRestored } from './restored.js';
import { LONG } from './db/sql.js';

export interface Retention {
  /** Of the change feed. A process that has been idle for longer starts with an empty cache. The default is 60. */
  readonly feedMinutes: number;
  /** Of roster entries and grants, once they have expired. The default is 7. */
  readonly expiredDays: number;
  /** Of the activity log. The default keeps everything. */
  readonly activityDays?: number | undefined;
}

/** How many rows of each kind were deleted. */
export interface Pruned {
  changes: number;
  entries: number;
  grants: number;
  activity: number;
}

const BATCH_SIZE = 2000;
const DAY_MS = 86_400_000;

/** Transactions below this have all ended, so none can add a row behind a mark that says "pruned up to here". */
const ENDED = 'xid < pg_snapshot_xmin(pg_current_snapshot())';

/** Both clocks must agree: one that runs ahead would otherwise delete a live deny for every process. */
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

/** A row that is being renewed is locked, and skipped. A renewal that comes second is an upsert, and makes it anew. */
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

  /** Prunes from now on, without keeping the process alive. A pass that fails is made up for by the next. */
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
   * Repeats a statement until it finds less than a batch. Where another process is pruning the same kind of row,
   * that one is left to finish. With one lock for all kinds, each could leave a kind to the other.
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
