import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Rostra } from '../../dist/index.js';
import { policy } from './world.js';

const [database, schema] = process.argv.slice(2);
const rostra = await Rostra.open({ policy, database, schema });
let next = 0;

// Each message asks for so many seconds of writes, and is answered with their rate.
process.on('message', async (seconds) => {
  const started = performance.now();
  const writes = [];
  for (let n = 0; n < seconds * 100; n++, next++) {
    await sleep(Math.max(0, started + n * 10 - performance.now()));
    const tenant = 100 + (next % 100);
    const user = tenant * 100 + (Math.floor(next / 100) % 100);
    writes.push(
      rostra.assignRole({ assignable: `user:${user}`, role: 'asker', on: `project:${tenant * 20}` }),
    );
  }
  await Promise.all(writes);
  process.send(writes.length / ((performance.now() - started) / 1000));
});
process.on('disconnect', () => rostra.close());
process.send('ready');
