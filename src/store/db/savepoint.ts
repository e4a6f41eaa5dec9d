import type { QueryOptions, Sql } from './sql.js';

/**
 * Wraps each long statement in a savepoint, so that a lost race or a deadlock does not abort the host's
 * transaction. Only long statements write or lock.
 *
 * One savepoint around a whole write would be wrong, because rolling back to it would silently undo whatever
 * the host sent meanwhile. The savepoint and its statement are queued in one tick, so nothing comes between
 * them. If the statement fails, whatever the host sends before the rollback fails too.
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
