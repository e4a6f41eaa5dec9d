import { expect, test } from 'vitest';
import { inHours, openAcme, refsOf } from '../support/acme.js';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';

const bobOnA = { assignable: 'user:bob', on: 'project:a' };

test('an entry says who made it and when, and a repeat keeps that and sets the expiry anew', async () => {
  let now = new Date('2030-01-01T00:00:00Z');
  const { rostra, as } = await openAcme({ clock: () => now });
  await as('max').assignRole({ ...bobOnA, role: 'editor' });
  now = new Date('2030-01-02T00:00:00Z');
  await rostra.assignRole({ ...bobOnA, role: 'editor', expiresAt: '2030-02-01T01:00:00+01:00' });

  expect((await rostra.roster({ on: 'project:a' })).nodes).toMatchObject([
    {
      createdBy: 'user:max',
      createdAt: new Date('2030-01-01T00:00:00Z'),
      updatedAt: now,
      expiresAt: new Date('2030-02-01T00:00:00Z'),
      description: 'user:bob is editor on project:a until 2030-02-01T00:00:00.000Z.',
    },
  ]);
});

test('an entry stops working at its expiry, also in a session that has already said yes', async () => {
  let now = new Date('2030-01-01T00:00:00Z');
  const { rostra, as, give } = await openAcme({ clock: () => now });
  await give('team:core', 'editor', 'project:a');
  await give('user:bob', 'member', 'team:core', new Date('2030-01-01T01:00:00Z'));
  const bob = as('bob');
  now = new Date('2030-01-01T00:59:59.999Z');
  expect(await bob.can('posts:read', 'project:a')).toBe(true);
  now = new Date('2030-01-01T01:00:00Z');
  expect(await bob.can('posts:read', 'project:a')).toBe(false);
  expect((await rostra.roster({ assignable: 'user:bob' })).totalCount).toBe(0);
});

test('changeRole swaps a role in one step and keeps its expiry, or changes nothing', async () => {
  const { rostra, give } = await openAcme();
  const expiresAt = inHours(1);
  await give('user:bob', 'viewer', 'project:a', expiresAt);
  await give('user:bob', 'accountant', 'project:a');
  expect(await codeOf(rostra.changeRole({ ...bobOnA, from: 'viewer', to: 'member' }))).toBe(
    'ROLE_NOT_ASSIGNABLE',
  );
  expect(await codeOf(rostra.changeRole({ ...bobOnA, from: 'manager', to: 'editor' }))).toBe('NOT_FOUND');
  expect(await rostra.changeRole({ ...bobOnA, from: 'viewer', to: 'editor' })).toMatchObject({ expiresAt });
  expect((await rostra.roster(bobOnA)).nodes.map(({ role }) => role.name)).toEqual(['accountant', 'editor']);
});

test('syncRoles leaves exactly the given roles, and a kept one keeps its expiry', async () => {
  const { rostra, give } = await openAcme();
  const expiresAt = inHours(1);
  await give('user:bob', 'viewer', 'project:a', expiresAt);
  await give('user:bob', 'accountant', 'project:a');
  await rostra.syncRoles({ ...bobOnA, roles: ['viewer', 'editor'] });
  expect((await rostra.roster(bobOnA)).nodes).toMatchObject([
    { role: { name: 'editor' }, expiresAt: null },
    { role: { name: 'viewer' }, expiresAt },
  ]);
});

test('the roster is filtered by scope, subtree, assignable and role, and paged', async () => {
  const { rostra, give } = await openAcme();
  await give('user:bob', 'viewer', 'project:a');
  await give('user:bob', 'editor', 'project:b');
  await give('user:cy', 'viewer', 'project:b');
  const lines = async (filter: object, page?: object) =>
    (await rostra.roster(filter, page)).nodes.map(
      ({ assignable, role, on }) => `${assignable.ref} ${role.name} ${on}`,
    );

  expect(await lines({ assignable: 'user:bob', role: 'editor' })).toEqual(['user:bob editor project:b']);
  expect(await lines({ within: 'tenant:globex' })).toEqual(['user:gus owner tenant:globex']);
  expect(await lines({ on: 'project:a', within: 'tenant:globex' })).toEqual([]);
  expect(await lines({ on: 'project:a', inherited: true })).toEqual([
    'user:bob viewer project:a',
    'user:max manager tenant:acme',
    'user:olga owner tenant:acme',
  ]);
  const first = await rostra.roster({ within: 'tenant:acme' }, { first: 2 });
  expect(first).toMatchObject({ totalCount: 5, pageInfo: { hasNextPage: true, hasPreviousPage: false } });
  expect(await lines({ within: 'tenant:acme' }, { first: 1, after: first.pageInfo.endCursor })).toEqual([
    'user:cy viewer project:b',
  ]);
});

test('a bulk call is all or nothing, and names the item that failed', async () => {
  const { rostra, as } = await openAcme();
  const good = { ...bobOnA, role: 'viewer' };
  for (const [bad, code] of [
    [{ ...good, assignable: 'bob' }, 'BAD_USER_INPUT'],
    [{ ...good, on: 'project:g' }, 'FORBIDDEN'],
    [{ ...good, role: 'veiwer' }, 'NOT_FOUND'],
    [{ ...good, assignable: 'user:gus' }, 'TENANT_MISMATCH'],
    [{ ...good, role: 'accountant' }, 'ESCALATION'],
  ] as const) {
    await expect(as('max').assignRoles([good, bad])).rejects.toMatchObject({
      code,
      extensions: { item: 1 },
      message: expect.stringMatching(/^inputs\[1\]: /),
    });
  }
  expect((await rostra.roster(bobOnA)).totalCount).toBe(0);
});

