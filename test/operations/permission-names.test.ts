import { expect, test } from 'vitest';
import { codeOf, openRostra } from '../support/rostra.js';

/** Max manages both tenants, and holds no permission of the application's. */
async function setUp() {
  const rostra = await openRostra(`
    tenancy: open
    types: { project: {} }
    roles: { manager: { allow: ['authz:*'] }, owner: { allow: ['*'] } }`);
  await rostra.createTenant({ ref: 'tenant:acme' });
  await rostra.createTenant({ ref: 'tenant:eu', parent: 'tenant:acme' });
  await rostra.assignRole({ assignable: 'user:max', role: 'manager', on: 'tenant:acme' });
  await rostra.assignRole({ assignable: 'user:olga', role: 'owner', on: 'tenant:acme' });
  const as = (subject: string) => rostra.session({ subject });
  return { rostra, max: as('user:max'), olga: as('user:olga') };
}

test('nobody gains a permission by giving its name to one that they hold', async () => {
  const { rostra, max, olga } = await setUp();
  await rostra.createPermission({ name: 'lunch', owner: 'tenant:acme' });
  await rostra.grantPermission({ assignable: 'user:max', permission: 'lunch', on: 'tenant:acme' });
  const rename = { name: 'lunch', owner: 'tenant:acme', newName: 'payroll' };

  await expect(max.updatePermission(rename)).rejects.toMatchObject({
    code: 'ESCALATION',
    message: expect.stringContaining('rename the permission "lunch": you lack "payroll"'),
  });
  expect(await olga.updatePermission(rename)).toEqual(['payroll']);
});

test.each([true, false])(
  'a new permission does not widen the grants of an inner one with the same name (crud: %s)',
  async (crud) => {
    const { rostra, max, olga } = await setUp();
    await rostra.createPermission({ name: 'reports', owner: 'tenant:eu', crud: !crud });
    await rostra.grantPermission({ assignable: 'user:max', permission: 'reports', on: 'tenant:eu' });
    const outer = { name: 'reports', owner: 'tenant:acme', crud };

    expect(await codeOf(max.createPermission(outer))).toBe('ESCALATION');
    expect(await codeOf(olga.createPermission(outer))).toBe('OK');
  },
);

test('an outer permission with the name and kind of an inner one needs only the right to create permissions', async () => {
  const { rostra, max } = await setUp();
  await rostra.createPermission({ name: 'reports', owner: 'tenant:eu' });
  expect(await max.createPermission({ name: 'reports', owner: 'tenant:acme' })).toEqual(['reports']);
});

test('a move is refused where the name in a grant or a role would stand for other permissions', async () => {
  const { rostra } = await setUp();
  await rostra.createTenant({ ref: 'tenant:us', parent: 'tenant:acme' });
  await rostra.createPermissions([
    { name: 'reports', owner: 'tenant:eu', crud: true },
    { name: 'reports', owner: 'tenant:us' },
    { name: 'reports:delete', owner: 'tenant:us' },
  ]);
  await rostra.createRoleable({ ref: 'project:a', parent: 'tenant:eu' });
  await rostra.grantPermission({
    assignable: 'user:bob',
    permission: 'reports',
    on: 'project:a',
    effect: 'DENY',
  });
  await rostra.createRole({ name: 'temp', owner: 'project:a', allow: ['*'], forbid: ['reports'] });

  await expect(rostra.updateRoleable({ ref: 'project:a', parent: 'tenant:us' })).rejects.toMatchObject({
    code: 'CONFLICT',
    message: expect.stringContaining(
      'the grant of "reports" of user:bob on project:a, the role "temp" of project:a',
    ),
  });
});

test.each(['reports', 'Reports', 'REPORTS:read'])(
  'a permission cannot be renamed to %s above "reports"',
  async (newName) => {
    const { rostra } = await setUp();
    await rostra.createPermission({ name: 'reports', owner: 'tenant:eu', crud: true });
    await rostra.createPermission({ name: 'lunch', owner: 'tenant:acme' });
    await expect(
      rostra.updatePermission({ name: 'lunch', owner: 'tenant:acme', newName }),
    ).rejects.toMatchObject({
      code: 'CONFLICT',
      message: `The name "${newName}" is taken in the catalogue of tenant:eu.`,
    });
  },
);
