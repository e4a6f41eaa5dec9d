import { describe, expect, test } from 'vitest';
import { startCluster, startServers } from './support/harness.js';
import { staleReads } from './support/history.js';
import { sql } from './support/postgres.js';
import { Workload } from './support/workload.js';

describe('the checker', () => {
  const write = (value: boolean, start: number, end: number, acknowledged = true) => ({
    key: 'k',
    value,
    start,
    end,
    acknowledged,
  });
  const read = (value: boolean, start: number, end: number) => ({ key: 'k', value, start, end });

  test.each([
    ['an old value after a newer write', [write(true, 0, 1), write(false, 2, 3)], read(true, 4, 5), 1],
    ['a value from the future', [write(false, 0, 1), write(true, 4, 5)], read(true, 2, 3), 1],
    ['an old value during a write', [write(true, 0, 1), write(false, 2, 5)], read(true, 3, 4), 0],
    ['either of two writes that overlapped', [write(true, 0, 2), write(false, 1, 3)], read(true, 4, 5), 0],
    [
      'an old value after a write that failed',
      [write(true, 0, 1), write(false, 2, 3, false)],
      read(true, 4, 5),
      0,
    ],
  ])('classifies %s', (_, writes, seen, stale) => expect(staleReads(writes, [seen])).toHaveLength(stale));
});

const { url } = await startCluster();
const servers = await startServers(3, url);
const workload = new Workload(8);
await workload.setUp(servers[0], 2);

test('random reads and writes over three servers show no stale read, broken invariant or error', async () => {
  await workload.run(servers, 1500);
  expect(await workload.finish(servers)).toEqual([]);
  expect(workload.broken).toEqual([]);
  expect(workload.failures).toEqual({});
  expect(workload.reads.filter(({ value }) => value === true).length).toBeGreaterThan(150);
  expect(workload.reads.filter(({ value }) => value === false).length).toBeGreaterThan(150);
});

test('the same run finds stale reads once the change feed is switched off', async () => {
  await sql(url, 'create rule off as on insert to rostra.change do instead nothing');
  await workload.run(servers, 300);
  expect(await workload.finish(servers)).not.toEqual([]);
});
