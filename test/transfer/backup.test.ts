import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { writeOutput } from '../../src/cli/files.js';
import { CALLER } from '../../src/library/methods.js';
import { backUp } from '../../src/store/backup/back-up.js';
import { VERSION, listBackupTables } from '../../src/store/backup/format.js';
import { cleanUp, sql } from '../support/database.js';
import { openTwin } from '../support/rostra.js';
import { serverUrl } from '../support/server-url.js';
import { POLICY, addAcme, cli, openStore, rosterOf, scratch } from './support.js';

const RENAMING = { ...POLICY, roles: { ...POLICY.roles, reader: { renamedFrom: ['guest'] } } };

/** A store with a row in every table. */
async function fullStore() {
  const store = await openStore(RENAMING);
  const { rostra } = store;
  await addAcme(rostra);
  await rostra.updateAssignable({
    ref: 'user:ada',
    attributes: { note: 'é\n"\\\u2028😀', n: 1e21, none: null },
  });
  await rostra.createPermission({ owner: 'tenant:acme', name: 'reports', crud: true });
  const allow = [{ permission: 'reports', when: 'subject.n > 1' }];
  await rostra.createRole({
    owner: 'tenant:acme',
    name: 'lead',
    types: ['doc'],
    includes: ['viewer'],
    allow,
  });
  await rostra.assignRole({
    assignable: 'user:ada',
    role: 'lead',
    on: 'doc:a',
    expiresAt: '2090-01-31T12:00:00.123Z',
  });
  await rostra.grantPermission({ assignable: 'user:bob', permission: 'posts', on: 'doc:a', effect: 'DENY' });
  await rostra.createApiKey({ assignable: 'service:billing' });
  // Its row now lies after its children's.
  await rostra.updateTenant({ ref: 'tenant:acme', name: 'Acme' });
  return store;
}

async function backupOf({ command }: Awaited<ReturnType<typeof openStore>>, name = 'backup') {
  const file = scratch(name);
  expect(await command('backup', file)).toMatchObject({ code: 0, stderr: '' });
  return file;
}

test('a backup has every table and column, and its format has a version for that layout', async () => {
  const { rostra, schema } = await openStore();
  const stored = await sql(
    `select table_name || '.' || column_name as name from information_schema.columns
    where table_schema = ? and is_generated = 'NEVER' and table_name not in ('change', 'feed', 'migration')`,
    [schema],
  );
  const saved = listBackupTables(rostra[CALLER].runtime.store.database).flatMap(({ name, columns }) =>
    [...columns.keys()].map((column) => `${name}.${column}`),
  );
  expect([...saved, 'activity.xid'].sort()).toEqual(stored.map(({ name }) => name).sort());
  // When the layout changes, raise VERSION, and teach restore to read the earlier one.
  expect([VERSION, createHash('sha256').update(saved.join()).digest('hex').slice(0, 12)]).toEqual([
    1,
    '2487cfd5ea54',
  ]);
});

test.each(['backup', 'backup.gz'])(
  'a restore of %s gives every row back, and the log goes on from its last id',
  async (name) => {
    const source = await fullStore();
    const { id } = await source.rostra.logActivity({ on: 'global', action: 'pruned' });
    await sql(`delete from ${source.schema}.activity where id = ?`, [id]);
    const data = await source.dump();
    expect(Object.keys(data).filter((table) => data[table]?.length === 0)).toEqual([]);
    const file = await backupOf(source, name);
    expect(statSync(file).mode & 0o777).toBe(0o600);

    const target = await openStore(RENAMING);
    expect((await target.command('restore', file)).stdout).toMatch(
      /^Restored \d+ rows, with 1 roster entry, as of /,
    );
    expect(await target.dump()).toEqual(data);
    expect(Number((await target.rostra.logActivity({ on: 'global', action: 'next' })).id)).toBe(
      Number(id) + 1,
    );
  },
);

