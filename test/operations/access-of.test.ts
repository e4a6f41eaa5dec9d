import { beforeAll, expect, test } from 'vitest';
import { fill } from '../../examples/demo/data.js';
import type { Rostra } from '../../src/index.js';
import { DEMO_POLICY } from '../console/support/data.js';
import { ask, codeOf, openRostra } from '../support/rostra.js';

let rostra: Rostra;
beforeAll(async () => {
  rostra = await openRostra({}, { policy: DEMO_POLICY });
  await fill(rostra);
  await rostra.createPermission({ name: 'vat:file', owner: 'tenant:acme-eu' });
  await rostra.createRoleable({ ref: 'project:inner', parent: 'project:website' });
  await rostra.grantPermissions([
    { assignable: 'user:zed', permission: 'budget:*', on: 'global' },
    { assignable: 'user:nil', permission: 'posts:read', on: 'global', effect: 'DENY' },
    { assignable: 'user:dee', permission: 'authz:decisions:read', on: 'tenant:acme-eu', effect: 'DENY' },
  ]);
});

test('accessOf agrees with permissionsOf and rolesOf on every scope, a page at a time', async () => {
  const scopes = ['global', ...(await rostra.roleables()).nodes.map(({ ref }) => ref)];
  const people = ['ada', 'bob', 'cy', 'eli', 'fay', 'gus', 'hal', 'ines', 'root', 'zed', 'nil'];
  for (const subject of [...people.map((id) => `user:${id}`), 'team:freelancers']) {
    const expected = [];
    for (const on of scopes) {
      const permissions = await rostra.permissionsOf({ subject, on });
      const roles = (await rostra.rolesOf({ subject, on })).map(({ name }) => name);
      if (permissions.length > 0)
        expected.push({ on, roles, permissions, permissionCount: permissions.length });
    }
    expect(await rostra.accessOf({ subject })).toMatchObject({
      nodes: expected,
      totalCount: expected.length,
    });
    const paged = [];
    for (let after: string | null = null, more = true; more;) {
      const { nodes, pageInfo } = await rostra.accessOf({ subject }, { first: 1, after, count: false });
      paged.push(...nodes);
      [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
    }
    expect(paged).toEqual(expected);
  }
});

test('within narrows accessOf, and permissionsEach shortens each list but not its count', async () => {
  const query = `{ accessOf(input: { subject: "user:bob", within: "project:website", permissionsEach: 1 }) {
    nodes { on permissions permissionCount } } }`;
  expect((await ask(rostra, 'user:bob', query)).data.accessOf.nodes).toEqual([
    { on: 'project:inner', permissions: ['budget:read'], permissionCount: 5 },
    { on: 'project:website', permissions: ['budget:read'], permissionCount: 5 },
  ]);
  expect(await codeOf(rostra.accessOf({ subject: 'user:bob', permissionsEach: -1 }))).toBe('BAD_USER_INPUT');
});

test('asking about someone else needs authz:decisions:read, and leaves out where that is denied', async () => {
  const about = (asker: string | null, within: string) =>
    rostra.session({ subject: asker }).accessOf({ subject: 'user:ada', within });
  expect(await codeOf(about(null, 'tenant:acme'))).toBe('UNAUTHENTICATED');
  expect(await codeOf(about('user:bob', 'tenant:acme'))).toBe('FORBIDDEN');
  expect(await codeOf(about('user:cy', 'tenant:acme'))).toBe('FORBIDDEN');
  expect(await codeOf(about('user:dee', 'global'))).toBe('FORBIDDEN');
  const seen = (await about('user:dee', 'tenant:acme')).nodes.map(({ on }) => on);
  expect(seen).toContain('project:website');
  expect(seen.filter((on) => /acme-eu|paris/.test(on))).toEqual([]);
});
