import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { MikroORM, type Options } from '@mikro-orm/postgresql';
import { inject } from 'vitest';
import { cleanUp } from './clean-up.js';
import { serverUrl } from './server-url.js';

export { cleanUp };

let shared: Promise<MikroORM> | undefined;

/** The object ids from here on belong to the row types of PostgreSQL's catalogs, and to what users create. */
const FIRST_GENERATED_OID = 10_000;

async function startEmbedded() {
  const [{ PGlite }, { PGliteDriver }] = await Promise.all([
    import('@electric-sql/pglite'),
    import('mikro-orm-pglite'),
  ]);
  const pglite = await PGlite.create({ loadDataDir: new Blob([readFileSync(inject('emptyDatabase'))]) });
  // PGlite copies its table of parsers for each statement. Most of it is for arrays of catalog rows, which nothing reads.
  pglite.parsers = Object.fromEntries(
    Object.entries(pglite.parsers).filter(([oid]) => !(Number(oid) >= FIRST_GENERATED_OID)),
  );
  const options: Options = {
    driver: PGliteDriver as never,
    dbName: 'postgres',
    driverOptions: { connection: { pglite: () => pglite } },
  };
  return { options, close: () => pglite.closed || pglite.close() };
}

/** Returns MikroORM options for the test server, or for a new embedded database that lasts until the test or file ends. */
export async function ormOptions(): Promise<Options> {
  if (serverUrl) return { clientUrl: serverUrl };
  const { options, close } = await startEmbedded();
  cleanUp(close);
  return options;
}

/** Returns the connection to the database that this worker's tests share. It stays open until the worker ends. */
export function workerOrm() {
  return (shared ??= connectWorker());
}

async function connectWorker() {
  const options = serverUrl ? { clientUrl: serverUrl } : (await startEmbedded()).options;
  return MikroORM.init({ ...options, discovery: { warnWhenNoEntities: false } });
}

/** Runs SQL beside Rostra, in the same database. */
export async function sql(text: string, values: unknown[] = []): Promise<any[]> {
  return (await workerOrm()).em.getConnection().execute(text, values);
}

export function newSchemaName() {
  return `test_${randomBytes(6).toString('hex')}`;
}

/** Returns a store whose schema does not exist yet, so opening it runs every migration. It is dropped afterwards. */
export async function emptyStore() {
  const schema = newSchemaName();
  cleanUp(() => sql(`drop schema if exists ${schema} cascade`));
  return { database: serverUrl ?? (await workerOrm()), schema };
}