test('only --force replaces data, which clears every cache and sends no old event to a subscriber', async () => {
  const store = await fullStore();
  const { rostra, command, dump } = store;
  const [file, data] = [await backupOf(store), await dump()];
  await rostra.assignRole({ assignable: 'user:gus', role: 'editor', on: 'global' });
  const twin = await openTwin(rostra);
  const request = { subject: 'user:gus', permission: 'posts:update', on: 'doc:a' };
  expect((await twin.check(request)).allowed).toBe(true);
  const changes = await twin.changes();
  cleanUp(() => changes.return?.());

  expect(await command('restore', file)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Use --force'),
  });
  expect((await twin.check(request)).allowed).toBe(true);
  expect((await command('restore', file, '--force')).code).toBe(0);
  expect(await dump()).toEqual(data);
  expect((await twin.check(request)).allowed).toBe(false);
  await rostra.logActivity({ on: 'global', action: 'afterwards' });
  expect((await changes.next()).value.node.action).toBe('afterwards');
});

test('a backup that is cut, changed or newer is refused, and leaves the old state', async () => {
  const store = await fullStore();
  const text = readFileSync(await backupOf(store), 'utf8');
  await store.rostra.createTenant({ ref: 'tenant:later' });
  const before = await store.dump();
  const cases: [string | Buffer, string][] = [
    [text.slice(0, text.lastIndexOf('["end"')), 'cut short'],
    [text.slice(0, text.length / 2), 'cut short'],
    [gzipSync(text).subarray(0, -200), 'cut short'],
    [text.replace('"DENY"', '"ALLOW"'), 'checksum does not match'],
    [text.replace('"DENY"', '"DENY'), 'checksum does not match'],
    [text + text, 'something follows its end'],
    [text.replace('"version":1', '"version":2'), 'has format 2, and this version of Rostra reads format 1'],
    ['assignable,role,on\n', 'not a file that "rostra backup" wrote'],
    ['', 'not a file that "rostra backup" wrote'],
  ];
  for (const [content, cause] of cases) {
    const result = await store.command('restore', scratch('backup', content), '--force');
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  }
  expect(await store.dump()).toEqual(before);
  expect(
    (await store.command('restore', scratch('crlf', text.replaceAll('\n', '\r\n')), '--force')).code,
  ).toBe(0);
});

test("a backup from before a rename is restored under the policy's new name", async () => {
  const source = await openStore({ roles: { guest: {} } });
  await source.rostra.assignRole({ assignable: 'user:ada', role: 'guest', on: 'global' });
  const target = await openStore(RENAMING);
  await target.command('restore', await backupOf(source));
  expect(await rosterOf(target.rostra)).toEqual(['user:ada reader global']);
});

test.runIf(serverUrl)('a backup shows nothing of a write that is made while it runs', async () => {
  const { rostra } = await fullStore();
  let text = '';
  await backUp(rostra[CALLER].runtime.store.database, async (piece) => {
    if (text === '') await rostra.assignRole({ assignable: 'user:late', role: 'viewer', on: 'global' });
    text += piece;
  });
  expect(text).toContain('user:ada');
  expect(text).not.toContain('user:late');
});

test('a write that fails midway keeps the earlier file, and leaves no other', async () => {
  const file = scratch('backup', 'earlier');
  const failing = writeOutput(file, async (write) => {
    await write('half');
    throw new Error('The connection was lost.');
  });
  await expect(failing).rejects.toThrow('The connection was lost.');
  expect([readFileSync(file, 'utf8'), readdirSync(dirname(file))]).toEqual(['earlier', ['backup']]);
});

test.each(['backup', 'restore'])('%s refuses a server, also one that only a variable names', async (name) => {
  const refusal = { code: 2, stderr: expect.stringContaining(`${name} needs --database`) };
  expect(await cli(name, scratch('backup'), '--url', 'http://127.0.0.1:1')).toMatchObject(refusal);
  vi.stubEnv('ROSTRA_URL', 'http://127.0.0.1:1');
  cleanUp(() => vi.unstubAllEnvs());
  expect(await cli(name, scratch('backup'))).toMatchObject(refusal);
});
