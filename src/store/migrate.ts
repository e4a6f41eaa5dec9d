import type { Migration } from '@mikro-orm/migrations';
import { unavailable } from './db/database-errors.js';
import type { Database } from './db/database.js';
import { LONG, type Sql } from './db/sql.js';

type MigrationClass = new (...parts: ConstructorParameters<typeof Migration>) => Migration;

/** The migrations, in order. A released migration never changes. Each is imported only when it has to run. */
const MIGRATIONS: Readonly<Record<string, () => Promise<MigrationClass>>> = {
  '001-tables': async () => (await import('./migrations/001-tables.js')).Tables,
  '002-change-feed': async () => (await import('./migrations/002-change-feed.js')).ChangeFeed,
  '003-load-and-lock': async () => (await import('./migrations/003-load-and-lock.js')).LoadAndLock,
  '004-pairs': async () => (await import('./migrations/004-pairs.js')).Pairs,
};

/**
 * Lists the migrations that the database lacks. It refuses a database that a newer version of Rostra has
 * migrated.
 */
export async function pendingMigrations(sql: Sql, schema: string): Promise<string[]> {
  const tables = await sql.query<{ tablename: string }>(
    `select tablename from pg_tables where schemaname = $1 and tablename = 'migration'`,
    [schema],
  );
  const rows =
    tables.length > 0 ? await sql.query<{ name: string }>('select name from rostra.migration') : [];
  const done = rows.map(({ name }) => name);
  const unknown = done.find((name) => !Object.hasOwn(MIGRATIONS, name));
  if (unknown !== undefined) {
    throw unavailable(
      `it is newer than this version of Rostra, which lacks its migration ${unknown}. Upgrade Rostra`,
    );
  }
  return Object.keys(MIGRATIONS).filter((name) => !done.includes(name));
}

/**
 * Brings the schema up to date in one transaction, and returns the names of the migrations that ran. MikroORM's
 * own migrator creates its table before it takes any lock, so two servers that start at once would collide.
 */
export async function migrate(database: Database): Promise<string[]> {
  const { orm, schema } = database;
  if ((await pendingMigrations(database, schema)).length === 0) return [];
  return database.transaction(async (sql) => {
    await sql.query(
      `select pg_advisory_xact_lock(hashtextextended('migrate ' || $1::text, 0))`,
      [schema],
      LONG,
    );
    const pending = await pendingMigrations(sql, schema);
    // `if not exists` would need the right to create a schema, even if the schema already exists.
    if ((await sql.query('select 1 from pg_namespace where nspname = $1', [schema])).length === 0) {
      await sql.query(`create schema "${schema}"`);
    }
    await sql.query(`create table if not exists rostra.migration (
      name text primary key, executed_at timestamptz not null default now())`);
    for (const [name, load] of Object.entries(MIGRATIONS)) {
      if (!pending.includes(name)) continue;
      const migration = new (await load())(orm.em.getDriver(), orm.config);
      await migration.up();
      for (const statement of migration.getQueries()) await sql.query(String(statement), undefined, LONG);
      await sql.query('insert into rostra.migration (name) values ($1)', [name]);
    }
    return pending;
  });
}
