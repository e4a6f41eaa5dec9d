import { chownSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { later, smallDisk, startCluster, startServer, startServers, untilReady } from './support/harness.js';
import { connect, newDatabase, sql } from './support/postgres.js';
import { until } from './support/process.js';
import { startProxy } from './support/proxy.js';
import { resultCode, type Server } from './support/server.js';
import { WriteStream } from './support/stream.js';
import { addTenant } from './support/world.js';

// The log's writer is slow here, so that a crash loses the ids of transactions that wrote nothing.
const cluster = await startCluster({
  settings: { max_connections: 25, wal_writer_delay: '10s', autovacuum: 'off' },
});

describe('when the database is out, no cached yes is served, /readyz says why, and service comes back', async () => {
  await sql(cluster.url, 'create role app login');
  const url = (await newDatabase(cluster, 'owner app')).replace('postgres@', 'app@');
  const proxy = await startProxy(url);
  later(proxy.close);
  const server = await startServer(proxy.url, ['--timeout-ms', '3000', '--pool-size', '3']);
  const { project: on } = await addTenant(server, 'acme');
  await server.call('assignRole', { assignable: 'user:ada', role: 'viewer', on });

  async function survives(begin: () => unknown, end: () => unknown, cause: RegExp) {
    await expect.poll(() => server.can('user:ada', on)).toBe(true);
    await begin();
    try {
      const calls = Array.from({ length: 10 }, (_, n) => [
        server.can('user:ada', on),
        server.can(`user:${n}`, on),
        server.call('assignRole', { assignable: 'user:bob', role: 'viewer', on }),
      ]).flat();
      const [codes, ready] = await Promise.all([Promise.all(calls.map(resultCode)), server.get('/readyz')]);
      expect(new Set(codes)).toEqual(new Set(['UNAVAILABLE']));
      expect(ready).toEqual({ status: 503, text: expect.stringMatching(cause) });
      expect((await server.get('/healthz')).status).toBe(200);
    } finally {
      await end();
    }
    await untilReady(server);
    await expect.poll(() => server.can('user:ada', on)).toBe(true);
    expect(await server.can('user:bob', on)).toBe(false);
    await server.call('assignRole', { assignable: 'user:cy', role: 'viewer', on });
  }

  test('it restarts', () => survives(() => cluster.stop(), cluster.start, /connection/));

  test('it hangs', () => survives(proxy.stall, proxy.resume, /did not answer|in time/));

  test('it has no free connections', async () => {
    const hogs: Awaited<ReturnType<typeof connect>>[] = [];
    const exhaust = async () => {
      proxy.cut();
      await expect
        .poll(() => sql(cluster.url, `select from pg_stat_activity where usename = 'app'`))
        .toEqual([]);
      // These take the places that are kept for a superuser too, so none comes free by chance.
      await until('none is left', () =>
        connect(cluster.url).then(
          (hog) => !hogs.push(hog),
          (error) => error.code === '53300',
        ),
      );
    };
    await survives(exhaust, () => Promise.all(hogs.map((hog) => hog.end())), /no free connections/);
  });

  test('a server closes its connections and stops cleanly while it hangs', async () => {
    proxy.stall();
    later(proxy.resume);
    expect(await server.end('SIGTERM')).toBe(0);
  });
});

test('kill -9 of a server, and a crash of the database, lose no acknowledged write and leave none half made', async () => {
  const url = await newDatabase(cluster);
  const [killed, server] = await startServers(2, url);
  const stream = new WriteStream();
  await stream.through(killed, () => killed.end());
  await stream.verify(server);
  await stream.through(server, () => cluster.stop('immediate'));
  await cluster.start();
  await untilReady(server);
  await stream.verify(server);
});

test("no cache outlives one backend's crash, after which transaction ids are used again", async () => {
  const url = await newDatabase(cluster);
  const [a, b] = await startServers(2, url);
  const entry = { assignable: 'user:ada', role: 'viewer', on: 'global' };
  const spendIds = async (count: number) => {
    const client = await connect(url);
    await client.query('begin; select pg_current_xact_id(); rollback;'.repeat(count));
    return client;
  };
  await a.call('assignRole', entry);
  const victim = await spendIds(20);
  expect(await b.can('user:ada', 'global')).toBe(true);
  const ended = new Promise((resolve) => victim.on('end', resolve));
  const [{ pid }] = (await victim.query('select pg_backend_pid() as pid')).rows;
  process.kill(pid, 'SIGKILL');
  await ended;
  await expect
    .poll(() => sql(url, `select from pg_stat_activity where application_name = 'rostra'`))
    .toEqual([]);

  await untilReady(a);
  await a.call('revokeRole', entry);
  await (await spendIds(50)).end();
  expect(await b.can('user:ada', 'global')).toBe(false);
});

test('a full disk gives a clear error, checks go on, and writes resume once there is room', async ({
  skip,
}) => {
  const disk = smallDisk(24) ?? skip('Mounting a small disk needs root.');
  const { uid, gid } = statSync(cluster.data);
  mkdirSync(join(disk, 'space'));
  chownSync(join(disk, 'space'), uid, gid);
  await sql(cluster.url, `create tablespace small location '${join(disk, 'space')}'`);
  const server: Server = await startServer(await newDatabase(cluster, 'tablespace small'));
  await server.call('assignRole', { assignable: 'user:ada', role: 'viewer', on: 'global' });
  expect(() => writeFileSync(join(disk, 'ballast'), Buffer.alloc(24 * 2 ** 20))).toThrow(/ENOSPC/);

  const many = Array.from({ length: 1000 }, (_, n) => ({
    assignable: `user:${n}`,
    role: 'viewer',
    on: 'global',
  }));
  await expect(server.call('assignRoles', many)).rejects.toMatchObject({
    code: 'UNAVAILABLE',
    message: 'The database is unavailable: its disk is full.',
  });
  expect([await server.can('user:ada', 'global'), await server.entries({ on: 'global' })]).toEqual([true, 1]);
  rmSync(join(disk, 'ballast'));
  await server.call('assignRoles', many);
  expect(await server.entries({ on: 'global' })).toBe(1001);
});
