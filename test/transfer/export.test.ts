import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openTwin } from '../support/rostra.js';
import { ADMIN_KEY, serve } from '../support/server.js';
import { HEADER, POLICY, addAcme, cli, openStore, rosterOf, scratch } from './support.js';

const NAMES = ['=1+1', '+a', '-a', '@a', "'a", "'=a", 'a;=b', 'a, "b"'];

async function withRoles() {
  const store = await openStore();
  await addAcme(store.rostra);
  await store.rostra.createRoles(NAMES.map((name) => ({ owner: 'tenant:acme', name })));
  return store;
}

async function throughServer(rostra: Parameters<typeof serve>[0]) {
  const { endpoint } = await serve(rostra);
  return (...args: string[]) => cli(...args, '--url', endpoint, '--key', ADMIN_KEY);
}

test('an export has no formula, imports again unchanged, and gives another store the same roster', async () => {
  const { rostra, command, dump } = await withRoles();
  await rostra.assignRoles([
    ...NAMES.map((role) => ({ assignable: 'user:ada', role, on: 'doc:a' })),
    { assignable: 'user:zoë, "z"', role: 'viewer', on: 'global', expiresAt: '2090-01-31T12:00:00.123Z' },
    { assignable: 'user:gone', role: 'viewer', on: 'global', expiresAt: '2001-01-31T12:00:00Z' },
  ]);
  const file = scratch('roster.csv');
  expect((await command('export', file)).stdout).toBe(`Wrote 9 rows to ${file}.\n`);
  const text = readFileSync(file, 'utf8');
  expect(text).not.toMatch(/(^|[,;])"?[=+\-@]/m);
  expect(text).toContain('"user:zoë, ""z""",viewer,global,2090-01-31T12:00:00.123Z\n');

  const before = await dump();
  expect((await command('import', file)).stdout).toBe('Imported 9 rows: 0 added, 9 unchanged.\n');
  expect(await dump()).toEqual(before);

  const other = await withRoles();
  await other.command('import', file);
  expect(`\uFEFF${(await other.command('export')).stdout}`).toBe(text);
  expect((await command('export', '--within', 'tenant:globex')).stdout).toBe(HEADER);
});

test("a hidden role's holder does not gain the outer role by an export and an import", async () => {
  const { rostra, command, dump } = await withRoles();
  const earlier = await openTwin(rostra, { policy: { ...POLICY, roles: { lost: {} } } });
  await earlier.createRoles(['editor', 'lead'].map((name) => ({ owner: 'doc:a', name })));
  await earlier.assignRoles(
    ['editor', 'lead', 'lost'].map((role) => ({ assignable: 'user:ada', role, on: 'doc:a' })),
  );
  await rostra.createRole({ owner: 'tenant:acme', name: 'lead', allow: ['*'] });

  const { stdout } = await command('export');
  expect(stdout).toBe(`${HEADER}user:ada,"#editor of doc:a",doc:a,\nuser:ada,"#lead of doc:a",doc:a,\n`);
  const remote = await throughServer(rostra);
  expect((await remote('export')).stdout.split('\n').sort()).toEqual(stdout.split('\n').sort());

  const before = await dump();
  for (const run of [command, remote]) {
    expect((await run('import', scratch('a.csv', stdout))).stdout).toContain('0 added, 2 unchanged');
    expect((await run('import', scratch('a.csv', stdout.replaceAll('ada', 'bob')))).code).toBe(1);
  }
  expect(await dump()).toEqual(before);
});

test('a failed export keeps the earlier file, and a mistyped folder is not made', async () => {
  const { command } = await openStore();
  const file = scratch('roster.csv', 'earlier');
  expect((await command('export', file, '--within', 'tenant:none')).stderr).toContain(
    'tenant:none is not stored',
  );
  const folder = scratch('missing');
  expect((await cli('export', file, '--database', folder)).stderr).toContain('There is no database in');
  expect([readFileSync(file, 'utf8'), existsSync(folder)]).toEqual(['earlier', false]);
});

test('through a server, an import is all or nothing and safe to repeat, or is refused', async () => {
  const { rostra, dump } = await withRoles();
  const remote = await throughServer(rostra);
  const load = (rows: string, ...flags: string[]) =>
    remote('import', scratch('a.csv', HEADER + rows), ...flags);
  const good = 'user:ada,EDITOR,project:01,2090-01-31\nuser:bob,viewer,global\n';

  expect((await load(`${good}user:ada,veiwer,doc:a\nuser:ada,viewer,doc:b`)).stderr).toMatch(
    /:4: role .*\n.*:5: on /,
  );
  expect((await load(`${good}user:gus,viewer,doc:a`)).stderr).toMatch(/:4: row .*not a member/);
  expect((await load(`${good}user:ada,viewer,project:1`)).stderr).toMatch(/:4: role .*whether it keeps both/);
  expect((await load(good.repeat(5001))).stderr).toContain('at most 10,000 rows');
  for (const flag of ['--dry-run', '--add-members'])
    expect(await load(good, flag)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('needs --database'),
    });
  expect(await rosterOf(rostra)).toEqual([]);

  expect((await load(good)).stdout).toBe('Imported 2 rows: 2 added, 0 unchanged.\n');
  const after = await dump();
  expect((await load(good)).stdout).toBe('Imported 2 rows: 0 added, 2 unchanged.\n');
  expect(await dump()).toEqual(after);
});
