import { existsSync } from 'node:fs';
import { pino } from 'pino';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { startServer } from '../../src/server/server.js';
import { lockFolder } from '../../src/store/db/folder-lock.js';
import { Pruner } from '../../src/store/prune.js';
import { cleanUp } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { folder, json, rostra, setEnv, useStore } from './support.js';

const POLICY = `
types: { project: {} }
permissions: [view, approve]
roles:
  viewer: { allow: [view, { permission: approve, when: resource.amount < 10 }] }
`;
const RENAMED = POLICY.replace('viewer: {', 'reader: { renamedFrom: viewer,');
const KEY = 'an-operator-key-of-more-than-32-characters';
const cli = (line: string, ...more: string[]) => rostra(...line.split(' '), ...more);

let at: ReturnType<typeof folder>;
let store: Awaited<ReturnType<typeof useStore>>;
beforeEach(async () => {
  at = folder();
  store = await useStore(at('rostra.yaml', POLICY));
});
const open = () => openRostra(POLICY, { database: store.database, schema: store.schema });

describe.each(['a database', 'a server'])('on %s', (target) => {
  beforeEach(async () => {
    if (target !== 'a server') return;
    const server = await startServer(
      await open(),
      { port: 0, adminKey: KEY },
      { log: pino({ enabled: false }) },
    );
    cleanUp(() => server.close());
    setEnv({ ROSTRA_URL: server.url, ROSTRA_KEY: KEY, ROSTRA_POLICY: at('absent.yaml') });
  });

  test('a new user gets from nothing to a yes, and back to a no', async () => {
    for (const line of [
      'tenant create tenant:acme',
      'roleable create project:1 --parent tenant:acme',
      'member add user:ada tenant:acme',
      'assign user:ada viewer project:1 --expires-at 2999-01-01T00:00:00Z',
      'doctor --strict',
    ]) {
      expect(await cli(line), line).toMatchObject({ code: 0, err: '' });
    }
    expect((await cli('roster --within tenant:acme')).out).toBe(
      'ASSIGNABLE  ROLE    ON         EXPIRES\nuser:ada    viewer  project:1  2999-01-01T00:00:00.000Z\n1 entry.\n',
    );
    expect(await cli('check user:ada view project:1')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/^Allowed \(ROLE_ALLOW\)\. .*viewer/),
    });
    expect((await cli('check user:ada approve project:1 --resource {"amount":5}')).code).toBe(0);
    expect((await cli('check user:ada approve project:1 --resource {"amount":50}')).code).toBe(1);
    expect(await cli('check ada view project:1')).toMatchObject({
      code: 2,
      out: '',
      err: expect.stringContaining('not a ref'),
    });
    expect(await cli('assign user:ada vewer project:1')).toMatchObject({
      code: 1,
      err: expect.stringContaining('Did you mean "viewer"?'),
    });

    const asked = '{ subject: user:ada, permission: view, on: project:1 }';
    expect(await json('call', 'check', asked)).toMatchObject({
      allowed: true,
      explanation: expect.any(String),
    });
    expect((await rostra('call', 'check', asked, '--as', 'user:bob')).code).toBe(1);
    expect(await cli('call close')).toMatchObject({ code: 2 });

    expect(await json('revoke', 'user:ada', 'viewer', 'project:1')).toEqual({ removed: 1 });
    expect(await json('check', 'user:ada', 'view', 'project:1')).toMatchObject({
      allowed: false,
      reason: 'NO_RULE',
    });
  });

  test("a key is shown once, listed without its secret, and revoked; users' text cannot act on the terminal", async () => {
    const { out: secret } = await cli('key create service:billing --name', 'a\u202eb');
    expect(secret).toMatch(/^rostra_[\w-]{43}\n$/);
    const { out } = await cli('key list');
    expect(out).toContain('a\\u202eb');
    expect(out).not.toContain(secret.trim());
    const [{ id, name }] = await json('key', 'list');
    expect(name).toBe('a\u202eb');
    await cli('key revoke', id);
    expect(await json('key', 'list')).toEqual([]);
  });

  test('seed adds a superuser and a tenant with its owner, and a second run changes nothing', async () => {
    expect(await cli('seed --owner nobody')).toMatchObject({ code: 1 });
    expect((await json('call', 'activity')).totalCount).toBe(0);
    expect((await json('seed')).added).toHaveLength(7);
    const { totalCount } = await json('call', 'activity');
    expect(await json('seed')).toEqual({ added: [] });
    expect(await json('call', 'activity')).toMatchObject({ totalCount });
    expect(await json('check', 'user:zeus', 'roles:delete', 'global')).toMatchObject({ reason: 'BYPASS' });
    expect((await cli('check user:owner users:create tenant:demo')).code).toBe(0);
    expect((await cli('check user:owner users:create global')).code).toBe(1);
    expect((await json('role', 'list', '--on', 'tenant:demo')).map(({ name }) => name)).toEqual([
      'zeus',
      'owner',
      'viewer',
    ]);
  });
});

