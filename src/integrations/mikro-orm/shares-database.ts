import { randomInt } from 'node:crypto';
import type { AbstractSqlConnection } from '@mikro-orm/knex';
import type { Database } from '../../store/db/database.js';

/**
 * Whether the host's connections reach Rostra's own tables, and may write them. Names and URLs prove nothing,
 * since a copy or a replica has the same ones. So Rostra takes an advisory lock and the host looks for it: such
 * a lock is visible only within one database of one server.
 */
export async function sharesDatabase(database: Database, host: AbstractSqlConnection): Promise<boolean> {
  if (database.borrows(host.getKnex())) return true;
  const key = randomInt(2 ** 47);
  return database.transaction(async (sql) => {
    await sql.query('select pg_advisory_xact_lock($1::bigint)', [key]);
    const [row] = await host.execute<{ shared: boolean | null }[]>(
      `select not pg_try_advisory_xact_lock(?::bigint) and (
        select bool_and(has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, privilege))
        from pg_namespace n join pg_class c on c.relnamespace = n.oid and c.relkind = 'r',
          unnest('{select,insert,update,delete}'::text[]) privilege
        where n.nspname = ?) as shared`,
      [key, database.schema],
    );
    return row?.shared === true;
  });
}