test("clearTenantRoster wipes one tenant's entries and counts them, and resetAssignable one assignable's", async () => {
  const { rostra, give, can } = await openAcme();
  await give('user:bob', 'viewer', 'project:a');
  await give('user:cy', 'viewer', 'project:a');
  await rostra.grantPermission({ ...bobOnA, permission: 'billing' });
  expect(await rostra.resetAssignable({ ref: 'user:bob', roles: false })).toEqual({ removed: 1 });
  expect(await rostra.resetAssignable({ ref: 'user:bob' })).toEqual({ removed: 1 });
  expect(await rostra.clearTenantRoster({ tenant: 'tenant:acme', keep: ['owner'] })).toEqual({ removed: 2 });
  expect(await can('gus', 'billing', 'project:g')).toBe(true);
  expect((await rostra.members({ tenant: 'tenant:acme' })).totalCount).toBe(4);
});

test('no operation can remove the last owner', async () => {
  const { rostra, give } = await openAcme();
  const olga = { assignable: 'user:olga', on: 'tenant:acme' };
  await give('user:bob', 'owner', 'tenant:acme', inHours(1));
  await give('team:core', 'owner', 'project:a');
  for (const call of [
    () => rostra.revokeRoles([olga]),
    () => rostra.changeRole({ ...olga, to: 'viewer' }),
    () => rostra.syncRoles({ ...olga, roles: ['viewer'] }),
    () => rostra.assignRole({ ...olga, role: 'owner', expiresAt: inHours(1) }),
    () => rostra.removeMember({ tenant: 'tenant:acme', assignable: 'user:olga' }),
    () => rostra.resetAssignable({ ref: 'user:olga' }),
    () => rostra.clearTenantRoster({ tenant: 'tenant:acme' }),
    () => rostra.deleteRoleable({ ref: 'team:core' }),
  ]) {
    expect(await codeOf(call()), String(call)).toBe('LAST_HOLDER');
  }
  expect(await codeOf(rostra.deleteTenant({ ref: 'tenant:acme' }))).toBe('OK');
});

test('of two owners who remove each other at once, exactly one succeeds', async () => {
  const { rostra, give } = await openAcme();
  const twin = await openTwin(rostra);
  for (let round = 0; round < 5; round++) {
    await give('user:olga', 'owner', 'tenant:acme');
    await give('user:bob', 'owner', 'tenant:acme');
    const codes = await Promise.all([
      codeOf(rostra.revokeRole({ assignable: 'user:bob', on: 'tenant:acme' })),
      codeOf(twin.revokeRole({ assignable: 'user:olga', on: 'tenant:acme' })),
    ]);
    expect(codes.sort()).toEqual(['LAST_HOLDER', 'OK']);
  }
});

test('a member who is removed and added again gets nothing old back', async () => {
  const { rostra, give } = await openAcme();
  await rostra.createTenant({ ref: 'tenant:eu', parent: 'tenant:acme', creator: 'user:bob' });
  await give('team:core', 'editor', 'project:b');
  await give('user:bob', 'member', 'team:core');
  await rostra.grantPermission({ ...bobOnA, permission: 'billing' });
  const bob = { tenant: 'tenant:acme', assignable: 'user:bob' };
  expect(await rostra.removeMember(bob)).toEqual({ removed: 2 });
  await rostra.addMember(bob);
  for (const on of ['project:a', 'project:b'])
    expect(await rostra.permissionsOf({ subject: 'user:bob', on })).toEqual([]);
  expect(refsOf(await rostra.tenantsOf({ subject: 'user:bob' }))).toEqual(['tenant:acme']);
});

test('adding a member again does not put the default role in place of theirs', async () => {
  const rostra = await openRostra(
    '{ types: { tenant: { defaultRole: guest, assignment: replace } }, roles: { guest: {}, admin: {} } }',
  );
  await rostra.createTenant({ ref: 'tenant:t' });
  await rostra.addMember({ tenant: 'tenant:t', assignable: 'user:a', role: 'admin' });
  await rostra.addMembers(['user:a', 'user:b'].map((assignable) => ({ tenant: 'tenant:t', assignable })));
  expect((await rostra.roster({})).nodes.map(({ role }) => role.name)).toEqual(['admin', 'guest']);
});

test('the fluent handle acts on one subject and scope, with the rights of what made it', async () => {
  const { rostra, as } = await openAcme();
  const bob = rostra.on('project:a').for('user:bob');
  await bob.assign('editor');
  expect(
    await Promise.all([bob.is('editor'), bob.isNot('viewer'), bob.can('write'), bob.cannot('billing')]),
  ).toEqual([true, true, true, true]);
  expect([await bob.canAny(['billing', 'posts:read']), await bob.canAny(['billing'])]).toEqual([true, false]);
  expect(await bob.permissions()).toEqual(['posts:create', 'posts:read', 'posts:update']);
  expect(await bob.roles()).toMatchObject([{ name: 'editor' }]);
  expect(await codeOf(as('cy').on('project:a').for('user:bob').detach())).toBe('FORBIDDEN');
  expect(await bob.detach()).toEqual({ removed: 1 });
});
