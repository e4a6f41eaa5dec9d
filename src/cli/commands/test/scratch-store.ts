import { randomBytes } from 'node:crypto';
import { parseOptions } from '../../../library/options.js';
import { Rostra } from '../../../library/rostra.js';
import { assertDefined } from '../../../model/collections.js';
import { Database } from '../../../store/db/database.js';
import { migrate } from '../../../store/migrate.js';
import type { HostOrm } from '../../../store/db/open-orm.js';
import { LONG } from '../../../store/db/sql.js';
import { UNUSED_SECRET } from '../../read-policy.js';

/** These tables hold no user data, so they are neither emptied nor fingerprinted. */
const BOOKKEEPING_TABLES = ['migration', 'feed', 'change'];

/** A temporary schema that is emptied for each case, because making a new database would take seconds. */
export class ScratchStore {
  private constructor(
    private readonly database: Database,
    private readonly host: HostOrm,
    private readonly tables: readonly string[],
  ) {}

  static async open(location: string | HostOrm): Promise<ScratchStore> {
    const schema = `rostra_test_${randomBytes(6).toString('hex')}`;
    const database = await Database.open(location, parseOptions({ policy: {}, database: location, schema }));
    try {
      await migrate(database);
      const tables = await database.query<{ name: string }>(
        'select tablename::text as name from pg_tables where schemaname = $1 and tablename <> all($2::text[]) order by 1',
        [schema, BOOKKEEPING_TABLES],
      );
      return new ScratchStore(
        database,
        typeof location === 'string' ? database.orm : location,
        tables.map(({ name }) => name),
      );
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** Empties the store and opens a Rostra on it. The caller must close that Rostra. */
  async resetAndOpen(policy: object): Promise<Rostra> {
    await this.database.transaction(async (sql) => {
      for (const table of this.tables) {
        await sql.query(
          `delete from rostra.${table} ${table === 'roleable' ? "where ref <> 'global'" : ''}`,
          [],
          LONG,
        );
      }
    });
    const { schema } = this.database;
    return Rostra.open({
      policy,
      database: this.host,
      schema,
      roleKeySecret: process.env.ROSTRA_ROLE_KEY_SECRET ?? UNUSED_SECRET,
    });
  }

  /** Returns a hash of all user data, which changes whenever a row does. */
  async fingerprint(): Promise<string> {
    const parts = this.tables.map(
      (table) => `(select md5(string_agg(t::text, '' order by t::text)) from rostra.${table} t)`,
    );
    const [row] = await this.database.query<{ hash: string }>(
      `select array[${parts.join(', ')}]::text as hash`,
      [],
      LONG,
    );
    return assertDefined(row).hash;
  }

  async close(): Promise<void> {
    await this.database
      .query(`drop schema "${this.database.schema}" cascade`, [], LONG)
      .finally(() => this.database.close());
  }
}
