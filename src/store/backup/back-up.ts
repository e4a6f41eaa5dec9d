import { createHash } from 'node:crypto';
import { assertDefined } from '../../model/collections.js';
import { inBatches } from '../db/cursor.js';
import type { Database } from '../db/database.js';
import {
  ACTIVITY_SEQUENCE,
  FORMAT,
  VERSION,
  columnList,
  listBackupTables,
  type BackupHeader,
  type RowCounts,
} from './format.js';

const BATCH_SIZE = 1000;

/** Passes all the data to `write`, piece by piece, from one snapshot. It blocks no write to the store. */
export function backUp(
  database: Database,
  write: (text: string) => Promise<void>,
  onProgress?: (table: string, rows: number) => void,
): Promise<RowCounts> {
  return database.transaction(async (sql) => {
    await sql.query('set transaction isolation level repeatable read, read only');
    await sql.query(`set local time zone 'UTC'`);
    const hash = createHash('sha256');
    const add = (lines: readonly string[]): Promise<void> => {
      const text = `${lines.join('\n')}\n`;
      hash.update(text);
      return write(text);
    };

    const [sequence] = await sql.query<{ last: string }>(
      `select coalesce(pg_sequence_last_value(${ACTIVITY_SEQUENCE}), 0)::text as last`,
    );
    const header: BackupHeader = {
      format: FORMAT,
      version: VERSION,
      createdAt: new Date().toISOString(),
      lastActivityId: assertDefined(sequence).last,
    };
    await add([JSON.stringify(header)]);

    const counts: RowCounts = {};
    for (const table of listBackupTables(database)) {
      await add([JSON.stringify(['table', table.name])]);
      // The rows stay in PostgreSQL's own text from here to the restore, so no number or time loses a digit.
      const select = `select row_to_json(t)::text as line from (select ${columnList(table)} from rostra.${table.name}) t
        ${table.order ? `order by ${table.order}` : ''}`;
      let count = 0;
      for await (const rows of inBatches<{ line: string }>(sql, select, [], BATCH_SIZE)) {
        await add(rows.map(({ line }) => line));
        onProgress?.(table.name, (count += rows.length));
      }
      counts[table.name] = count;
    }
    await write(`${JSON.stringify(['end', hash.digest('hex')])}\n`);
    return counts;
  });
}
