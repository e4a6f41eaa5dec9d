// Runs the speed suites on a PostgreSQL of its own, and prints the table of docs/performance.md.
//
//   npm run bench [-- SUITE...]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus, totalmem } from 'node:os';
import { startPostgres } from '../../scripts/postgres.js';

const SUITES = ['lists', 'batches', 'http', 'scale', 'busy', 'writes', 'memory', 'shapes'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". They are: ${SUITES.join(', ')}.`);
  process.exit(2);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const postgres = await startPostgres({ settings: { shared_buffers: '1GB', max_wal_size: '4GB' } });
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log('| Work | Result | Target | Details |\n| --- | --- | --- | --- |');
for (const name of chosen) {
  const suite = fork(new URL('suite.js', import.meta.url), [name, postgres.url], {
    execArgv: ['--expose-gc'],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  process.on('exit', () => suite.kill());
  suite.on('message', (lines) => {
    for (const { work, result, target, met, details } of lines) {
      console.log(`| ${work} | ${result} | ${target}${met ? '' : ': **missed**'} | ${details} |`);
    }
  });
  const [code] = await once(suite, 'exit');
  if (code !== 0) process.exitCode = 1;
}
