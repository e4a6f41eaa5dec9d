import { expect, test } from 'vitest';
import { openAcme } from '../support/acme.js';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';

const owner = 'tenant:acme';

test('a renamed role keeps its rules, its holders and its place in other roles', async () => {
  const { rostra, give, can } = await openAcme();
  await rostra.createRoles([
    { name: 'clerk', owner, title: 'Clerk', allow: ['billing'] },
    { name: 'head', owner: 'project:a', includes: ['clerk'] },
  ]);
  await give('user:bob', 'clerk', 'project:b');
  await rostra.updateRole({ name: 'clerk', owner, newName: 'teller', description: 'Counts' });
  expect(await rostra.role({ name: 'teller', on: 'project:a' })).toMatchObject({
    title: 'Clerk',
    description: 'Counts',
    owner,
  });
  expect(await rostra.role({ name: 'head', on: 'project:a' })).toMatchObject({ includes: ['teller'] });
  expect(await rostra.role({ name: 'clerk', on: 'project:a' })).toBeNull();
  expect(await can('bob', 'billing', 'project:b')).toBe(true);
});

test('rule changes made at once all last', async () => {
  const { rostra } = await openAcme();
  const twin = await openTwin(rostra);
  const clerk = { name: 'clerk', owner };
  await rostra.createRole({ ...clerk, allow: ['billing', 'posts:delete'] });
  await Promise.all([
    rostra.changeRules({ ...clerk, allow: ['posts:read'] }),
    twin.changeRules({ ...clerk, forbid: ['posts:delete'] }),
    rostra.changeRules({ ...clerk, remove: ['billing'] }),
  ]);
  expect(await rostra.role({ name: 'clerk', on: owner })).toMatchObject({
    allow: [{ permission: 'posts:read' }],
    forbid: [{ permission: 'posts:delete' }],
  });
  await expect(rostra.changeRules({ ...clerk, remove: ['biling'] })).rejects.toThrow(
    'Did you mean "billing"?',
  );
  expect(await rostra.resetRole(clerk)).toMatchObject({ allow: [], forbid: [], includes: [] });
});

test("the policy's roles and permissions are read-only", async () => {
  const { rostra } = await openAcme();
  expect(await codeOf(rostra.updateRole({ name: 'viewer', owner: 'global', level: 99 }))).toBe('FORBIDDEN');
  expect(await codeOf(rostra.deleteRole({ name: 'viewer', owner }))).toBe('NOT_FOUND');
  expect(await codeOf(rostra.deletePermission({ name: 'billing', owner: 'global' }))).toBe('FORBIDDEN');
});

test('a cycle among parents, groups or includes is a conflict', async () => {
  const { rostra, give } = await openAcme();
  await rostra.createRoles([
    { name: 'one', owner },
    { name: 'two', owner, includes: ['one'] },
  ]);
  await expect(rostra.updateRole({ name: 'one', owner, includes: ['two'] })).rejects.toMatchObject({
    code: 'CONFLICT',
    message: 'A role cannot include itself: "one" includes "two" includes "one".',
  });
  expect(await codeOf(rostra.createRole({ name: 'self', owner, includes: ['self'] }))).toBe('CONFLICT');
  expect(await codeOf(rostra.updateRoleable({ ref: 'project:a', parent: 'project:a' }))).toBe('CONFLICT');
  expect(await codeOf(give('team:core', 'member', 'team:core'))).toBe('CONFLICT');
  await rostra.addMember({ tenant: owner, assignable: 'team:core' });
  expect(await codeOf(give(owner, 'member', 'team:core'))).toBe('CONFLICT');
});

test('a name means the outermost role, and the inner one keeps working for its holders', async () => {
  const { rostra, give, can } = await openAcme();
  await rostra.createRole({ name: 'admin', owner: 'project:a', allow: ['billing'] });
  await give('user:bob', 'admin', 'project:a');
  await rostra.createRole({ name: 'admin', owner: 'global' });
  expect(await rostra.hasRole({ subject: 'user:bob', on: 'project:a', name: 'admin' })).toBe(false);
  expect(await can('bob', 'billing', 'project:a')).toBe(true);
  expect(await rostra.revokeRole({ assignable: 'user:bob', on: 'project:a', role: 'admin' })).toEqual({
    removed: 1,
  });
});

test('a role, permission or group made under the name of a deleted one gets nothing of it', async () => {
  const { rostra, give } = await openAcme();
  const create = async () => {
    await rostra.createPermission({ name: 'files', owner, crud: true });
    await rostra.createRole({ name: 'clerk', owner, allow: ['billing'] });
  };
  await create();
  await rostra.createRole({ name: 'head', owner, includes: ['clerk'], allow: ['files'] });
  await give('user:bob', 'clerk', 'project:a');
  await give('user:bob', 'head', 'project:a');
  await give('team:core', 'editor', 'project:a');
  await rostra.grantPermission({ assignable: 'user:bob', permission: 'files:read', on: 'project:a' });

  expect(await rostra.deleteRole({ name: 'clerk', owner })).toEqual({ removed: 1 });
  expect(await rostra.deletePermission({ name: 'files', owner })).toEqual({ removed: 1 });
  expect(await rostra.deleteRoleable({ ref: 'team:core' })).toEqual({ removed: 1 });
  await create();
  await rostra.createRoleable({ ref: 'team:core', parent: owner });
  await give('user:bob', 'member', 'team:core');
  expect(await rostra.permissionsOf({ subject: 'user:bob', on: 'project:a' })).toEqual([]);
});

