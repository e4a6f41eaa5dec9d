// Loads four real organisations as four tenants through the GraphQL API, restarts the server, and checks
// that every user's permissions are exactly the published ones.
//
//   npx tsx bench/role-mining.ts FOLDER [postgres://...]
//
// FOLDER holds the HP Labs role-mining sets as JSON lists of { role, permissions, users }.
// With no URL it starts a PostgreSQL of its own. With one, it works in a new schema, which it drops.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { MikroORM } from '@mikro-orm/postgresql';
import { startPostgres } from '../scripts/postgres.js';
import { transpile } from '../scripts/transpile.js';

const PUBLISHED_PAIRS = { hc: 1486, fire1: 31_951, americas_small: 105_205, americas_large: 185_294 };
const BATCH_BYTES = 500_000;
const BATCH_ITEMS = 5000;
const USERS_PER_QUERY = 200;

interface MinedRole {
  role: number;
  permissions: number[];
  users: number[];
}

const [folder, givenUrl] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: npx tsx bench/role-mining.ts FOLDER [postgres://...]');
  process.exit(2);
}
const sets = Object.entries(PUBLISHED_PAIRS).map(([name, published]) => {
  const roles: MinedRole[] = JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
  return { name, published, roles, tenant: `tenant:${name}` };
});
const usersOf = (roles: MinedRole[]) => [...new Set(roles.flatMap(({ users }) => users))];

const key = randomBytes(32).toString('hex');
const schema = `role_mining_${randomBytes(4).toString('hex')}`;
const scratch = mkdtempSync(join(tmpdir(), 'rostra-role-mining-'));
const built = transpile();
process.on('exit', () => [built.remove(), rmSync(scratch, { recursive: true })]);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
writeFileSync(join(scratch, 'rostra.yaml'), 'tenancy: strict\n');
// The server tells its own peak as it exits.
writeFileSync(
  join(scratch, 'peak.cjs'),
  `process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`,
);
const database = givenUrl ?? (await startPostgres()).url;

type Ask = (query: string, variables?: object) => Promise<any>;

/** Runs `work` against a new server process, and gives that process's peak memory in megabytes. */
async function withServer(work: (ask: Ask) => Promise<void>): Promise<number> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ROSTRA_'));
  const child = spawn(
    process.execPath,
    ['-r', './peak.cjs', built.main, 'serve', '--port=0', '--schema', schema],
    {
      cwd: scratch,
      env: { ...Object.fromEntries(inherited), ROSTRA_DATABASE: database, ROSTRA_ADMIN_KEY: key },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  process.on('exit', () => child.kill());
  const exited = once(child, 'exit');
  try {
    const url = await new Promise<string>((resolve, reject) => {
      createInterface(child.stdout).on('line', (line) => {
        const entry = JSON.parse(line);
        if (entry.msg === 'listening') resolve(entry.url);
        if (entry.level === 'error') console.error(line);
      });
      void exited.then(() => reject(new Error('The server did not start.')));
    });
    await work(async (query, variables) => {
      const response = await fetch(`${url}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', authorization: `Bearer ${key}` },
        body: JSON.stringify({ query, variables }),
      });
      const { data, errors } = (await response.json()) as any;
      if (errors) throw new Error(errors[0].message);
      return data;
    });
  } finally {
    child.kill();
    await exited;
  }
  return Number(readFileSync(join(scratch, 'peak'), 'utf8')) / 1024;
}

/** Sends the inputs in as few calls as the default limits allow. */
async function inBulk(ask: Ask, mutation: string, selection: string, inputs: object[]): Promise<void> {
  const type = `${mutation[0].toUpperCase()}${mutation.slice(1, -1)}Input`;
  for (let start = 0, end = 0; start < inputs.length; start = end) {
    for (let bytes = 0; end < inputs.length && end - start < BATCH_ITEMS && bytes < BATCH_BYTES; end++)
      bytes += JSON.stringify(inputs[end]).length;
    await ask(`mutation ($inputs: [${type}!]!) { ${mutation}(inputs: $inputs) ${selection} }`, {
      inputs: inputs.slice(start, end),
    });
  }
}

async function load(ask: Ask): Promise<void> {
  for (const { tenant, roles } of sets) {
    await ask('mutation ($ref: Ref!) { createTenant(input: { ref: $ref }) { ref } }', { ref: tenant });
    const names = [...new Set(roles.flatMap(({ permissions }) => permissions))];
    const permissions = names.map((id) => ({ name: `p${id}`, owner: tenant }));
    await inBulk(ask, 'createPermissions', '', permissions);
    const specs = roles.map(({ role, permissions }) => ({
      name: `r${role}`,
      owner: tenant,
      allow: permissions.map((id) => ({ permission: `p${id}` })),
    }));
    await inBulk(ask, 'createRoles', '{ name }', specs);
    const members = usersOf(roles).map((id) => ({ tenant, assignable: `user:${id}` }));
    await inBulk(ask, 'addMembers', '{ ref }', members);
    const entries = roles.flatMap(({ role, users }) =>
      users.map((id) => ({ assignable: `user:${id}`, role: `r${role}`, on: tenant })),
    );
    await inBulk(ask, 'assignRoles', '{ on }', entries);
  }
}

/** The sets' ids overlap, so every user of any set is asked about in every tenant. */
async function verify(ask: Ask): Promise<void> {
  const everyone = usersOf(sets.flatMap(({ roles }) => roles));
  for (const { name, tenant, roles, published } of sets) {
    const expected = new Map(everyone.map((id) => [id, new Set<string>()]));
    for (const { users, permissions } of roles) {
      for (const user of users) for (const id of permissions) expected.get(user)!.add(`p${id}`);
    }
    let pairs = 0;
    let wrongUsers = 0;
    for (let start = 0; start < everyone.length; start += USERS_PER_QUERY) {
      const users = everyone.slice(start, start + USERS_PER_QUERY);
      const fields = users.map((id) => `u${id}: permissionsOf(input: { subject: "user:${id}", on: $on })`);
      const data = await ask(`query ($on: Ref!) { ${fields.join(' ')} }`, { on: tenant });
      for (const id of users) {
        const found: string[] = data[`u${id}`];
        pairs += found.length;
        if (found.sort().join() !== [...expected.get(id)!].sort().join()) wrongUsers++;
      }
    }
    console.log(`${name}: ${pairs} pairs (published: ${published}), ${wrongUsers} users differ`);
    if (pairs !== published || wrongUsers > 0) process.exitCode = 1;
  }
}

try {
  const started = performance.now();
  const loadPeak = await withServer(load);
  const loaded = performance.now();
  const verifyPeak = await withServer(verify);
  const seconds = (from: number, to = performance.now()) => `${((to - from) / 1000).toFixed(1)} s`;
  console.log(`start and load: ${seconds(started, loaded)}, server's peak memory ${loadPeak.toFixed(0)} MB`);
  console.log(`restart and check: ${seconds(loaded)}, server's peak memory ${verifyPeak.toFixed(0)} MB`);
  console.log(`${process.exitCode ? 'WRONG' : 'Exact'}, in ${seconds(started)}.`);
} finally {
  if (givenUrl) {
    const orm = await MikroORM.init({
      dbName: 'postgres',
      driverOptions: { connection: { connectionString: givenUrl } },
      discovery: { warnWhenNoEntities: false },
    });
    await orm.em.getConnection().execute(`drop schema if exists ${schema} cascade`);
    await orm.close();
  }
}
