import { assertDefined } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { preferIndexes } from '../db/cursor.js';
import { Locks } from '../db/locks.js';
import { LONG, type Sql } from '../db/sql.js';
import type { Store } from '../store.js';
import { ACTIVITY_SEQUENCE, columnList, listBackupTables, type RowCounts, type Table } from './format.js';
import { damaged, type Backup } from './read-backup.js';

export interface RestoreOptions {
  /** Replaces the store's data. Without it, the store must be empty. */
  readonly force?: boolean | undefined;
  /** Runs in the same transaction, after all rows have been inserted. */
  readonly beforeCommit?: ((sql: Sql, locks: Locks) => Promise<unknown>) | undefined;
  readonly onProgress?: ((table: string, rows: number) => void) | undefined;
}

/** Which rows of these tables are users' data. Merely opening a store creates the others, so they do not count. */
const IS_USER_DATA: Readonly<Record<string, string>> = {
  roleable: `ref <> '${GLOBAL}'`,
  activity: `action <> 'renamedFrom' or kind = 'CUSTOM'`,
  rename: 'false',
};

/** Replaces all the data with a backup, in one transaction. Checks see the old data until it commits. */
export async function restore(
  store: Store,
  backup: Backup,
  options: RestoreOptions = {},
): Promise<RowCounts> {
  const tables = listBackupTables(store.database);
  const work = async (sql: Sql): Promise<RowCounts> => {
    const locks = new Locks(sql, true);
    await locks.take({ everything: true });
    if (!options.force && !(await isEmpty(sql, tables))) {
      throw new RostraError(
        'CONFLICT',
        'The database is not empty. Use --force to replace all that it holds.',
      );
    }
    await preferIndexes(sql);
    // TRUNCATE would block every check until the commit, and show empty tables to a backup that is under way.
    for (const { name } of tables.toReversed())
      await sql.query(`delete from rostra.${name}`, undefined, LONG);
    const counts = await insertTables(sql, tables, backup, options);
    // A rollback does not undo `setval`, so the sequence is only ever moved forward.
    await sql.query(
      `select setval(${ACTIVITY_SEQUENCE}, last) from greatest($1::text::bigint, (select max(id) from rostra.activity)) last
      where last > coalesce(pg_sequence_last_value(${ACTIVITY_SEQUENCE}), 0)`,
      [backup.header.lastActivityId],
    );
    await options.beforeCommit?.(sql, locks);
    // The embedded database gathers no statistics by itself.
    for (const { name } of tables) await sql.query(`analyze rostra.${name}`, undefined, LONG);
    return counts;
  };
  return store.database.transaction(work).finally(() => store.writes++);
}

async function isEmpty(sql: Sql, tables: readonly Table[]): Promise<boolean> {
  const tests = tables.map(
    ({ name }) => `not exists (select from rostra.${name} where ${IS_USER_DATA[name] ?? 'true'})`,
  );
  return assertDefined((await sql.query<{ empty: boolean }>(`select ${tests.join(' and ')} as empty`))[0])
    .empty;
}

async function insertTables(
  sql: Sql,
  tables: readonly Table[],
  { parts }: Backup,
  { onProgress }: RestoreOptions,
): Promise<RowCounts> {
  const counts: RowCounts = {};
  let index = -1;
  for (let next = await parts.next(); !next.done; next = await parts.next()) {
    const part = next.value;
    const table = tables['table' in part ? ++index : index];
    if (table === undefined || ('table' in part && part.table !== table.name))
      throw damaged('its tables are not those of its format');
    const rows = 'rows' in part ? part.rows : [];
    try {
      await insert(sql, table, rows);
    } catch (error) {
      if (!isDataError(error)) throw error;
      // Read to the end first. If the checksum fails, that is the better error.
      while (!(await parts.next()).done);
      throw damaged(`the database refuses a row of its table ${table.name}`);
    }
    onProgress?.(table.name, (counts[table.name] = (counts[table.name] ?? 0) + rows.length));
  }
  if (index !== tables.length - 1 || !counts.roleable) throw damaged('it lacks a table');
  return counts;
}

async function insert(sql: Sql, table: Table, rows: readonly string[]): Promise<void> {
  if (rows.length === 0) return;
  const types = [...table.columns].map(([name, type]) => `"${name}" ${type}`).join(', ');
  // With this transaction's id, subscribers would get the whole log as new events. Id 2 is older than every
  // snapshot.
  const [column, value] = table.name === 'activity' ? [', xid', `, '2'::xid8`] : ['', ''];
  await sql.query(
    `insert into rostra.${table.name} (${columnList(table)}${column})
    select *${value} from jsonb_to_recordset($1::text::jsonb) r (${types})`,
    [`[${rows.join(',')}]`],
    LONG,
  );
}

/** Whether the error is a data exception (SQLSTATE class 22) or a constraint violation (class 23). */
function isDataError(error: unknown): boolean {
  const cause = (error as Error).cause as { code?: unknown } | undefined;
  return /^2[23]...$/.test(String(cause?.code));
}
