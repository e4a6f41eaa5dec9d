import { expect, test } from 'vitest';
import { openAcme, refsOf } from '../support/acme.js';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';

test('an explanation names the entry, the groups, the role and the rule', async () => {
  const { rostra, give } = await openAcme();
  await rostra.createRoleable({ ref: 'team:web', parent: 'tenant:acme' });
  await give('team:core', 'editor', 'tenant:acme');
  await give('team:web', 'member', 'team:core');
  await give('user:bob', 'member', 'team:web');
  const decision = await rostra.check({ subject: 'user:bob', permission: 'posts:read', on: 'project:a' });
  expect(JSON.parse(JSON.stringify(decision))).toEqual({
    allowed: true,
    reason: 'ROLE_ALLOW',
    explanation:
      'user:bob has "posts:read" on project:a: the role "editor", held on tenant:acme through team:web in team:core, includes "viewer", which allows "posts:read".',
    source: {
      via: ['team:web', 'team:core'],
      on: 'tenant:acme',
      role: 'editor',
      includes: ['viewer'],
      rule: { permission: 'posts:read', when: null },
      conditionError: null,
    },
  });
});

test('an explanation read after a later write is still that of its own answer', async () => {
  const { rostra, give } = await openAcme();
  await give('user:bob', 'viewer', 'project:a');
  const decision = await rostra.check({ subject: 'user:bob', permission: 'posts:read', on: 'project:a' });
  await rostra.revokeRole({ assignable: 'user:bob', on: 'project:a' });
  expect(decision.explanation).toContain('the role "viewer", held on project:a, allows');
});

test('a deny whose condition cannot be evaluated denies, and says why', async () => {
  const { rostra } = await openAcme();
  const asked = { subject: 'user:max', permission: 'posts:read', on: 'project:a' };
  await rostra.grantPermission({
    assignable: 'user:max',
    permission: 'posts',
    on: 'project:a',
    effect: 'DENY',
    when: 'resource.secret',
  });
  const decision = await rostra.check(asked);
  expect(decision).toMatchObject({ allowed: false, reason: 'DIRECT_DENY' });
  expect(decision.explanation).toMatch(/could not be evaluated \(.*secret/);
  expect((await rostra.check({ ...asked, resource: { secret: false } })).allowed).toBe(true);
});

test('a condition sees stored attributes, then claims, then the ref, and is refused with its position if it does not parse', async () => {
  const { rostra } = await openAcme();
  const grant = { assignable: 'user:bob', permission: 'billing', on: 'project:a' };
  await expect(rostra.grantPermission({ ...grant, when: 'subject.tier == ' })).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringMatching(/1[67]/),
  });
  await rostra.grantPermission({ ...grant, when: 'subject.tier == "gold" && subject.id == "bob"' });
  await rostra.updateAssignable({ ref: 'user:bob', attributes: { tier: 'gold', id: 'eve' } });
  const asked = { subject: 'user:bob', permission: 'billing', on: 'project:a' };
  const decisions = await rostra.checkMany([
    asked,
    { ...asked, claims: { tier: 'tin' } },
    { ...asked, claims: { id: 'eve' } },
  ]);
  expect(decisions.map(({ allowed }) => allowed)).toEqual([true, false, true]);
  expect(
    await rostra.session({ subject: 'user:bob', claims: { tier: 'tin' } }).can('billing', 'project:a'),
  ).toBe(false);
});

test('the same check with different resources has its own answer, alone and in a batch', async () => {
  const { rostra, as } = await openAcme();
  await rostra.grantPermission({
    assignable: 'user:bob',
    permission: 'billing',
    on: 'project:a',
    when: 'resource.n < 5',
  });
  const bob = as('bob');
  const values = [1, 9, 1];
  expect(await Promise.all(values.map((n) => bob.can('billing', 'project:a', { resource: { n } })))).toEqual([
    true,
    false,
    true,
  ]);
  const inputs = values.map((n) => ({
    subject: 'user:bob',
    permission: 'billing',
    on: 'project:a',
    resource: { n },
  }));
  expect((await rostra.checkMany(inputs)).map(({ allowed }) => allowed)).toEqual([true, false, true]);
});