test('a renamed permission keeps its rules, grants and denies', async () => {
  const { rostra, give, can } = await openAcme();
  await rostra.createPermissions([{ name: 'files', owner, crud: true, title: 'Files' }]);
  await rostra.createRole({ name: 'clerk', owner, allow: ['files'], forbid: ['files:delete'] });
  await give('user:bob', 'clerk', 'project:a');
  await rostra.grantPermission({
    assignable: 'user:bob',
    permission: 'files:update',
    on: 'project:a',
    effect: 'DENY',
  });
  expect(await codeOf(rostra.updatePermission({ name: 'files', owner, newName: 'Posts' }))).toBe('CONFLICT');
  await rostra.updatePermission({ name: 'files', owner, newName: 'docs' });
  expect(await rostra.permissionsOf({ subject: 'user:bob', on: 'project:a' })).toEqual([
    'docs:create',
    'docs:read',
  ]);
  expect(await can('bob', 'files:read', 'project:a')).toBe(false);
  expect(await rostra.permission({ name: 'docs:read', on: owner })).toMatchObject({
    title: 'Files',
    crudName: 'docs',
    owner,
  });
});

test("a catalogue has the global permissions and its own tenant's, and refuses a name in use in any case", async () => {
  const { rostra } = await openAcme();
  await rostra.createPermission({ name: 'bills:pay', owner });
  const names = async (on: string) =>
    (await rostra.permissions({ on, search: 'BILL' })).nodes.map(({ name }) => name);
  expect([await names('project:a'), await names('project:g')]).toEqual([
    ['billing', 'bills:pay'],
    ['billing'],
  ]);
  for (const name of ['Bills:Pay', 'POSTS', 'posts:READ', 'Write']) {
    expect(await codeOf(rostra.createPermission({ name, owner })), name).toBe('CONFLICT');
  }
  expect(await codeOf(rostra.createPermission({ name: 'authz:more', owner }))).toBe('BAD_USER_INPUT');
});

test("a role's permissions and a permission's roles are filtered by effect and directness", async () => {
  const { rostra } = await openAcme();
  await rostra.createRole({
    name: 'mixed',
    owner,
    includes: ['accountant'],
    allow: ['posts:*', { permission: 'posts:update', when: 'resource.draft' }],
    forbid: ['posts:delete', { permission: 'posts:create', when: 'resource.locked' }],
  });
  const mixed = { name: 'mixed', on: owner };
  const { nodes } = await rostra.rolePermissions(mixed);
  expect(
    nodes.map((each) => [each.permission, each.effect, each.direct, each.inheritedFrom, each.conditional]),
  ).toEqual([
    ['billing', 'ALLOW', true, 'accountant', false],
    ['posts:create', 'ALLOW', false, null, true],
    ['posts:delete', 'FORBID', true, null, false],
    ['posts:read', 'ALLOW', false, null, false],
    ['posts:update', 'ALLOW', true, null, false],
  ]);
  const holders = async (filter: object) =>
    (await rostra.permissionRoles({ name: 'posts:delete', on: owner, ...filter })).map(
      ({ role }) => role.name,
    );
  expect(await holders({ effect: 'ALLOW', direct: false })).toEqual(['root', 'owner']);
  expect(await holders({ effect: 'FORBID' })).toEqual(['mixed']);
  expect(await rostra.roleAllows({ ...mixed, anyOf: ['posts:delete', 'billing'] })).toBe(true);
  expect(await rostra.roleAllows({ ...mixed, allOf: ['posts:create', 'billing'] })).toBe(false);
});

test('roles compare by level', async () => {
  const { rostra } = await openAcme();
  const compare = (to: string) => rostra.compareRoles({ name: 'editor', to, on: owner });
  expect(await compare('viewer')).toEqual({
    higher: true,
    lower: false,
    equal: false,
    higherOrEqual: true,
    lowerOrEqual: false,
  });
  expect(await compare('editor')).toEqual({
    higher: false,
    lower: false,
    equal: true,
    higherOrEqual: true,
    lowerOrEqual: true,
  });
});

test('a hashed key depends on the secret, and is accepted wherever a name is', async () => {
  const policy = '{ tenancy: off, roleKeys: hashed, roles: { admin: {} } }';
  await expect(openRostra(policy)).rejects.toThrow('roleKeySecret');
  const rostra = await openRostra(policy, { roleKeySecret: 'one secret of enough length' });
  const other = await openTwin(rostra, { roleKeySecret: 'another secret of enough length' });
  const { key } = (await rostra.role({ name: 'admin', on: 'global' }))!;
  expect(key).toMatch(/^[\da-f]{64}$/);
  expect(await other.role({ name: key, on: 'global' })).toBeNull();
  await rostra.assignRole({ assignable: 'user:ada', role: key, on: 'global' });
  expect(await rostra.hasRole({ subject: 'user:ada', on: 'global', name: key })).toBe(true);
  expect((await rostra.roster({ role: key })).totalCount).toBe(1);
  expect(await rostra.revokeRole({ assignable: 'user:ada', on: 'global', role: key })).toEqual({
    removed: 1,
  });
});

test('changing a result does not change the next answer', async () => {
  const { rostra } = await openAcme();
  await rostra.updateRoleable({ ref: 'project:a', attributes: { tags: ['x'] } });
  ((await rostra.roleable({ ref: 'project:a' }))!.attributes.tags as string[]).push('y');
  (await rostra.role({ name: 'viewer', on: owner }))!.allow.push({ permission: '*', when: null });
  expect((await rostra.roleable({ ref: 'project:a' }))!.attributes).toEqual({ tags: ['x'] });
  expect((await rostra.role({ name: 'viewer', on: owner }))!.allow).toHaveLength(1);
});
