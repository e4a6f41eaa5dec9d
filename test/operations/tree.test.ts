import { expect, test } from 'vitest';
import { openAcme, refsOf } from '../support/acme.js';
import { codeOf, openRostra } from '../support/rostra.js';

test('a tenant has a unique slug, a name and a parent', async () => {
  const { rostra } = await openAcme();
  const eu = await rostra.createTenant({ ref: 'tenant:7', slug: 'acme-eu', parent: 'tenant:acme' });
  expect(eu).toEqual({
    ref: 'tenant:7',
    slug: 'acme-eu',
    name: '7',
    parent: { ref: 'tenant:acme', slug: 'acme', name: 'acme', parent: null },
  });
  expect(await codeOf(rostra.createTenant({ ref: 'tenant:8', slug: 'acme-eu' }))).toBe('CONFLICT');
  await rostra.updateTenant({ ref: 'tenant:7', slug: 'eu', name: 'Europe' });
  expect(await codeOf(rostra.createTenant({ ref: 'tenant:8', slug: 'acme-eu' }))).toBe('OK');
  expect(refsOf(await rostra.roleables({ search: 'EUROPE' }))).toEqual(['tenant:7']);
  expect(refsOf(await rostra.roleables({ parent: 'tenant:acme', type: 'project' }))).toEqual([
    'project:a',
    'project:b',
  ]);
});

test('the same new ref or slug from two calls at once is one success and one conflict', async () => {
  const { rostra } = await openAcme();
  for (const inputs of [
    [{ ref: 'tenant:x' }, { ref: 'tenant:x' }],
    [
      { ref: 'tenant:y', slug: 'same' },
      { ref: 'tenant:z', slug: 'same' },
    ],
  ]) {
    expect((await Promise.all(inputs.map((input) => codeOf(rostra.createTenant(input))))).sort()).toEqual([
      'CONFLICT',
      'OK',
    ]);
  }
});

test('a move takes the whole subtree, and is refused if it would leave something in it invalid', async () => {
  const { rostra, can } = await openAcme();
  await rostra.createRoleable({ ref: 'project:sub', parent: 'project:a' });
  await rostra.createPermission({ name: 'local', owner: 'tenant:acme' });
  await rostra.createRole({ name: 'ours', owner: 'project:sub', allow: ['local'] });
  await rostra.assignRole({ assignable: 'user:bob', role: 'viewer', on: 'project:sub' });
  const move = () => rostra.updateRoleable({ ref: 'project:a', parent: 'tenant:globex' });
  await expect(move()).rejects.toThrow(
    'the role "viewer" of user:bob on project:sub, the role "ours" of project:sub',
  );

  await rostra.addMember({ tenant: 'tenant:globex', assignable: 'user:bob' });
  await rostra.resetRole({ name: 'ours', owner: 'project:sub' });
  await move();
  expect(await rostra.roleable({ ref: 'project:sub' })).toMatchObject({
    tenant: { ref: 'tenant:globex' },
    parent: { ref: 'project:a' },
  });
  expect([await can('olga', 'billing', 'project:sub'), await can('gus', 'billing', 'project:sub')]).toEqual([
    false,
    true,
  ]);
});

test('a group cannot move out of a tenant in which it holds something', async () => {
  const { rostra, give } = await openAcme();
  await give('team:core', 'viewer', 'project:a');
  expect(await codeOf(rostra.updateRoleable({ ref: 'team:core', parent: 'tenant:globex' }))).toBe('CONFLICT');
});

test('with open tenancy guests hold roles anywhere, and with none there are no tenants', async () => {
  const open = await openRostra('{ tenancy: open, roles: { guest: {} } }');
  await open.createTenant({ ref: 'tenant:t' });
  await open.assignRole({ assignable: 'user:ada', role: 'guest', on: 'tenant:t' });
  expect(refsOf(await open.tenantsOf({ subject: 'user:ada' }))).toEqual(['tenant:t']);
  expect((await open.members({ tenant: 'tenant:t' })).totalCount).toBe(0);
  await expect((await openRostra('tenancy: off')).createTenant({ ref: 'tenant:t' })).rejects.toThrow(
    'tenancy: off',
  );
});

test("seed roles may include each other, and a session's subject is the creator", async () => {
  const rostra = await openRostra(`
    tenancy: off
    types:
      board: { selfService: true, creatorRole: lead, seedRoles: { reader: { allow: [read] }, lead: { includes: [reader] } } }
    permissions: [read]
    roles: { maker: { allow: [authz:roleables:write] } }`);
  await rostra.assignRole({ assignable: 'user:ada', role: 'maker', on: 'global' });
  const ada = rostra.session({ subject: 'user:ada' });
  expect(await codeOf(ada.createRoleable({ ref: 'board:1', parent: 'global', creator: 'user:eve' }))).toBe(
    'FORBIDDEN',
  );
  await ada.createRoleable({ ref: 'board:1', parent: 'global' });
  expect(await ada.can('read', 'board:1')).toBe(true);
});
