import type { Knex, MikroORM } from '@mikro-orm/postgresql';
import { RostraError, quote } from '../../model/errors.js';
import { fromDriver, unavailable } from './database-errors.js';
import { openOrm, type ConnectionSettings, type HostOrm, type OpenedOrm } from './open-orm.js';
import { LONG, type QueryOptions, type Sql } from './sql.js';

export interface DatabaseSettings extends ConnectionSettings {
  /** Called after each statement. Its text holds no values. */
  readonly onStatement?:
    ((statement: { text: string; milliseconds: number; failed: boolean }) => void) | undefined;
}

/** What pg's client and PGlite have in common. Only pg's has a socket. */
interface Connection {
  query(text: string, values?: readonly unknown[]): Promise<{ rows: unknown[] }>;
  readonly connection?: { readonly stream: { destroy(): void } };
  __knex__disposed?: unknown;
}

/** A long statement may take this many times the usual time-out. */
const LONG_FACTOR = 12;

/**
 * Runs plain SQL on MikroORM's connections, which is five times as fast as hydrating entities. Every failure of
 * the database becomes a `RostraError`.
 */
export class Database implements Sql {
  readonly orm: MikroORM;
  readonly schema: string;
  readonly #opened: OpenedOrm;
  readonly #settings: DatabaseSettings;
  readonly #begin: string;
  #closing: Promise<void> | undefined;

  private constructor(opened: OpenedOrm, settings: DatabaseSettings) {
    this.#opened = opened;
    this.#settings = settings;
    this.orm = opened.orm;
    this.schema = settings.schema;
    // The server's own limits free a tenant's lock when the process that holds it freezes or is cut off.
    this.#begin = `begin isolation level read committed; set local lock_timeout = ${settings.timeoutMs * 2};
      set local idle_in_transaction_session_timeout = ${settings.timeoutMs * LONG_FACTOR}; set local jit = off`;
  }

  static async open(location: string | HostOrm, settings: DatabaseSettings): Promise<Database> {
    if (!/^(?!pg_)[A-Za-z_][\w-]{0,62}$/.test(settings.schema)) {
      throw new RostraError(
        'BAD_USER_INPUT',
        `The schema ${quote(settings.schema)} must be up to 63 letters, digits, "_" and "-", starting with a letter.`,
      );
    }
    return new Database(await openOrm(location, settings), settings);
  }

  async query<Row>(text: string, values?: readonly unknown[], options?: QueryOptions): Promise<Row[]> {
    // JIT compilation is off in Rostra's transactions, so use one. A session setting would not survive a
    // connection pooler.
    if (options?.noJit) return this.transaction((sql) => sql.query<Row>(text, values, options));
    const connection = await this.#acquire();
    try {
      return await this.#run(connection, text, values, options);
    } finally {
      this.#release(connection);
    }
  }

  async transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    const connection = await this.#acquire();
    let open = true;
    try {
      await this.#run(connection, connection.connection ? this.#begin : 'begin');
      const result = await work(this.#bindTo(connection, () => open));
      await this.#run(connection, 'commit', undefined, LONG).catch((error: unknown) => {
        throw unavailable('it did not confirm the commit, so the write may or may not have been made', error);
      });
      return result;
    } catch (error) {
      if (!connection.__knex__disposed)
        await this.#run(connection, 'rollback').catch(() => discard(connection));
      throw error;
    } finally {
      open = false;
      this.#release(connection);
    }
  }

  /** Runs statements in a transaction that a host began, and will end. */
  async within(transaction: Knex.Transaction): Promise<Sql> {
    return this.#bindTo(
      (await transaction.client.acquireConnection()) as Connection,
      () => !transaction.isCompleted(),
    );
  }

  /** Whether this database uses the connections of that knex instance. */
  borrows(knex: Knex): boolean {
    return this.#opened.knex.client === knex.client;
  }

  /** Replaces `rostra.` in a statement with the configured schema. */
  qualify(text: string): string {
    return this.schema === 'rostra' ? text : text.replace(/\brostra\./g, `"${this.schema}".`);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#opened.close());
  }

  #bindTo(connection: Connection, isOpen: () => boolean): Sql {
    return {
      query: async (text, values, options) => {
        if (!isOpen()) throw unavailable('the transaction has ended');
        return this.#run(connection, text, values, options);
      },
    };
  }

  async #acquire(): Promise<Connection> {
    if (this.#closing) throw unavailable('Rostra has been closed');
    try {
      return (await this.#opened.knex.client.acquireConnection()) as Connection;
    } catch (error) {
      throw fromDriver(error);
    }
  }

  #release(connection: Connection): void {
    void this.#opened.knex.client.releaseConnection(connection);
  }

  async #run<Row>(
    connection: Connection,
    text: string,
    values?: readonly unknown[],
    options?: QueryOptions,
  ): Promise<Row[]> {
    const { timeoutMs, onStatement } = this.#settings;
    const limit = options?.long ? timeoutMs * LONG_FACTOR : timeoutMs;
    const started = onStatement ? performance.now() : 0;
    let failed = true;
    let timedOut = false;
    // A server that hangs cannot be asked to cancel. Closing the socket fails the statement, and ends its
    // transaction.
    const timer =
      connection.connection &&
      setTimeout(() => {
        timedOut = true;
        discard(connection);
      }, limit);
    try {
      const { rows } = await connection.query(this.qualify(text), values);
      failed = false;
      return rows as Row[];
    } catch (error) {
      throw timedOut ? unavailable(`it did not answer within ${limit} ms`, error) : fromDriver(error);
    } finally {
      clearTimeout(timer);
      onStatement?.({ text, milliseconds: performance.now() - started, failed });
    }
  }
}

/** Keeps the pool from handing this connection out again. */
function discard(connection: Connection): void {
  if (!connection.connection) return;
  connection.__knex__disposed = true;
  connection.connection.stream.destroy();
}
