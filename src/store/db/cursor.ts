import { LONG, type Sql } from './sql.js';

/**
 * Yields a query's rows in batches, all from one snapshot. `sql` must be a transaction with no other such
 * cursor open.
 */
export async function* inBatches<Row>(
  sql: Sql,
  select: string,
  values: readonly unknown[],
  size: number,
): AsyncGenerator<Row[], void> {
  // By default a cursor is planned for its first rows, not for all of them.
  await sql.query('set local cursor_tuple_fraction = 1');
  await sql.query(`declare batches no scroll cursor for ${select}`, values, LONG);
  for (;;) {
    const rows = await sql.query<Row>(`fetch ${size} from batches`, undefined, LONG);
    if (rows.length > 0) yield rows;
    if (rows.length < size) break;
  }
  await sql.query('close batches');
}

/**
 * Turns off sequential scans in this transaction. While it fills a table, the statistics still call the table
 * small, and each look-up would scan all of it.
 */
export async function preferIndexes(sql: Sql): Promise<void> {
  await sql.query('set local enable_seqscan = off');
}