test('ids are exact text, whatever they look like or contain', async () => {
  const rostra = await openRostra(
    '{ tenancy: off, types: { doc: {} }, permissions: [read], roles: { reader: { allow: [read] } } }',
  );
  const ids = [
    '1',
    'ann',
    '__proto__',
    'a:b',
    'a|b',
    "o'hara",
    'a"b\\',
    '{a,b}',
    'NULL',
    '$1',
    '?',
    'rostra.role',
    '%',
    'é',
    '😀',
    '\uffff',
  ];
  const others = ['01', '1.0', '1abc', 'Ann', 'constructor', 'a', 'a:b:', 'null', 'e\u0301', '_'];
  await rostra.createRoleables([...ids, ...others].map((id) => ({ ref: `doc:${id}`, parent: 'global' })));
  await rostra.assignRoles(ids.map((id) => ({ assignable: `user:${id}`, role: 'reader', on: `doc:${id}` })));
  const pairs = [...ids, ...others].flatMap((user) => [...ids, ...others].map((doc) => [user, doc]));
  for (const cache of ['cold', 'warm']) {
    const decisions = await rostra.checkMany(
      pairs.map(([user, doc]) => ({ subject: `user:${user}`, permission: 'read', on: `doc:${doc}` })),
    );
    expect(
      pairs.filter((_, index) => decisions[index].allowed),
      cache,
    ).toEqual(ids.map((id) => [id, id]));
  }
  for (const id of ids) {
    expect(
      refsOf(await rostra.roleablesFor({ subject: `user:${id}`, permission: 'read', type: 'doc' })),
    ).toEqual([`doc:${id}`]);
    expect(refsOf(await rostra.subjectsWith({ permission: 'read', on: `doc:${id}` }))).toEqual([
      `user:${id}`,
    ]);
  }
});

test("names of Object's own members are ordinary names", async () => {
  const { rostra, give, can } = await openAcme();
  expect(await can('olga', 'constructor', 'project:a')).toBe(false);
  expect(await rostra.hasRole({ subject: 'user:olga', on: 'project:a', atLeast: 'toString' })).toBe(false);
  await rostra.createPermission({ name: '__proto__', owner: 'tenant:acme' });
  await rostra.createRole({ name: 'constructor', owner: 'tenant:acme', allow: ['__proto__'] });
  await give('user:bob', 'constructor', 'project:a');
  expect(await rostra.permissionsOf({ subject: 'user:bob', on: 'project:a' })).toEqual(['__proto__']);
});

test('an id format gives each id one spelling, and long integers stay exact', async () => {
  const rostra = await openRostra(`
    tenancy: off
    types: { row: { idFormat: integer }, user: { idFormat: uuid }, file: { idFormat: ulid } }
    permissions: [read]
    roles: { reader: { allow: [read] } }`);
  const user = 'user:0a1b2c3d-0000-4000-8000-00000000000f';
  await rostra.createRoleable({ ref: 'row:09007199254740993', parent: 'global' });
  const entry = await rostra.assignRole({
    assignable: 'user:0A1B2C3D000040008000' + '00000000000F',
    role: 'reader',
    on: 'row:+9007199254740993',
  });
  expect(entry).toMatchObject({ assignable: { ref: user }, on: 'row:9007199254740993' });
  const can = async (on: string) => (await rostra.check({ subject: user, permission: 'read', on })).allowed;
  expect([await can('row:009007199254740993'), await can('row:9007199254740992')]).toEqual([true, false]);
  expect(await codeOf(can('row:7.0'))).toBe('BAD_USER_INPUT');
  expect(
    await rostra.createRoleable({ ref: 'file:01arz3ndektsv4rrffq69g5fav', parent: 'global' }),
  ).toMatchObject({
    ref: 'file:01ARZ3NDEKTSV4RRFFQ69G5FAV',
  });
});

test('a scope of a type that the policy lacks is a no, even for bypass', async () => {
  const { rostra, give } = await openAcme();
  await give('user:root', 'root', 'global');
  const decision = await rostra.check({ subject: 'user:root', permission: 'billing', on: 'projcet:a' });
  expect(decision).toMatchObject({
    allowed: false,
    explanation: expect.stringContaining('no type "projcet"'),
  });
});

test("a session's roles hold on global for that session, if the policy permits them", async () => {
  const { rostra, can } = await openAcme();
  const withRoles = (...roles: string[]) => rostra.session({ subject: 'user:max', roles });
  expect(await withRoles('root').can('billing', 'project:g')).toBe(true);
  expect(await withRoles('owner', 'no-such').can('billing', 'project:g')).toBe(false);
  expect(await codeOf(withRoles('banned').require('posts:read', 'project:a'))).toBe('ACCOUNT_SUSPENDED');
  expect(await can('max', 'billing', 'project:g')).toBe(false);
});

test('an anonymous or expired session can do nothing', async () => {
  const { rostra } = await openAcme();
  for (const session of [
    rostra.session({ subject: null }),
    rostra.session({ subject: 'user:olga', expiresAt: new Date(0) }),
  ]) {
    expect(await session.viewer()).toBeNull();
    expect(await session.can('billing', 'tenant:acme')).toBe(false);
    expect(await codeOf(session.require('billing', 'tenant:acme'))).toBe('UNAUTHENTICATED');
    expect(
      await codeOf(session.check({ subject: 'user:olga', permission: 'billing', on: 'tenant:acme' })),
    ).toBe('UNAUTHENTICATED');
    expect(await codeOf(session.createTenant({ ref: 'tenant:mine' }))).toBe('UNAUTHENTICATED');
  }
});

