import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Rostra } from '../../src/index.js';
import { CALLER } from '../../src/library/methods.js';
import { finishRenames } from '../../src/write/renames/renames.js';
import { sql } from '../support/database.js';
import { codeOf, openRostra, openTwin, schemaOf } from '../support/rostra.js';

function version(names: Record<string, string>, from?: Record<string, string>) {
  const was = (key: string) => (from ? { renamedFrom: from[key] } : {});
  return {
    tenancy: 'open',
    types: { project: { assignment: 'replace' } },
    permissions: { [names.crud]: { crud: true, ...was('crud') }, [names.approve]: was('approve') },
    sessionRoles: [names.banned],
    roles: {
      all: { allow: ['*'] },
      [names.editor]: { allow: [names.crud], ...was('editor') },
      [names.banned]: { suspends: true, ...was('banned') },
    },
  };
}
const OLD = { crud: 'posts', approve: 'budget:approve', editor: 'editor', banned: 'banned' };
const NEW = { crud: 'articles', approve: 'spend:approve', editor: 'author', banned: 'blocked' };
const on = 'tenant:acme';
const ada = { assignable: 'user:ada', on };

async function before() {
  const old = await openRostra(version(OLD));
  await old.createTenant({ ref: on });
  return old;
}
const deploy = (old: Rostra) => openTwin(old, { policy: version(NEW, OLD) });
const why = async (rostra: Rostra, permission: string, subject = 'user:ada') =>
  (await rostra.check({ subject, permission, on })).reason;
const finish = (rostra: Rostra) => {
  const { store, policy, now } = rostra[CALLER].runtime;
  return finishRenames(store, policy, now);
};

test('opening carries entries, grants, rules and includes to the new names, once, and logs it', async () => {
  const old = await before();
  await old.createRole({ name: 'lead', owner: on, includes: ['editor'], forbid: ['posts:delete'] });
  const entry = await old.assignRole({ ...ada, role: 'editor', expiresAt: '2999-01-01T00:00:00Z' });
  await old.grantPermission({ ...ada, permission: 'budget:approve', when: 'resource.n < 5' });
  const [next] = await Promise.all([deploy(old), deploy(old)]);

  expect((await next.roster({ on })).nodes).toMatchObject([
    { role: { name: 'author' }, createdAt: entry.createdAt, expiresAt: entry.expiresAt },
  ]);
  expect((await next.grants({ on })).nodes).toMatchObject([
    { permission: 'spend:approve', when: 'resource.n < 5' },
  ]);
  expect(await next.role({ name: 'lead', on })).toMatchObject({
    includes: ['author'],
    forbid: [{ permission: 'articles:delete' }],
  });
  expect((await next.activity({ action: 'renamedFrom', kind: 'ROLE' })).nodes).toMatchObject([
    { before: { name: 'banned' }, after: { name: 'blocked' } },
    { before: { name: 'editor' }, after: { name: 'author' } },
  ]);
  expect((await old.roster({ on })).nodes).toMatchObject([{ role: { name: 'editor' } }]);

  const statements: string[] = [];
  await openTwin(next, { onStatement: ({ text }) => statements.push(text) });
  expect(statements.filter((text) => /rename|begin/.test(text))).toHaveLength(1);
});

test('whichever version writes, both answer as one version alone would', async () => {
  const [old, alone] = [await before(), await before()];
  const next = await deploy(old);
  const role = (names, n) => ['all', names.editor, names.banned, 'custom'][n % 4];
  const permission = (names, n) => [names.crud, `${names.crud}:read`, names.approve][n % 3];
  const custom = { name: 'custom', owner: on };
  const writes: ((rostra: Rostra, names: any, n: number) => Promise<unknown>)[] = [
    (r, names, n) => r.assignRole({ ...ada, role: role(names, n) }),
    (r, names, n) => r.assignRole({ ...ada, on: 'project:1', role: role(names, n) }),
    (r, names, n) => r.revokeRole({ ...ada, role: role(names, n) }),
    (r) => r.revokeRole(ada),
    (r, names, n) => r.syncRoles({ ...ada, roles: [role(names, n), 'custom'] }),
    (r, names, n) => r.clearTenantRoster({ tenant: on, keep: [role(names, n)] }),
    (r, names, n) =>
      r.grantPermission({ ...ada, permission: permission(names, n), effect: n % 2 ? 'DENY' : 'ALLOW' }),
    (r, names, n) => r.revokePermission({ ...ada, permission: permission(names, n) }),
    (r, names, n) => r.changeRules({ ...custom, [n % 2 ? 'forbid' : 'allow']: [permission(names, n)] }),
    (r, names, n) => r.changeRules({ ...custom, remove: [permission(names, n)] }),
    (r, names, n) => r.updateRole({ ...custom, includes: n % 2 ? [names.editor] : [] }),
    (r) => r.resetAssignable({ ref: 'user:ada' }),
  ];
  const answers = async (rostra: Rostra, names) => {
    const asked = [on, 'project:1'].flatMap((scope) =>
      [0, 1, 2].map((n) => ({ subject: 'user:ada', permission: permission(names, n), on: scope })),
    );
    return (await rostra.checkMany(asked)).map(({ reason }) => reason);
  };
  for (const rostra of [old, alone]) {
    await rostra.createRoleable({ ref: 'project:1', parent: on });
    await rostra.createRole(custom);
  }
  const seen = new Set<string>();
  const steps = fc.sample(
    fc.tuple(fc.noBias(fc.nat(writes.length - 1)), fc.noBias(fc.nat(11)), fc.boolean()),
    { seed: 12, numRuns: 120 },
  );
  for (const [kind, n, isNew] of steps) {
    const result: any = await writes[kind](isNew ? next : old, isNew ? NEW : OLD, n);
    expect(result.removed).toBe(((await writes[kind](alone, OLD, n)) as any).removed);
    const expected = await answers(alone, OLD);
    expect([await answers(old, OLD), await answers(next, NEW)]).toEqual([expected, expected]);
    for (const reason of expected) seen.add(reason);
  }
  expect([...seen]).toEqual(
    expect.arrayContaining(['SUSPENDED', 'DIRECT_DENY', 'DIRECT_ALLOW', 'ROLE_ALLOW', 'NO_RULE']),
  );
});

