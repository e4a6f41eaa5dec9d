import { expect, test } from 'vitest';
import { inHours, openAcme, refsOf } from '../support/acme.js';
import { codeOf } from '../support/rostra.js';

const acme = 'tenant:acme';
const bobOnA = { assignable: 'user:bob', on: 'project:a' };

test('a refusal names the missing permissions', async () => {
  const { as } = await openAcme();
  await expect(as('max').assignRole({ ...bobOnA, role: 'accountant' })).rejects.toThrow(
    'You cannot hand out the role "accountant" on project:a: you lack "billing".',
  );
});

test('delegating a wildcard needs a wildcard as wide, even when every permission under it is held', async () => {
  const { as } = await openAcme();
  expect(await codeOf(as('max').grantPermission({ ...bobOnA, permission: 'posts' }))).toBe('OK');
  await expect(as('max').grantPermission({ ...bobOnA, permission: 'posts:*' })).rejects.toThrow(
    'you lack "posts:*"',
  );
});

test('a conditional permission cannot be delegated, and an expiring one only until its expiry', async () => {
  const { rostra, as, give } = await openAcme();
  await rostra.grantPermission({ assignable: 'user:max', permission: 'billing', on: acme, when: 'true' });
  const accountant = { ...bobOnA, role: 'accountant' };
  expect(await codeOf(as('max').assignRole(accountant))).toBe('ESCALATION');
  const expiresAt = inHours(2);
  await give('team:core', 'accountant', acme);
  await give('user:max', 'member', 'team:core', expiresAt);
  await expect(as('max').assignRole({ ...accountant, expiresAt: inHours(3) })).rejects.toThrow(
    'for that long',
  );
  expect(
    await codeOf(as('max').assignRole({ assignable: 'user:max', role: 'member', on: 'team:core' })),
  ).toBe('ESCALATION');
  expect(await codeOf(as('max').assignRole({ ...accountant, expiresAt }))).toBe('OK');
});

test('a deny cannot be escaped by leaving, deleting or resetting the group that carries it', async () => {
  const { rostra, as, give } = await openAcme();
  await give('user:max', 'member', 'team:core');
  await rostra.grantPermission({
    assignable: 'team:core',
    permission: 'posts:delete',
    on: 'project:a',
    effect: 'DENY',
  });
  const max = as('max');
  for (const call of [
    () => max.revokeRole({ assignable: 'user:max', on: 'team:core' }),
    () => max.assignRole({ assignable: 'user:max', role: 'member', on: 'team:core', expiresAt: inHours(1) }),
    () => max.changeRole({ assignable: 'user:max', on: 'team:core', to: 'banned' }),
    () => max.deleteRoleable({ ref: 'team:core' }),
    () => max.resetAssignable({ ref: 'team:core', within: acme }),
    () =>
      max.grantPermission({
        assignable: 'team:core',
        permission: 'posts:delete',
        on: 'project:a',
        effect: 'DENY',
        when: 'false',
      }),
  ]) {
    expect(await codeOf(call()), String(call)).toBe('ESCALATION');
  }
});

test('a suspension is lifted only by someone who holds every permission that it blocks', async () => {
  const { as, give } = await openAcme();
  await give('user:bob', 'accountant', 'project:a');
  await give('user:cy', 'viewer', 'project:a');
  for (const assignable of ['user:bob', 'user:cy'])
    await as('max').assignRole({ assignable, role: 'banned', on: acme });
  expect(await codeOf(as('max').revokeRole({ assignable: 'user:bob', on: acme }))).toBe('ESCALATION');
  expect(await codeOf(as('max').revokeRole({ assignable: 'user:cy', on: acme }))).toBe('OK');
  expect(await codeOf(as('max').removeMember({ tenant: acme, assignable: 'user:bob' }))).toBe('OK');
});

test('a move cannot bring a roleable under more rights, or out from under a deny', async () => {
  const { rostra, as, give } = await openAcme();
  await rostra.createRoleables(['project:x', 'project:free'].map((ref) => ({ ref, parent: 'project:a' })));
  await give('user:bob', 'accountant', 'project:b');
  expect(await codeOf(as('max').updateRoleable({ ref: 'project:x', parent: 'project:b' }))).toBe(
    'ESCALATION',
  );
  expect(await codeOf(as('max').updateRoleable({ ref: 'project:free', parent: acme }))).toBe('OK');
  await rostra.grantPermission({
    assignable: 'user:max',
    permission: 'posts:read',
    on: 'project:a',
    effect: 'DENY',
  });
  expect(await codeOf(as('max').updateRoleable({ ref: 'project:x', parent: acme }))).toBe('ESCALATION');
  expect(await codeOf(as('olga').updateRoleable({ ref: 'project:x', parent: 'project:b' }))).toBe('OK');
  expect(await codeOf(as('olga').updateRoleable({ ref: 'project:x', parent: 'tenant:globex' }))).toBe(
    'FORBIDDEN',
  );
});

