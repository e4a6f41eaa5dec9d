import { execFileSync } from 'node:child_process';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Rostra } from '../../src/index.js';
import { later, startCluster, startServer, startServers, untilReady } from './support/harness.js';
import { newDatabase, sql } from './support/postgres.js';
import { startProxy } from './support/proxy.js';
import { resultCode } from './support/server.js';
import { WriteStream } from './support/stream.js';
import { POLICY } from './support/world.js';

const cluster = await startCluster();
const viewer = (name: string) => ({ assignable: `user:${name}`, role: 'viewer', on: 'global' });
const spendIds = (url: string, count: number) =>
  sql(url, `do $$ begin for n in 1 .. ${count} loop perform pg_current_xact_id(); commit; end loop; end $$`);

test('no cache outlives a restore from pg_dump, and a restore that is half done gives no answer', async () => {
  const url = await newDatabase(cluster);
  const [server, idle] = await startServers(2, url);
  const dump = join(cluster.folder, 'dump');
  await server.call('assignRole', viewer('bob'));
  await cluster.run('pg_dump', '--format=custom', '--file', dump, url);
  await server.call('assignRole', viewer('ada'));
  for (const each of [server, idle]) expect(await each.can('user:ada', 'global')).toBe(true);

  await sql(url, 'drop schema rostra cascade');
  for (const section of ['pre-data', 'data', 'post-data']) {
    expect(await resultCode(server.can('user:bob', 'global'))).toBe('UNAVAILABLE');
    await cluster.run('pg_restore', '--section', section, '--dbname', url, dump);
  }
  for (const each of [server, idle])
    expect([await each.can('user:ada', 'global'), await each.can('user:bob', 'global')]).toEqual([
      false,
      true,
    ]);
});

test('no cache outlives a restore of the files, even once the transaction ids have caught up', async () => {
  const url = await newDatabase(cluster);
  const server = await startServer(url);
  const copy = join(cluster.folder, 'copy');
  await cluster.stop();
  execFileSync('cp', ['-a', cluster.data, copy]);
  await cluster.start();
  await untilReady(server);
  await server.call('assignRole', viewer('ada'));
  expect(await server.can('user:ada', 'global')).toBe(true);

  await cluster.stop();
  rmSync(cluster.data, { recursive: true });
  renameSync(copy, cluster.data);
  await cluster.start();
  await spendIds(url, 50);
  await untilReady(server);
  expect(await server.can('user:ada', 'global')).toBe(false);
});

test('a dump from a server with higher transaction ids caches and subscribes as any database does', async () => {
  const url = await newDatabase(cluster);
  let statements = 0;
  const open = async (database: string) => {
    const options = { retention: { feedMinutes: 0 }, timeoutMs: 60_000, onStatement: () => statements++ };
    const rostra = await Rostra.open({ policy: parse(POLICY), database, ...options });
    later(() => rostra.close());
    return rostra;
  };
  await spendIds(url, 1000);
  const old = await open(url);
  await old.assignRole(viewer('ada'));
  await expect.poll(async () => (await old.prune()).changes).toBeGreaterThan(0);
  const after = (await old.activity()).edges[0].cursor;
  await old.assignRole(viewer('bob'));
  const young = await startCluster();
  const dump = join(cluster.folder, 'moved');
  await cluster.run('pg_dump', '--format=custom', '--file', dump, url);
  await young.run('pg_restore', '--dbname', young.url, dump);

  const moved = await open(young.url);
  const check = () => moved.check({ subject: 'user:bob', permission: 'read', on: 'global' });
  await check();
  statements = 0;
  expect([(await check()).allowed, statements]).toEqual([true, 1]);
  const stream = await moved.changes({}, { after });
  await spendIds(young.url, 2000);
  await moved.assignRole(viewer('cy'));
  const next = async () => (await stream.next()).value.node.target;
  expect([await next(), await next()]).toEqual(['user:bob', 'user:cy']);
});

test('across the promotion of a synchronous standby, no write is lost and no old yes is served', async () => {
  const primary = await startCluster();
  const standby = await startCluster({ standbyOf: primary });
  await sql(primary.url, `alter system set synchronous_standby_names = '*'`);
  await sql(primary.url, 'select pg_reload_conf()');
  await expect
    .poll(() => sql(primary.url, 'select sync_state from pg_stat_replication'))
    .toEqual([{ sync_state: 'sync' }]);
  const proxy = await startProxy(primary.url);
  later(proxy.close);
  const [a, b] = await startServers(2, proxy.url);
  const grant = { assignable: 'user:ada', permission: 'read', on: 'global' };
  await a.call('grantPermission', grant);
  expect(await b.can('user:ada', 'global')).toBe(true);
  await a.call('revokePermission', grant);

  const stream = new WriteStream();
  await stream.through(a, () => primary.stop('immediate'));
  proxy.leadTo(standby.port);
  await expect.poll(async () => (await b.get('/readyz')).text).toContain('it is a standby');
  await standby.promote();
  await untilReady(a, b);
  expect(await b.can('user:ada', 'global')).toBe(false);
  await stream.through(a, async () => {});
  await stream.verify(b);
});
