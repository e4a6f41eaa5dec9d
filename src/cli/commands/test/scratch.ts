import { randomBytes } from 'node:crypto';
import { parseOptions } from '../../../library/options.js';
import { Rostra } from '../../../library/rostra.js';
import { assertDefined } from '../../../model/collections.js';
import { Database } from '../../../store/db/database.js';
import { migrate } from '../../../store/migrate.js';
import type { HostOrm } from '../../../store/db/open-orm.js';
import { LONG } from '../../../store/db/sql.js';
import { UNUSED_SECRET } from '../../read-policy.js';

/** These hold no data of the user's. */
const BOOKKEEPING = ['migration', 'feed', 'change'];

/** One temporary schema, emptied for each case: making a database takes seconds, and emptying one does not. */
export class Scratch {
  private constructor(
    private readonly database: Database,
    private readonly host: HostOrm,
    private readonly tables: readonly string[],
  ) {}

  static async open(place: string | HostOrm): Promise<Scratch> {
    const schema = `rostra_test_${randomBytes(6).toString('hex')}`;
    const database = await Database.open(place, parseOptions({ policy: {}, database: place, schema }));
    try {
      await migrate(database);
      const tables = await database.query<{ name: string }>(
        'select tablename::text as name from pg_tables where schemaname = $1 and tablename <> all($2::text[]) order by 1',
        [schema, BOOKKEEPING],
      );
      return new Scratch(
        database,
        typeof place === 'string' ? database.orm : place,
        tables.map(({ name }) => name),
      );
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** A Rostra on the emptied store. The caller closes it. */
  async empty(policy: object): Promise<Rostra> {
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

  /** Differs after any change to any row. */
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
