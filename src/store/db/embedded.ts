import { existsSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { PGliteDriver } from 'mikro-orm-pglite';
import { RostraError } from '../../model/errors.js';
import { unavailable } from './database-errors.js';
import { lockFolder } from './folder-lock.js';

export interface Embedded {
  readonly options: { readonly driver: typeof PGliteDriver; readonly driverOptions: object };
  close(): Promise<void>;
}

/** Starts PostgreSQL inside this process, in a locked folder or, for `:memory:`, in memory. */
export async function startEmbedded(location: string): Promise<Embedded> {
  let unlock = (): void => {};
  try {
    if (location !== ':memory:') unlock = lockFolder(resolve(location));
    const pglite = await (location === ':memory:' ? PGlite.create() : openFolder(resolve(location)));
    return {
      options: {
        driver: PGliteDriver,
        // All statements queue for its one connection, so a long wait does not mean that something has failed.
        driverOptions: { connection: { pglite: () => pglite }, acquireConnectionTimeout: 120_000 },
      },
      close: () => pglite.close().finally(unlock),
    };
  } catch (error) {
    unlock();
    if (error instanceof RostraError) throw error;
    throw unavailable(
      `${location} could not be opened (${error instanceof Error ? error.message : 'unreadable data'})`,
      error,
    );
  }
}

async function openFolder(folder: string): Promise<PGlite> {
  const data = join(folder, 'data');
  if (!existsSync(data)) {
    // Creating a database takes seconds. It is made in another folder and then renamed, so a crash leaves no
    // half-made one.
    const unfinished = join(folder, 'data.new');
    rmSync(unfinished, { recursive: true, force: true });
    await (await PGlite.create(unfinished)).close();
    renameSync(unfinished, data);
  }
  return PGlite.create(data);
}
