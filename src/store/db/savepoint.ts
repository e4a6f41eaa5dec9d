import type { QueryOptions, Sql } from './sql.js';

/**
 * Keeps a lost race or a deadlock from spoiling the host's transaction. Only long statements write or lock.
 * A savepoint round a whole write would be wrong: rolling back to it would silently undo whatever the host sent
 * meanwhile. These two statements are queued in one tick, so nothing comes between them, and whatever follows a
 * failure fails too.
 */
export function withSavepoint(sql: Sql): Sql {
  return {
    async query<Row>(text: string, values?: readonly unknown[], options?: QueryOptions): Promise<Row[]> {
      if (!options?.long) return sql.query(text, values, options);
      const [savepoint, statement] = await Promise.allSettled([
        sql.query('savepoint rostra_write', undefined, options),
        sql.query<Row>(text, values, options),
      ]);
      if (savepoint.status === 'rejected') throw savepoint.reason;
      if (statement.status === 'rejected') {
        await sql.query('rollback to savepoint rostra_write').then(
          () => sql.query('release savepoint rostra_write'),
          () => {},
        );
        throw statement.reason;
      }
      await sql.query('release savepoint rostra_write', undefined, options);
      return statement.value;
    },
  };
}
