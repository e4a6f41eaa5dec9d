/* global gc */
import assert from 'node:assert/strict';
import { line, median, ms, range, timed } from './measure.js';
import { openStore } from './world.js';

function* inBatches(size, make) {
  for (let from = 0; from < size; from += 5000)
    yield range(Math.min(5000, size - from), (n) => make(from + n));
}

const tenant = 'tenant:t';

/** Each builds its shape through the library, and gives the reads to time on it. */
const shapes = {
  async 'A user with 100,000 entries'(rostra, size) {
    await rostra.addMember({ tenant, assignable: 'user:0' });
    for (const batch of inBatches(size, (n) => ({ ref: `project:${n}`, parent: tenant })))
      await rostra.createRoleables(batch);
    for (const batch of inBatches(size, (n) => ({
      assignable: 'user:0',
      role: 'viewer',
      on: `project:${n}`,
    })))
      await rostra.assignRoles(batch);
    return async () =>
      (await rostra.roleablesFor({ subject: 'user:0', permission: 'view', type: 'project' })).totalCount ===
      size;
  },
  async 'A group with 100,000 members'(rostra, size) {
    await rostra.createRoleables(['team:0', 'project:0'].map((ref) => ({ ref, parent: tenant })));
    await rostra.assignRole({ assignable: 'team:0', role: 'viewer', on: 'project:0' });
    for (const batch of inBatches(size, (n) => ({ tenant, assignable: `user:${n}` })))
      await rostra.addMembers(batch);
    for (const batch of inBatches(size, (n) => ({ assignable: `user:${n}`, role: 'asker', on: 'team:0' })))
      await rostra.assignRoles(batch);
    return async () =>
      (await rostra.subjectsWith({ permission: 'view', on: 'project:0' })).totalCount === size;
  },
  async 'A tree 20 deep'(rostra, size) {
    const depth = size / 5000;
    await rostra.addMember({ tenant, assignable: 'user:0', role: 'viewer' });
    // 200 branches, with project:0 at the tip of the first.
    const ref = (n) => `project:${200 * depth - 1 - n}`;
    await rostra.createRoleables(
      range(200 * depth, (n) => ({ ref: ref(n), parent: n < 200 ? tenant : ref(n - 200) })),
    );
    return async () =>
      (await rostra.roleablesFor({ subject: 'user:0', permission: 'view', type: 'project' })).totalCount ===
      200 * depth;
  },
};

function heap() {
  gc();
  return process.memoryUsage().heapUsed;
}

async function measure(database, build, size) {
  const store = await openStore(database, { cacheMegabytes: 1024 });
  const { rostra } = store;
  await rostra.createTenant({ ref: tenant });
  const { ms: writing, result: list } = await timed(() => build(rostra, size));
  await store.sql('analyze roleable, member, roster_entry');
  rostra.clearCache();
  const empty = heap();
  const cold = async (read) => {
    const values = [];
    for (let run = 0; run < 3; run++) {
      rostra.clearCache();
      heap();
      const { ms, result } = await timed(read);
      assert.ok(result);
      values.push(ms);
    }
    return median(values);
  };
  const check = await cold(
    async () => (await rostra.check({ subject: 'user:0', permission: 'view', on: 'project:0' })).allowed,
  );
  const listing = await cold(list);
  const megabytes = Math.max(0, heap() - empty) / 2 ** 20;
  await store.close();
  return { writing, check, listing, megabytes };
}

/** Each awkward shape against the same at a tenth of the size, where 10× is linear. 12× allows for sorting and noise. */
export default async function awkwardShapes({ database }) {
  const lines = [];
  for (const [name, build] of Object.entries(shapes)) {
    await measure(database, build, 5000);
    const [small, large] = [await measure(database, build, 10_000), await measure(database, build, 100_000)];
    const parts = { writing: 'writing it', check: 'a cold check', listing: 'a cold list' };
    const growths = Object.keys(parts).map((part) => large[part] / small[part]);
    const details = Object.entries(parts).map(
      ([part, label], n) => `${label} ${ms(large[part])} (${growths[n].toFixed(1)}×)`,
    );
    const memory = `heap ${large.megabytes.toFixed(1)} MB against ${small.megabytes.toFixed(1)} MB`;
    lines.push(
      line(
        `${name}: the worst growth from a tenth of the size`,
        Math.max(...growths),
        { atMost: 12 },
        [...details, memory].join('; '),
      ),
    );
  }
  return lines;
}
