import { Socket } from 'node:net';
import { MikroORM, type Options } from '@mikro-orm/core';
import { PostgreSqlDriver, type Knex, type MikroORM as PostgreSqlOrm } from '@mikro-orm/postgresql';
import { RostraError } from '../../model/errors.js';
import { ENTITY_NAMES, createEntitySchema } from '../tables/entity-schemas.js';

/** A host's MikroORM on PostgreSQL or PGlite. Rostra borrows its connections, and never closes them. */
export interface HostOrm {
  readonly em: { getConnection(type?: 'write'): object };
}

export interface ConnectionSettings {
  readonly schema: string;
  readonly poolSize: number;
  readonly timeoutMs: number;
}

export interface OpenedOrm {
  readonly orm: PostgreSqlOrm;
  readonly knex: Knex;
  close(): Promise<void>;
}

const quiet = (): void => {};

/** Prepares the connections to a `postgres://` URL, a folder, `:memory:`, or a host's database. */
export async function openOrm(location: string | HostOrm, settings: ConnectionSettings): Promise<OpenedOrm> {
  if (typeof location !== 'string') {
    return { orm: createOrm(settings, {}), knex: getKnex(location), close: async () => {} };
  }
  if (/^postgres(ql)?:\/\//i.test(location)) {
    const sockets = new Set<Socket>();
    const stream = (): Socket => {
      const socket = new Socket().once('close', () => sockets.delete(socket));
      // pg does not tell TLS a host that is an IP address, and Node then checks the certificate against "localhost".
      socket.once('connect', () =>
        Reflect.set(socket, '_host', Reflect.get(socket, '_host') ?? socket.remoteAddress),
      );
      sockets.add(socket);
      return socket;
    };
    const orm = createOrm(settings, {
      pool: { min: 0, max: settings.poolSize, idleTimeoutMillis: 300_000 },
      driverOptions: {
        // The whole URL goes to pg, which reads sslmode and the like from it; MikroORM would drop them.
        connection: {
          connectionString: location,
          connectionTimeoutMillis: settings.timeoutMs,
          fallback_application_name: 'rostra',
          keepAlive: true,
          stream,
        },
        acquireConnectionTimeout: settings.timeoutMs,
        log: { warn: quiet, error: quiet, deprecate: quiet, debug: quiet },
      },
    });
    const close = (): Promise<void> => {
      // pg waits for the server to close the connection, which a server that hangs never does.
      const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), settings.timeoutMs);
      return orm.close().finally(() => clearTimeout(timer));
    };
    return { orm, knex: getKnex(orm), close };
  }
  if (
    location.trim() === '' ||
    /^[a-z][\w+.-]+:\/|@.*[:/]|^host=/i.test(location.replace(/^(\.{0,2}[/\\]|[a-z]:\\).*/i, 'path'))
  ) {
    throw new RostraError(
      'BAD_USER_INPUT',
      'The database must be a postgres:// URL, a folder, or ":memory:".',
    );
  }
  const embedded = await (await import('./embedded.js')).startEmbedded(location);
  const orm = createOrm(settings, embedded.options);
  return { orm, knex: getKnex(orm), close: () => orm.close().finally(() => embedded.close()) };
}

/**
 * Avoids `MikroORM.init`, which would read the host's `.env` and `MIKRO_ORM_*` variables and let them override
 * these options.
 */
function createOrm({ schema }: ConnectionSettings, options: Partial<Options>): PostgreSqlOrm {
  const orm = new MikroORM({
    driver: PostgreSqlDriver,
    dbName: 'postgres',
    schema,
    entities: ENTITY_NAMES.map((name) => createEntitySchema(name)),
    discovery: { disableDynamicFileAccess: true },
    ...options,
  });
  orm.discoverEntitiesSync();
  return orm as unknown as PostgreSqlOrm;
}

function getKnex({ em }: HostOrm): Knex {
  const connection = em?.getConnection?.('write') as { getKnex?(): Knex } | undefined;
  const knex = connection?.getKnex?.();
  if (!knex || !/^(postgresql|pglite)$/.test(knex.client.dialect)) {
    throw new RostraError(
      'BAD_USER_INPUT',
      'The database must be a string, or a MikroORM 6 instance on PostgreSQL.',
    );
  }
  return knex;
}