test('a wildcard that covers only one of the names holds for the other too', async () => {
  const old = await before();
  await old.assignRole({ ...ada, role: 'all' });
  await old.grantPermission({ ...ada, permission: 'budget:*', effect: 'DENY' });
  await old.createRole({ name: 'most', owner: on, allow: ['*', 'posts:read'], forbid: ['posts:*'] });
  await old.assignRole({ assignable: 'user:bob', on, role: 'most' });
  const next = await deploy(old);
  expect(await why(next, 'spend:approve')).toBe('DIRECT_DENY');
  expect(await why(next, 'articles:delete', 'user:bob')).toBe('ROLE_FORBID');
  expect(await why(next, 'articles:read', 'user:bob')).toBe('ROLE_ALLOW');

  await old.revokePermission({ ...ada, permission: 'budget:*' });
  expect(await why(next, 'spend:approve')).toBe('ROLE_ALLOW');
  await next.grantPermission({ ...ada, permission: 'articles:*', effect: 'DENY' });
  expect(await why(old, 'posts:read')).toBe('DIRECT_DENY');
});

test("the other version's name is no way round delegation, and cannot be claimed", async () => {
  const old = await before();
  await old.assignRole({ ...ada, role: 'all' });
  await old.grantPermission({ ...ada, permission: 'budget:approve', effect: 'DENY' });
  const next = await deploy(old);
  for (const [rostra, permission] of [
    [old, 'spend:approve'],
    [next, 'budget:approve'],
  ] as const) {
    const session = rostra.session({ subject: 'user:ada' });
    expect(await codeOf(session.revokePermission({ ...ada, permission }))).toBe('NOT_FOUND');
    expect(await codeOf(session.createPermission({ name: permission, owner: on }))).toBe('CONFLICT');
  }
  expect([await why(old, 'budget:approve'), await why(next, 'spend:approve')]).toEqual([
    'DIRECT_DENY',
    'DIRECT_DENY',
  ]);
});

test("a token with a suspending role's old name still suspends", async () => {
  const next = await deploy(await before());
  const session = next.session({ subject: 'user:ada', roles: ['banned'] });
  expect(await codeOf(session.require('articles:read', on))).toBe('ACCOUNT_SUSPENDED');
});

test('when two permissions become one, a deny of either wins, and the earlier version keeps them apart', async () => {
  const old = await openRostra({ permissions: ['a', 'b'], tenancy: 'open' });
  await old.createTenant({ ref: on });
  await old.grantPermission({ ...ada, permission: 'a' });
  await old.grantPermission({ ...ada, permission: 'b', effect: 'DENY' });
  const next = await openTwin(old, {
    policy: { permissions: { c: { renamedFrom: ['a', 'b'] } }, tenancy: 'open' },
  });
  expect([await why(old, 'a'), await why(next, 'c')]).toEqual(['DIRECT_ALLOW', 'DIRECT_DENY']);
  await old.revokePermission({ ...ada, permission: 'b' });
  expect(await why(next, 'c')).toBe('DIRECT_ALLOW');
});

test('a rename is refused whole when migrating is off, or a stored permission has one of its names', async () => {
  const old = await before();
  await expect(openTwin(old, { policy: version(NEW, OLD), migrate: false })).rejects.toThrow(
    /"editor" to "author".*rostra migrate/,
  );
  await old.createPermission({ name: 'spend:approve', owner: on });
  await expect(deploy(old)).rejects.toThrow('"spend:approve" of tenant:acme');
  expect(await sql(`select * from ${schemaOf(old)}.rename`)).toEqual([]);
});

test('an old name is free again only once its rename is finished, which drops the copies', async () => {
  const old = await before();
  await old.assignRole({ ...ada, role: 'editor' });
  await old.grantPermission({ ...ada, permission: 'budget:approve' });
  const next = await deploy(old);
  expect(await finish(next)).toEqual([]);
  const reusing = version(NEW);
  reusing.roles.editor = { allow: ['*'] };
  await expect(openTwin(old, { policy: reusing })).rejects.toThrow('--finish-renames');

  expect(await finish(await openTwin(old, { policy: version(NEW) }))).toHaveLength(8);
  const last = await openTwin(old, { policy: reusing });
  expect((await last.roster({ on })).nodes).toMatchObject([{ role: { name: 'author' } }]);
  expect((await last.grants({ on })).nodes).toMatchObject([{ permission: 'spend:approve' }]);
});
