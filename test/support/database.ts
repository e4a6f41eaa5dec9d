import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { MikroORM, type Options } from '@mikro-orm/postgresql';
import { inject } from 'vitest';
import { cleanUp } from './clean-up.js';
import { serverUrl } from './server-url.js';

export { cleanUp };

let shared: Promise<MikroORM> | undefined;

/** MikroORM options for the test server, or for an embedded database of its own. */
export async function ormOptions(): Promise<Options> {
  if (serverUrl) return { clientUrl: serverUrl };
  const [{ PGlite }, { PGliteDriver }] = await Promise.all([
    import('@electric-sql/pglite'),
    import('mikro-orm-pglite'),
  ]);
  const pglite = await PGlite.create({ loadDataDir: new Blob([readFileSync(inject('emptyDatabase'))]) });
  return {
    driver: PGliteDriver as never,
    dbName: 'postgres',
    driverOptions: { connection: { pglite: () => pglite } },
  };
}

/** The connection to the database that this worker's tests share. It stays open until the worker ends. */
export function workerOrm() {
  return (shared ??= ormOptions().then((options) =>
    MikroORM.init({ ...options, discovery: { warnWhenNoEntities: false } }),
  ));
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
