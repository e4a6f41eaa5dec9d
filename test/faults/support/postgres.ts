import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { startPostgres } from '../../../scripts/postgres.js';

export type Cluster = Awaited<ReturnType<typeof startPostgres>>;

/** Only processes are killed here, never the machine, so what has reached the kernel is safe without fsync. */
export function newCluster(options: Parameters<typeof startPostgres>[0] = {}) {
  return startPostgres({
    ...options,
    settings: { fsync: 'off', shared_buffers: '32MB', ...options.settings },
  });
}

export async function connect(url: string) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  return client;
}

export async function sql(url: string, text: string): Promise<any[]> {
  const client = await connect(url);
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new, empty database. */
export async function newDatabase({ url }: Cluster, options = '') {
  const name = `db_${randomBytes(4).toString('hex')}`;
  await sql(url, `create database ${name} ${options}`);
  return new URL(name, url).href;
}