test('someone of a higher level is not reached through a group, a wider scope or a bulk call', async () => {
  const { rostra, as, give } = await openAcme();
  await give('user:bob', 'owner', 'project:a');
  await rostra.grantPermission({ assignable: 'team:core', permission: 'posts', on: acme, effect: 'DENY' });
  const max = as('max');
  for (const call of [
    () =>
      max.grantPermission({ assignable: acme, permission: 'posts:read', on: 'project:b', effect: 'DENY' }),
    () => max.assignRole({ assignable: 'user:bob', role: 'banned', on: acme }),
    () => max.assignRole({ assignable: 'user:olga', role: 'member', on: 'team:core' }),
    () => max.removeMember({ tenant: acme, assignable: 'user:olga' }),
    () => max.resetAssignable({ ref: 'user:bob', within: acme }),
    () => max.clearTenantRoster({ tenant: acme }),
    () => max.syncRoles({ assignable: 'user:olga', on: acme, roles: [] }),
  ]) {
    expect(await codeOf(call()), String(call)).toBe('ESCALATION');
  }
});

test('a role for all members can be taken back, though the owner is among them', async () => {
  const { as } = await openAcme();
  const everyone = { assignable: acme, role: 'viewer', on: 'project:a' };
  await as('max').assignRole(everyone);
  expect(await as('max').revokeRole(everyone)).toEqual({ removed: 1 });
});

test('an edit of a role needs the permissions that it adds, including those added by removing a forbid', async () => {
  const { rostra, as, give } = await openAcme();
  const clerk = { name: 'clerk', owner: acme };
  await rostra.createRole({ ...clerk, includes: ['accountant'], forbid: ['billing'], allow: ['posts:*'] });
  await give('user:bob', 'clerk', acme);
  expect(await codeOf(as('max').changeRules({ ...clerk, remove: ['billing'] }))).toBe('ESCALATION');
  expect(await codeOf(as('max').updateRole({ ...clerk, bypass: true }))).toBe('ESCALATION');
  expect(await codeOf(as('max').updateRole({ ...clerk, title: 'Clerk' }))).toBe('OK');
  expect(await codeOf(as('max').changeRules({ ...clerk, forbid: ['posts:delete'] }))).toBe('OK');
});

test('renaming or deleting a permission needs that permission', async () => {
  const { as } = await openAcme();
  await as('max').createPermission({ name: 'secret', owner: acme });
  expect(
    await codeOf(as('max').updatePermission({ name: 'secret', owner: acme, newName: 'posts:secret' })),
  ).toBe('ESCALATION');
  expect(await codeOf(as('max').deletePermission({ name: 'secret', owner: acme }))).toBe('ESCALATION');
  expect(await codeOf(as('olga').deletePermission({ name: 'secret', owner: acme }))).toBe('OK');
});

test('the list of assignable roles has exactly those that assigning would accept', async () => {
  const { as, give } = await openAcme();
  const offered = async (name: string, on: string) =>
    (await as(name).assignableRoles({ on })).map((role) => role.name);
  expect(await offered('max', 'project:a')).toEqual(['manager', 'editor', 'viewer', 'banned']);
  await give('team:core', 'accountant', acme);
  expect(await offered('max', 'team:core')).toEqual(['banned']);
  expect([await offered('bob', 'project:a'), await offered('olga', 'project:g')]).toEqual([[], []]);
});

