import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { smallDisk, spawnServer, startServer, temporaryFolder } from './support/harness.js';
import { until } from './support/process.js';
import { WriteStream } from './support/stream.js';

test('kill -9 loses no acknowledged write and leaves none half made, and the next start needs no help', async () => {
  const folder = temporaryFolder();
  const creating = spawnServer(folder);
  await until('the database is being made', () => existsSync(join(folder, 'data.new')));
  await creating.end();

  const stream = new WriteStream();
  let server = await startServer(folder);
  for (let round = 0; round < 2; round++) {
    await stream.through(server, () => server.end());
    server = await startServer(folder);
    await stream.verify(server);
  }

  const second = spawnServer(folder);
  expect(await second.exited).toBe(1);
  expect(second.output).toContain(
    `The database folder ${folder} is locked: process ${server.pid} is using it.`,
  );
  await stream.verify(server);
});

test('a full disk gives a clear error, and loses nothing', async ({ skip }) => {
  const disk = smallDisk(96) ?? skip('Mounting a small disk needs root.');
  const folder = join(disk, 'rostra');
  let server = await startServer(folder);
  const stream = new WriteStream();
  await stream.through(server, async () => {});
  expect(() => writeFileSync(join(disk, 'ballast'), Buffer.alloc(96 * 2 ** 20))).toThrow(/ENOSPC/);

  const many = Array.from({ length: 2000 }, (_, n) => ({
    assignable: `user:${n}`,
    role: 'viewer',
    on: 'global',
  }));
  await expect(server.call('assignRoles', many)).rejects.toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('its disk is full'),
  });
  rmSync(join(disk, 'ballast'));
  await stream.through(server, () => server.end());
  server = await startServer(folder);
  await stream.verify(server);
});
