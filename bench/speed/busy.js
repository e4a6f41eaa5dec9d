import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { line, median, range, seeded } from './measure.js';
import * as world from './world.js';

const SECONDS = 2;

/** Sixteen readers, each check in a new session, on 100 tenants; another process writes to 100 others. */
export default async function busy({ database }) {
  const store = await world.openStore(database);
  await world.fillTenants(store, 200);
  const writer = fork(new URL('busy-writer.js', import.meta.url), [database, store.schema]);
  await once(writer, 'message');
  const random = seeded(3);
  const read = async () => {
    let count = 0;
    const end = performance.now() + SECONDS * 1000;
    const reader = async () => {
      for (; performance.now() < end; count++) {
        const asked = world.question(random, 100);
        const { subject, permission, on } = world.checkInput(asked);
        assert.equal(await store.rostra.session({ subject }).can(permission, on), asked.allowed);
      }
    };
    await Promise.all(range(16, reader));
    return count / SECONDS;
  };
  await store.rostra.warm({
    subjects: range(10_000, (n) => `user:${n}`),
    scopes: range(2000, (n) => `project:${n}`),
  });
  const [alone, beside, written] = [[], [], []];
  for (let round = -2; round < 5; round++) {
    const quiet = await read();
    writer.send(SECONDS);
    const [noisy, [rate]] = await Promise.all([read(), once(writer, 'message')]);
    if (round < 0) continue;
    alone.push(quiet);
    beside.push(noisy);
    written.push(rate);
  }
  writer.disconnect();
  await once(writer, 'exit');
  await store.close();
  assert.ok(median(written) > 95, `The writer made only ${median(written)} writes a second.`);
  const details = `${Math.round(median(beside))} against ${Math.round(median(alone))} checks a second`;
  return [
    line(
      'Reads while other tenants write 100 times a second',
      median(beside) / median(alone),
      { atLeast: 0.7 },
      details,
    ),
  ];
}
