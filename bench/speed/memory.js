import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { line, range, seeded } from './measure.js';
import { startRostra } from './servers.js';
import * as world from './world.js';

const TENANTS = 10_000;
const BATCH = 1000;

function megabytes(pid, field) {
  return (
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
  );
}

/** A server with its default settings is asked about each of 1,000,000 stored subjects. It reads Linux's /proc. */
export default async function memory({ database }) {
  const store = await world.openStore(database);
  await world.fillTenants(store, TENANTS);
  await store.rostra.assignRole({ assignable: 'service:bench', role: 'asker', on: 'global' });
  const { key } = await store.rostra.createApiKey({ assignable: 'service:bench' });
  const server = await startRostra(database, store.schema);
  const random = seeded(5);
  const quarters = [];
  for (let from = 0; from < TENANTS * world.USERS_PER_TENANT; from += BATCH) {
    const questions = range(BATCH, (n) => world.question(random, TENANTS, from + n));
    const response = await fetch(`${server.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${key}` },
      body: JSON.stringify({
        query: 'query ($inputs: [CheckInput!]!) { checkMany(inputs: $inputs) { allowed } }',
        variables: { inputs: questions.map(world.checkInput) },
      }),
    });
    assert.deepEqual(
      (await response.json()).data.checkMany,
      questions.map(({ allowed }) => ({ allowed })),
    );
    const quarter = Math.floor(from / 250_000);
    quarters[quarter] = Math.max(quarters[quarter] ?? 0, Math.round(megabytes(server.pid, 'VmRSS')));
  }
  const peak = megabytes(server.pid, 'VmHWM');
  await server.stop();
  await store.close();
  const limit = { atMost: 500, show: (value) => `${Math.round(value)} MB` };
  return [
    line(
      "The server's peak memory over 1,000,000 subjects",
      peak,
      limit,
      `the most in each quarter: ${quarters.join(', ')} MB`,
    ),
  ];
}
