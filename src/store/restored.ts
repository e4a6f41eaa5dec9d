import { assertDefined } from '../model/collections.js';
import { LONG, type Sql } from './db/sql.js';

/** No row that this server has committed can have this transaction id, or a higher one. */
const NEXT_XID = 'pg_snapshot_xmax(pg_current_snapshot())';
const BATCH_SIZE = 10_000;

/**
 * Resets the transaction ids that a dump brought from another server. An id that this server has not yet
 * reached would keep every cache empty, hide old events from a subscription, and later show them as new.
 */
export async function adoptRestored(sql: Sql): Promise<void> {
  const [row] = await sql.query<{ found: boolean }>(
    `select coalesce(greatest(
      (select greatest(pruned, log_pruned_xid) from rostra.feed),
      (select xid from rostra.change order by xid desc limit 1),
      (select xid from rostra.activity order by xid desc limit 1)) >= ${NEXT_XID}, false) as found`,
  );
  if (!assertDefined(row).found) return;
  await sql.query(
    `with gone as (delete from rostra.change where xid >= ${NEXT_XID})
    update rostra.feed set pruned = pg_current_xact_id(),
      log_pruned_xid = case when log_pruned_xid >= ${NEXT_XID} then '0' else log_pruned_xid end`,
    undefined,
    LONG,
  );
  for (let count = BATCH_SIZE; count > 0;) {
    const [batch] = await sql.query<{ count: number }>(
      `with done as (update rostra.activity set xid = '0' where id = any(array(
        select id from rostra.activity where xid >= ${NEXT_XID} order by xid limit ${BATCH_SIZE})) returning 1)
      select count(*)::int as count from done`,
      undefined,
      LONG,
    );
    count = assertDefined(batch).count;
  }
}
