import { beforeAll, expect, test } from 'vitest';
import { Rostra } from '../../src/index.js';
import { openAcme } from '../support/acme.js';
import { codeOf } from '../support/rostra.js';

let rostra: any;
beforeAll(
  async () =>
    ({ rostra } = await openAcme({
      limits: { batch: 8, attributeBytes: 100, treeDepth: 3, groupDepth: 2 },
    })) && undefined,
);

const max = { assignable: 'user:max', on: 'tenant:acme' };

test.each([
  ['revokeRole', { ...max, assignable: '' }, 'assignable: "" is not a ref'],
  ['revokeRole', { ...max, assignable: undefined }, 'assignable'],
  ['revokeRole', { ...max, role: undefined }, 'role is undefined'],
  ['revokeRole', { ...max, role: '' }, 'is empty'],
  ['revokeRole', { ...max, rol: 'viewer' }, 'Unknown key "rol". Did you mean "role"?'],
  ['revokeRoles', [{ ...max, role: undefined }], 'inputs[0]: role is undefined'],
  ['removeMember', { tenant: 'tenant:acme' }, 'assignable'],
  ['resetAssignable', { ref: 'user:max', within: undefined }, 'within is undefined'],
  ['deleteRoleable', { ref: 'global' }, 'only the root scope'],
  ['deleteTenant', undefined, 'expected object'],
  ['deleteTenant', { ref: 'project:a' }, 'is not a tenant'],
  ['roster', { assignabel: 'user:max' }, 'Did you mean "assignable"?'],
  ['check', { subject: 'user:max', permission: 'billing', scope: 'global' }, 'Unknown key "scope"'],
  ['check', { subject: 'user:*', permission: 'billing', on: 'global' }, 'cannot be "*"'],
  ['check', { subject: 'user: max', permission: 'billing', on: 'global' }, 'outer space'],
  ['check', { subject: 'user:\ud800', permission: 'billing', on: 'global' }, 'lone surrogate'],
  ['check', { subject: `user:${'x'.repeat(256)}`, permission: 'billing', on: 'global' }, 'longer than 255'],
  ['hasRole', { subject: 'user:max', on: 'global', name: 'a', atLeast: 'b' }, 'exactly one'],
  ['hasRole', { subject: 'user:max', on: 'global', allOf: [] }, 'allOf'],
  ['assignRole', { ...max, role: 'viewer', expiresAt: '2030-01-31' }, 'RFC 3339'],
  ['assignRole', max, 'no defaultRole'],
  ['createRoleable', { ref: 'projcet:1', parent: 'global' }, 'Did you mean "project"?'],
  ['updateRoleable', { ref: 'project:a', attributes: { text: '\0' } }, 'NUL'],
  ['updateRoleable', { ref: 'project:a', attributes: { n: NaN } }, 'NaN'],
])('%s refuses %j, names the cause, and changes nothing', async (operation, input, cause) => {
  const before = (await rostra.activity()).totalCount;
  await expect(rostra[operation](input)).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(cause),
  });
  expect((await rostra.activity()).totalCount).toBe(before);
});

test('a cursor of another list, or a made-up one, is refused', async () => {
  const { pageInfo } = await rostra.roleables();
  for (const after of [pageInfo.endCursor, 'nonsense', ''])
    expect(await codeOf(rostra.roster({}, { after }))).toBe('BAD_USER_INPUT');
});

test('input past a limit is refused', async () => {
  const cyclic: any = {};
  cyclic.self = cyclic;
  await rostra.createRoleables([
    { ref: 'project:deep', parent: 'project:a' },
    { ref: 'team:outer', parent: 'tenant:acme' },
    { ref: 'team:outermost', parent: 'tenant:acme' },
  ]);
  await rostra.assignRole({ assignable: 'team:core', role: 'member', on: 'team:outer' });
  for (const call of [
    () => rostra.roster({}, { first: 1001 }),
    () => rostra.checkMany(Array(9).fill({ subject: 'user:max', permission: 'billing', on: 'global' })),
    () => rostra.updateAssignable({ ref: 'user:max', attributes: { text: 'x'.repeat(100) } }),
    () => rostra.updateAssignable({ ref: 'user:max', attributes: cyclic }),
    () => rostra.createRoleable({ ref: 'project:deeper', parent: 'project:deep' }),
    () => rostra.updateRoleable({ ref: 'project:a', parent: 'project:b' }),
    () => rostra.assignRole({ assignable: 'team:outer', role: 'member', on: 'team:outermost' }),
  ]) {
    expect(await codeOf(call()), String(call)).toBe('LIMIT_EXCEEDED');
  }
});

test('a session must say who it is for, and open refuses options that it does not know', async () => {
  expect(() => rostra.session({})).toThrow('subject');
  await expect(Rostra.open({ policy: {}, database: ':memory:', shema: 'x' } as never)).rejects.toThrow(
    'Did you mean "schema"?',
  );
  await expect(Rostra.open({ policy: {}, database: 'mysql://user:secret@localhost/db' })).rejects.toThrow(
    'postgres:// URL',
  );
  await expect(Rostra.open({ policy: {}, database: ':memory:', schema: 'a"; drop' })).rejects.toThrow(
    'letters, digits',
  );
});