test('an error cannot act on the terminal', async () => {
  const { err } = await cli('roster --policy', '\u001b[2J\r\u009b.yaml', '--database', at('none'));
  expect(err).toContain('\\u001b[2J\\u000d\\u009b.yaml does not exist');
});

test('roster reads every page', async () => {
  await (
    await open()
  ).assignRoles(
    Array.from({ length: 230 }, (_, n) => ({ assignable: `user:${n}`, role: 'viewer', on: 'global' })),
  );
  expect(await json('roster')).toHaveLength(230);
  expect(await json('roster', '--limit', '120')).toHaveLength(120);
});

test('doctor changes nothing, and migrate takes a database through its migrations and a rename', async () => {
  const kinds = async () => (await json('doctor')).map(({ kind }) => kind);
  expect([await kinds(), await kinds()]).toEqual([['PENDING_MIGRATION'], ['PENDING_MIGRATION']]);
  expect((await cli('migrate')).out).toContain('Ran the migration 001-tables.');
  await cli('assign user:ada viewer global');

  at('rostra.yaml', 'permissions: [view]');
  expect(await cli('doctor')).toMatchObject({
    code: 1,
    out: expect.stringMatching(/^fault: .*"viewer".*\n {2}user:ada on global\n1 fault, 0 warnings.\n$/),
  });

  at('rostra.yaml', RENAMED);
  expect(await kinds()).toEqual(['PENDING_RENAME']);
  expect((await cli('migrate')).out).toBe('Renamed the role "viewer" to "reader".\n');
  expect((await cli('migrate --finish-renames')).out).toBe('The database is up to date.\n');

  at('rostra.yaml', `${POLICY}  reader: {}\n`);
  expect([(await cli('doctor')).code, (await cli('roster')).code]).toEqual([1, 1]);
  expect((await cli('migrate --finish-renames')).out).toContain('Finished');
  expect(await json('roster')).toMatchObject([{ role: 'reader' }]);
  expect(await kinds()).toEqual([]);
});

test('a locked folder points to --url', async () => {
  cleanUp(lockFolder(at('data')));
  expect(await cli('roster --database', at('data'))).toMatchObject({
    code: 1,
    err: expect.stringMatching(/is locked[^]*--url/),
  });
});

test('a mistyped or unclear target is refused, and nothing is made', async () => {
  expect(await cli('doctor --database', at('typo'))).toMatchObject({
    code: 1,
    err: expect.stringContaining('There is no database'),
  });
  expect(await cli('roster --policy', at('typo.yaml'), '--database', at('typo'))).toMatchObject({
    code: 1,
    err: expect.stringContaining('rostra init'),
  });
  expect((await cli('roster --url http://127.0.0.1:1/graphql --database', at('typo'))).code).toBe(2);
  expect((await cli('roster --url http://127.0.0.1:1/graphql')).err).toContain('--key');
  expect(existsSync(at('typo'))).toBe(false);
});

test("commands find the database and the secret in the server's files", async () => {
  const library = await open();
  const entry = { assignable: 'user:ada', role: 'viewer', on: 'global' };
  await library.assignRole(entry);
  at('rostra.yaml', `${POLICY}roleKeys: hashed\n`);
  vi.stubEnv('ROSTRA_DATABASE', undefined);
  setEnv({
    ROSTRA_DATABASE_FILE: at('database', `${store.url}\n`),
    ROSTRA_ROLE_KEY_SECRET_FILE: at('secret', KEY),
  });
  expect(await json('revoke', 'user:ada', 'viewer', 'global')).toEqual({ removed: 1 });
  expect((await library.roster({ on: 'global' })).nodes).toEqual([]);
});

test('no command prunes, however long it runs', async () => {
  const repeat = vi.spyOn(Pruner.prototype, 'repeat');
  cleanUp(() => repeat.mockRestore());
  for (const line of ['roster', 'doctor', `backup ${at('backup')}`]) expect((await cli(line)).code).toBe(0);
  expect(repeat.mock.calls.map(([interval]) => interval)).toEqual([0, 0, 0]);
});

test('with ROSTRA_MIGRATE=false, only migrate runs a migration', async () => {
  setEnv({ ROSTRA_MIGRATE: 'false' });
  expect(await cli('assign user:ada viewer global')).toMatchObject({
    code: 1,
    err: expect.stringContaining('rostra migrate'),
  });
  expect((await cli('migrate')).out).toContain('Ran the migration 001-tables.');
  expect((await cli('assign user:ada viewer global')).code).toBe(0);
  setEnv({ ROSTRA_MIGRATE: 'never' });
  expect(await cli('roster')).toMatchObject({ code: 2, err: expect.stringContaining('true or false') });
});
