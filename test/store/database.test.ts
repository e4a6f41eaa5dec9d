import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { Rostra } from '../../src/index.js';
import { sql } from '../support/database.js';
import { codeOf, openRostra, openTwin, schemaOf } from '../support/rostra.js';

const policy = { roles: { admin: {} } };

test('two schemas of one database share nothing', async () => {
  const [one, other] = [await openRostra(policy), await openRostra(policy)];
  await one.assignRole({ assignable: 'user:ada', role: 'admin', on: 'global' });
  expect((await other.roster({})).totalCount).toBe(0);
});

test('a database that newer code has migrated is refused', async () => {
  const rostra = await openRostra(policy);
  await sql(`insert into ${schemaOf(rostra)}.migration (name) values ('999-future')`);
  await expect(openTwin(rostra)).rejects.toThrow('newer than this version of Rostra');
  await expect(openRostra(policy, { migrate: false })).rejects.toThrow('rostra migrate');
});

test('a database that cannot be reached is UNAVAILABLE, with the cause and no credential', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  const error = await Rostra.open({ policy, database: `postgres://ada:hunter2@127.0.0.1:${port}/db` }).catch(
    (error) => error,
  );
  expect(error).toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('refused the connection'),
  });
  expect(error.message).not.toContain('hunter2');
});

test('a closed Rostra answers nothing, not even from its cache', async () => {
  const rostra = await openRostra(policy);
  const asked = { subject: 'user:ada', permission: 'authz:roles:read', on: 'global' };
  await rostra.check(asked);
  await rostra.close();
  expect(await codeOf(rostra.check(asked))).toBe('UNAVAILABLE');
});
