// Times `rostra import` against a bare bulk insert, on a PostgreSQL that it starts. Run: npx tsx bench/import.ts [ROWS]
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startPostgres } from '../scripts/postgres.js';
import { transpile } from '../scripts/transpile.js';
import { Rostra } from '../src/index.js';
import { CALLER } from '../src/library/methods.js';
import { LONG } from '../src/store/db/sql.js';

const ROWS = Number(process.argv[2] ?? 100_000);
const ROUNDS = 3;
const TARGETS = { overInsert: 10, tenTimes: 12, megabytes: 500 };
const ROLES = ['viewer', 'editor', 'admin'];
const policy = {
  types: { project: {} },
  permissions: { posts: { crud: true } },
  roles: Object.fromEntries(ROLES.map((name) => [name, { allow: ['posts'] }])),
};
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** A tenant has 10 projects and 200 members, with 5 roles each. One row in four expires. The order is scattered. */
function rowsOf(count: number) {
  return Array.from({ length: count }, (_, position) => {
    const index = (position * 7919) % count;
    const user = Math.floor(index / 5);
    const tenant = Math.floor(user / 200);
    return {
      tenant: `tenant:${tenant}`,
      assignable: `user:${user}@example.com`,
      role: ROLES[index % 3]!,
      on: `project:${tenant * 10 + (index % 10)}`,
      expiresAt: index % 4 === 0 ? new Date(Date.UTC(2090, 0, 1 + (index % 365))).toISOString() : null,
    };
  });
}

const postgres = await startPostgres();
const built = transpile();
const folder = mkdtempSync(join(tmpdir(), 'rostra-bench-'));
writeFileSync(join(folder, 'rostra.yaml'), JSON.stringify(policy));

/** The seconds of a bare insert and of the whole command, start-up included, and the command's peak memory. */
async function measure(count: number) {
  const rows = rowsOf(count);
  const lines = rows.map((row) => `${row.assignable},${row.role},${row.on},${row.expiresAt ?? ''}\n`);
  writeFileSync(join(folder, 'roster.csv'), `assignable,role,on,expiresAt\n${lines.join('')}`);
  const rostra = await Rostra.open({ policy, database: postgres.url, timeoutMs: 60_000 });
  const { database } = rostra[CALLER].runtime.store;
  try {
    const parents = new Map(rows.map(({ on, tenant }) => [on, tenant]));
    for (const ref of new Set(parents.values())) await rostra.createTenant({ ref });
    const projects = [...parents].map(([ref, parent]) => ({ ref, parent }));
    while (projects.length > 0) await rostra.createRoleables(projects.splice(0, 5000));
    const tenants = new Map(rows.map(({ assignable, tenant }) => [assignable, tenant]));
    const members = [...tenants].map(([assignable, tenant]) => ({ assignable, tenant }));
    while (members.length > 0) await rostra.addMembers(members.splice(0, 5000));

    // The roster's columns and indexes, with no foreign key, trigger, check of a rule or log.
    await database.query('create table rostra.bare (like rostra.roster_entry including all)');
    const columns = (['on', 'assignable', 'role', 'expiresAt'] as const).map((key) =>
      rows.map((row) => row[key]),
    );
    let started = performance.now();
    await database.query(
      `insert into rostra.bare (scope, assignable, role, expires_at, created_at, updated_at)
      select *, now(), now() from unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[])`,
      columns,
      LONG,
    );
    const insert = (performance.now() - started) / 1000;

    started = performance.now();
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      ['--import', REPORT_MEMORY, built.main, 'import', 'roster.csv', '--json', '--database', postgres.url],
      { cwd: folder },
    );
    const command = (performance.now() - started) / 1000;
    const [stored] = await database.query<{ n: number }>(
      'select count(*)::int as n from rostra.roster_entry',
    );
    if (stored?.n !== count) throw new Error(`${stored?.n} of ${count} rows were stored: ${stdout}`);
    const megabytes = (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6;
    console.log(
      `${count} rows: insert ${insert.toFixed(2)} s, import ${command.toFixed(2)} s, ${megabytes.toFixed(0)} MB`,
    );
    return { insert, command, megabytes };
  } finally {
    await database.query('drop schema rostra cascade', undefined, LONG);
    await rostra.close();
  }
}

function judge(what: string, value: number, target: number): void {
  const met = value <= target;
  console.log(`${what}: ${value.toFixed(1)} (target ${target}) ${met ? 'ok' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}

try {
  const rounds: Awaited<ReturnType<typeof measure>>[] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push(await measure(ROWS));
  const median = (key: 'insert' | 'command') =>
    rounds.map((round) => round[key]).sort((a, b) => a - b)[ROUNDS >> 1]!;
  const large = await measure(10 * ROWS);
  judge('import / bare insert', median('command') / median('insert'), TARGETS.overInsert);
  judge('ten times the rows / import', large.command / median('command'), TARGETS.tenTimes);
  judge('peak MB', Math.max(...[large, ...rounds].map(({ megabytes }) => megabytes)), TARGETS.megabytes);
} finally {
  built.remove();
  rmSync(folder, { recursive: true, force: true });
  await postgres.close();
}