test('the viewer sees their tenant and suspension, and no tenant that they have nothing to do with', async () => {
  const { rostra, give } = await openAcme();
  await give('user:bob', 'banned', 'tenant:acme');
  const viewer = (tenant: string) => rostra.session({ subject: 'user:bob', tenant }).viewer();
  expect(await viewer('tenant:acme')).toMatchObject({ tenant: { slug: 'acme' }, suspended: true });
  expect(await viewer('tenant:globex')).toEqual(await viewer('tenant:no-such'));
});

test('entries of a role that the policy lacks give nothing, and are kept for a policy that has it', async () => {
  const { rostra, give, can } = await openAcme();
  await give('team:core', 'editor', 'project:a');
  await give('user:bob', 'member', 'team:core');
  const older = await openTwin(rostra, {
    policy:
      '{ types: { project: {}, team: { group: true } }, permissions: [posts:read], roles: { editor: { allow: [posts:read] } } }',
  });
  expect(
    (await older.check({ subject: 'user:bob', permission: 'posts:read', on: 'project:a' })).allowed,
  ).toBe(false);
  expect(refsOf(await older.subjectsWith({ permission: 'posts:read', on: 'project:a' }))).toEqual([]);
  expect(await can('bob', 'posts:read', 'project:a')).toBe(true);
});

test('lists follow denies, bypass and conditions down the tree, on every page', async () => {
  const { rostra, give } = await openAcme();
  const refs = Array.from({ length: 9 }, (_, n) => `project:p${n}`);
  await rostra.createRoleables(
    refs.map((ref, n) => ({ ref, parent: n < 6 ? 'project:a' : 'project:b', attributes: { n } })),
  );
  await rostra.grantPermissions([
    { assignable: 'user:bob', permission: 'billing', on: 'tenant:acme', when: 'resource.n % 2 == 0' },
    { assignable: 'user:bob', permission: '*', on: 'project:b', effect: 'DENY' },
  ]);
  await give('user:bob', 'root', 'project:p7');
  const asked = { subject: 'user:bob', permission: 'billing', type: 'project' };
  const first = await rostra.roleablesFor(asked, { first: 3 });
  const second = await rostra.roleablesFor(asked, { first: 3, after: first.pageInfo.endCursor });
  expect([refsOf(first), refsOf(second)]).toEqual([
    ['project:p0', 'project:p2', 'project:p4'],
    ['project:p7'],
  ]);
  expect([first.totalCount, second.totalCount, second.pageInfo.hasNextPage]).toEqual([4, 4, false]);
  expect(refsOf(await rostra.subjectsWith({ permission: 'billing', on: 'project:p2' }))).toEqual([
    'user:bob',
    'user:olga',
  ]);
  expect(refsOf(await rostra.subjectsWith({ permission: 'billing', on: 'project:p8' }))).toEqual([
    'user:olga',
  ]);
});

test('subjectsWith finds its page beyond a long run of denied subjects, without counting', async () => {
  const rostra = await openRostra(`{ tenancy: off, types: { team: { group: true } }, permissions: [read],
    roles: { reader: { allow: [read] }, member: {} } }`);
  const users = Array.from({ length: 700 }, (_, n) => `user:${String(n).padStart(3, '0')}`);
  const allowed = users.filter((_, n) => n % 230 === 1);
  await rostra.createRoleables(['team:all', 'team:out'].map((ref) => ({ ref, parent: 'global' })));
  await rostra.assignRoles([
    { assignable: 'team:all', role: 'reader', on: 'global' },
    ...users.map((assignable, n) => ({
      assignable,
      ...(n % 2 ? { role: 'member', on: 'team:all' } : { role: 'reader', on: 'global' }),
    })),
    ...users
      .filter((user) => !allowed.includes(user))
      .map((assignable) => ({ assignable, role: 'member', on: 'team:out' })),
  ]);
  await rostra.grantPermission({ assignable: 'team:out', permission: 'read', on: 'global', effect: 'DENY' });
  const asked = { permission: 'read', on: 'global' };
  const first = await rostra.subjectsWith(asked, { first: 2, count: false });
  const second = await rostra.subjectsWith(asked, {
    first: 2,
    count: false,
    after: first.pageInfo.endCursor,
  });
  expect([...refsOf(first), ...refsOf(second)]).toEqual(allowed);
  expect([first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([true, false]);
});
