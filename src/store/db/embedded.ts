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
        // Its one connection is a queue that always moves, so a wait for it is no sign of a fault.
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
    // Made aside and then renamed, so that a crash during these seconds leaves no half-made database.
    const unfinished = join(folder, 'data.new');
    rmSync(unfinished, { recursive: true, force: true });
    await (await PGlite.create(unfinished)).close();
    renameSync(unfinished, data);
  }
  return PGlite.create(data);
}
