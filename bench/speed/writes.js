import assert from 'node:assert/strict';
import { interleave, line, median, ms, range } from './measure.js';
import * as world from './world.js';

const TENANTS = 1000;

/**
 * Each write is of new entries, and is committed to disk. The bare insert goes into a table with the roster's columns
 * and indexes, and none of its foreign keys, triggers or log.
 */
export default async function writes({ database }) {
  const store = await world.openStore(database);
  const { rostra, sql } = store;
  await world.fillTenants(store, TENANTS);
  const columns = 'scope, assignable, role, created_at, updated_at';
  await sql(`create table bare (like roster_entry including all);
    insert into bare (${columns}) select ${columns} from roster_entry`);
  const lines = [];
  for (const [work, size, atMost, firstTenant, plan] of [
    ['`assignRole`, against a bare insert', 1, 10, 0, { rounds: 100, warmUp: 40 }],
    ['`assignRoles` of 1,000, against a bare bulk insert', 1000, 5, 10, { rounds: 50, runs: 2, warmUp: 10 }],
  ]) {
    const contender = (write) => {
      let next = 0;
      const entry = () => {
        const n = next++;
        const tenant = firstTenant + Math.floor(n / 2000);
        return {
          assignable: `user:${tenant * 100 + (n % 100)}`,
          role: 'asker',
          on: `project:${tenant * 20 + (Math.floor(n / 100) % 20)}`,
        };
      };
      return { run: () => write(range(size, entry)), verify: (count) => assert.equal(count, size) };
    };
    const measured = await interleave(
      {
        rostra: contender(
          async (entries) =>
            (size === 1 ? [await rostra.assignRole(entries[0])] : await rostra.assignRoles(entries)).length,
        ),
        bare: contender(async (entries) => {
          const parts = ['on', 'assignable', 'role'].map((part) => entries.map((entry) => entry[part]));
          const values =
            size === 1
              ? 'values ($1, $2, $3, now(), now())'
              : 'select *, now(), now() from unnest($1::text[], $2::text[], $3::text[])';
          const insert = `insert into bare (${columns}) ${values}`;
          return (await sql(insert, size === 1 ? parts.flat() : parts)).rowCount;
        }),
      },
      plan,
    );
    const [own, bare] = [median(measured.rostra), median(measured.bare)];
    lines.push(line(work, own / bare, { atMost }, `${ms(own)} against ${ms(bare)}`));
  }
  const { rows } = await sql(
    'select (select count(*) from bare) = (select count(*) from roster_entry) as same',
  );
  assert.ok(rows[0].same);
  await store.close();
  return lines;
}