test('a ref in another tenant gets the same answer as one that does not exist', async () => {
  const { as } = await openAcme();
  const olga: any = as('olga');
  for (const [operation, input] of [
    ['roleable', { ref: 'project:ID' }],
    ['roleables', { parent: 'project:ID' }],
    ['roster', { on: 'project:ID' }],
    ['grants', { within: 'project:ID' }],
    ['roles', { on: 'project:ID' }],
    ['activity', { within: 'project:ID' }],
    ['subjectsWith', { permission: 'billing', on: 'project:ID' }],
    ['deleteRoleable', { ref: 'project:ID' }],
    ['createRoleable', { ref: 'project:ID', parent: acme }],
    ['createRoleable', { ref: 'team:new', parent: 'project:ID' }],
    ['tenant', { ref: 'tenant:ID' }],
    ['assignRole', { assignable: 'team:ID', role: 'viewer', on: 'project:a' }],
    ['addMember', { tenant: acme, assignable: 'tenant:ID' }],
  ] as const) {
    const text = JSON.stringify(input);
    const real = text.includes('team:ID') ? 'secret' : text.includes('tenant:ID') ? 'globex' : 'g';
    const [foreign, madeUp] = await Promise.all(
      [real, 'made-up'].map((id) =>
        olga[operation](JSON.parse(text.replace('ID', id))).catch(
          (error: any) => `${error.code} ${error.message.replace(`:${id}`, ':ID')}`,
        ),
      ),
    );
    expect(foreign, operation).toMatch(/^FORBIDDEN/);
    expect(foreign, operation).toBe(madeUp);
  }
});

test('lists and counts leave out a subtree that the viewer may not read', async () => {
  const { rostra, as, give } = await openAcme();
  await rostra.grantPermission({
    assignable: 'user:max',
    permission: 'authz:*',
    on: 'project:b',
    effect: 'DENY',
  });
  const seen = async () => {
    const max = as('max');
    const within = { within: acme };
    return Promise.all([
      max.roster(within),
      max.grants(within),
      max.roleables(within),
      max.activity(within),
      max.roleablesFor({ ...within, subject: 'user:bob', permission: 'posts:read', type: 'project' }),
    ]);
  };
  const before = await seen();
  await give('user:bob', 'viewer', 'project:b');
  await rostra.createRoleable({ ref: 'project:hidden', parent: 'project:b' });
  expect(await seen()).toEqual(before);
  expect(refsOf(before[2])).toEqual(['project:a', 'team:core', acme]);
  expect(await codeOf(as('max').roster({ assignable: 'user:bob' }))).toBe('FORBIDDEN');
  expect((await as('bob').roster({ assignable: 'user:bob' })).totalCount).toBe(1);
});

test("another tenant's cursor shows nothing of that tenant, and attributes are for their owner", async () => {
  const { rostra, as } = await openAcme();
  await rostra.updateAssignable({ ref: 'user:bob', attributes: { salary: 1 } });
  const { pageInfo } = await as('olga').roster({ within: acme }, { first: 1 });
  expect(
    (await as('gus').roster({ within: 'tenant:globex' }, { after: pageInfo.endCursor })).nodes,
  ).toMatchObject([{ on: 'tenant:globex' }]);
  expect((await as('olga').members({ tenant: acme })).nodes[0]).toEqual({
    ref: 'user:bob',
    attributes: null,
  });
  expect(await as('bob').assignable({ ref: 'user:bob' })).toEqual({
    ref: 'user:bob',
    attributes: { salary: 1 },
  });
});

test('an API key is made only with bypass on global, for no longer than that lasts', async () => {
  const { rostra, as, give } = await openAcme();
  await give('user:olga', 'root', acme);
  await give('user:temp', 'root', 'global', inHours(2));
  const key = { assignable: 'service:billing' };
  expect(await codeOf(as('olga').createApiKey(key))).toBe('FORBIDDEN');
  expect(await codeOf(as('temp').createApiKey(key))).toBe('FORBIDDEN');
  const made = await as('temp').createApiKey({ ...key, expiresAt: inHours(1) });
  expect(JSON.stringify([await rostra.apiKeys(), await rostra.activity()])).not.toContain(made.key);
  await rostra.revokeApiKey({ id: made.id });
  expect((await rostra.apiKeys()).totalCount).toBe(0);
});

test.each([
  [0, 'OK'],
  [1, 'ESCALATION'],
])(
  "when the actor's deny ends %i ms after their bypass, assigning a role with no expiry gives %s",
  async (later, code) => {
    const { rostra, as, give } = await openAcme();
    const ends = new Date(Date.now() + 3_600_000);
    const own = { assignable: 'user:max', on: 'tenant:acme' };
    await give('user:max', 'accountant', 'tenant:acme');
    await rostra.createRole({ name: 'rescuer', owner: 'global', bypass: true });
    await rostra.assignRole({ ...own, role: 'rescuer', expiresAt: ends });
    const expiresAt = new Date(ends.getTime() + later);
    await rostra.grantPermission({ ...own, permission: 'billing', effect: 'DENY', expiresAt });
    const entry = { assignable: 'user:bob', role: 'accountant', on: 'tenant:acme' };
    expect(await codeOf(as('max').assignRole(entry))).toBe(code);
  },
);
