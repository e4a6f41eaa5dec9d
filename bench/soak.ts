// Three servers on a PostgreSQL of their own, under mixed load and a fault every twenty seconds.
// npm run soak -- [--minutes 10] [--rate 40] [--seed 1]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { transpile } from '../scripts/transpile.js';
import { newCluster, sql } from '../test/faults/support/postgres.js';
import { until } from '../test/faults/support/process.js';
import { startProxy } from '../test/faults/support/proxy.js';
import { Server } from '../test/faults/support/server.js';
import { Workload } from '../test/faults/support/workload.js';

const number = (usual: number) => ({ type: 'string', default: String(usual) }) as const;
const { values } = parseArgs({ options: { minutes: number(10), rate: number(40), seed: number(1) } });
const [minutes, rate, seed] = [values.minutes, values.rate, values.seed].map(Number);
if (!(minutes > 0 && minutes <= 240 && rate > 0 && Number.isInteger(seed)))
  throw new Error('--minutes must be above 0 and at most 240, --rate above 0, and --seed a whole number.');

const MAX_AT_ONCE = 64;
const FAULT_EVERY_MS = 20_000;
/** A cache this small fills early, so that its bound is what keeps memory level. */
const FLAGS = '--cache-megabytes 4 --retain-feed-minutes 0 --retain-expired-days 0 --prune-seconds 15';

process.on('SIGINT', () => process.exit(130));
const built = transpile();
process.on('exit', built.remove);
const cluster = await newCluster({ settings: { fsync: 'on' } });
const proxy = await startProxy(cluster.url);
const start = () => new Server(built.main, proxy.url, FLAGS.split(' ')).listening();
const servers = await Promise.all([start(), start(), start()]);
const workload = new Workload(seed);
await workload.setUp(servers[0], 4);

/** The first two servers are never killed, so that a leak has the whole run to show. */
const faults: Record<string, () => Promise<unknown>> = {
  'server killed': async () => (await servers[2].end(), (servers[2] = await start())),
  'database restarted': async () => (await cluster.stop('fast'), cluster.start()),
  'server paused': async () => (
    servers[1].signal('SIGSTOP'),
    await sleep(3000),
    servers[1].signal('SIGCONT')
  ),
  'database crashed': async () => (await cluster.stop('immediate'), cluster.start()),
  'network stalled': async () => (proxy.stall(), await sleep(7000), proxy.resume()),
  'connections cut': async () => proxy.cut(),
};

const began = performance.now();
const left = () => began + minutes * 60_000 - performance.now();
const lasting: string[] = [];
let serial = 0;

/** Rows that nothing overwrites, so that each lost one can be counted; rows that expire; and subjects never seen before. */
async function grow(server: Server) {
  const assignable = `user:new-${serial++}`;
  const roll = workload.random();
  const give = (expiresAt?: Date) =>
    server.call('assignRole', { assignable, role: 'viewer', on: 'global', expiresAt });
  if (roll < 0.4) await give().then(() => lasting.push(assignable));
  else if (roll < 0.6) await give(new Date(Date.now() + 20_000));
  else {
    const inputs = Array.from({ length: 20 }, (_, n) => ({
      subject: `${assignable}-${n}`,
      permission: 'read',
      on: `project:${serial}-${n}`,
    }));
    const answers = await server.call('checkMany', inputs, { select: 'allowed' });
    if (answers.some(({ allowed }: any) => allowed)) workload.broken.push(`a stranger was let in`);
  }
}

async function load() {
  const running = new Set<Promise<unknown>>();
  let calls = 0;
  for (let due = 0; left() > 0; due++) {
    await sleep(Math.max(0, began + (due * 1000) / rate - performance.now()));
    if (running.size >= MAX_AT_ONCE) continue;
    const server = workload.pick(servers);
    const call =
      workload.random() < 0.2 ? grow(server).catch((error) => workload.count(error)) : workload.step(server);
    running.add(call);
    calls++;
    void call.finally(() => running.delete(call));
  }
  await Promise.all(running);
  return calls;
}

async function disturb() {
  const made: Record<string, number> = {};
  const kinds = Object.entries(faults);
  for (let n = 0; left() > FAULT_EVERY_MS; n++) {
    await sleep(Math.max(0, began + (n + 0.5) * FAULT_EVERY_MS - performance.now()));
    const [name, fault] = kinds[n % kinds.length];
    await fault();
    made[name] = (made[name] ?? 0) + 1;
  }
  return made;
}

/** For each tenth of the run, the lowest heap and the highest resident size of the servers that live through it. */
async function watchMemory() {
  const tenths = Array.from({ length: 10 }, () =>
    servers.slice(0, 2).map(() => ({ heap: Infinity, resident: 0 })),
  );
  for (; left() > 0; await sleep(minutes * 300)) {
    const tenth = tenths[Math.min(9, Math.floor(10 - left() / (minutes * 6000)))];
    for (const [index, seen] of tenth.entries()) {
      const { text } = await servers[index].get('/metrics').catch(() => ({ text: '' }));
      const megabytes = (name: string) =>
        Math.round(Number(new RegExp(`^${name} (.+)`, 'm').exec(text)?.[1]) / 2 ** 20);
      if (text === '') continue;
      seen.heap = Math.min(seen.heap, megabytes('nodejs_heap_size_used_bytes'));
      seen.resident = Math.max(seen.resident, megabytes('process_resident_memory_bytes'));
    }
  }
  return tenths;
}

const [calls, made, memory] = await Promise.all([load(), disturb(), watchMemory()]);
for (const server of servers) await until('every server is back', () => server.isReady());
const stale = await workload.finish(servers);
const rows = await sql(
  cluster.url,
  `select assignable from rostra.roster_entry where scope = 'global' and expires_at is null`,
);
const stored = new Set(rows.map(({ assignable }) => assignable));
const lost = lasting.filter((assignable) => !stored.has(assignable));
const [backlog] = await sql(
  cluster.url,
  `select (select count(*)::int from rostra.change) as feed,
    (select count(*)::int from rostra.roster_entry where expires_at < now()) as expired`,
);
const floor = (from: number, index: number) =>
  Math.min(...memory.slice(from, from + 3).map((tenth) => tenth[index].heap));
const growth = Math.max(...[0, 1].map((index) => floor(7, index) / floor(3, index)));
const unexpected = Object.keys(workload.failures).filter(
  (code) => !['UNAVAILABLE', 'NO_ANSWER'].includes(code),
);

console.table(
  memory.map(([first, second], tenth) => ({
    minute: ((tenth + 1) * minutes) / 10,
    'heap MB': `${first.heap}, ${second.heap}`,
    'resident MB': `${first.resident}, ${second.resident}`,
  })),
);
console.log({
  calls,
  faults: made,
  failedCalls: workload.failures,
  acknowledgedWrites: lasting.length + workload.writes.filter(({ acknowledged }) => acknowledged).length,
  lostWrites: lost.length,
  checkedReads: workload.reads.length,
  staleReads: stale.length,
  brokenInvariants: workload.broken,
  unpruned: backlog,
  heapAtEndOverMiddle: Number(growth.toFixed(2)),
});
const problems = [
  ...lost,
  ...stale,
  ...workload.broken,
  ...unexpected,
  ...(growth > 1.15 ? ['the heap grew'] : []),
];
if (problems.length > 0) console.error(problems.slice(0, 20));
await Promise.all(servers.map((server) => server.end('SIGTERM')));
proxy.close();
process.exitCode = problems.length > 0 ? 1 : 0;
