import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { freePort, unprivileged } from '../../scripts/postgres.js';
import { Rostra } from '../../src/index.js';
import { later, spawnServer, startCluster, startServers, untilWaiting } from './support/harness.js';
import { connect, newDatabase, sql } from './support/postgres.js';
import { Child } from './support/process.js';
import { Workload } from './support/workload.js';
import { POLICY } from './support/world.js';

function certify(folder: string, name: string) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=${name}
    -addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.crt`;
  execFileSync('openssl', request.split(/\s+/), { ...unprivileged(), cwd: folder, stdio: 'pipe' });
}

const cluster = await startCluster({
  settings: { ssl: 'on' },
  prepare: ({ data }: { data: string }) => ['server', 'other'].forEach((name) => certify(data, name)),
});

test('behind PgBouncer in transaction mode, servers migrate, and a random run shows nothing stale', async () => {
  const direct = await newDatabase(cluster);
  const port = await freePort();
  const settings = join(cluster.folder, 'pgbouncer.ini');
  writeFileSync(
    settings,
    `[databases]
* = host=127.0.0.1 port=${cluster.port} user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const bouncer = new Child('pgbouncer', [settings], { ...unprivileged(), env });
  later(() => bouncer.end());
  const url = direct.replace(`:${cluster.port}/`, `:${port}/`);
  await bouncer.ready(() => sql(url, 'select 1'));

  const servers = await startServers(2, url, ['--retain-feed-minutes', '0', '--prune-seconds', '1']);
  const workload = new Workload(3);
  await workload.setUp(servers[0], 1);
  await workload.run(servers, 400);
  expect([await workload.finish(servers), workload.broken, workload.failures]).toEqual([[], [], {}]);
});

test('three servers migrate an empty database at once, and a database newer than the code is refused', async () => {
  const url = await newDatabase(cluster);
  // Until this ends, each server stops somewhere inside its migration.
  const blocker = await connect(url);
  later(() => blocker.end());
  await blocker.query('begin; create schema rostra');
  const starting = startServers(3, url);
  await untilWaiting(url, 3);
  await blocker.query('rollback');
  const [a, ...others] = await starting;
  await a.call('assignRole', { assignable: 'user:ada', role: 'viewer', on: 'global' });
  for (const server of others) expect(await server.can('user:ada', 'global')).toBe(true);

  await sql(url, `insert into rostra.migration (name) values ('999-future')`);
  const old = spawnServer(url);
  expect(await old.exited).toBe(1);
  expect(old.output).toContain(
    'it is newer than this version of Rostra, which lacks its migration 999-future',
  );
});

describe('with sslmode=verify-full', async () => {
  const url = await newDatabase(cluster);
  const open = (host: string, authority: string) =>
    Rostra.open({
      policy: parse(POLICY),
      database: `${url.replace('127.0.0.1', host)}?sslmode=verify-full&sslrootcert=${join(cluster.data, `${authority}.crt`)}`,
      timeoutMs: 60_000,
    });

  test('the connections are encrypted', async () => {
    const rostra = await open('127.0.0.1', 'server');
    later(() => rostra.close());
    const ours = `select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid)
      where application_name = 'rostra' and datname = current_database()`;
    expect(await sql(url, ours)).toEqual([{ ssl: true }]);
  });

  test.each([
    ["another authority's certificate", '127.0.0.1', 'other'],
    ["another host's certificate", 'localhost', 'server'],
    ['a missing file', '127.0.0.1', 'missing'],
  ])('%s is refused', async (_, host, authority) => {
    await expect(open(host, authority)).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringContaining('sslrootcert'),
    });
  });
});
