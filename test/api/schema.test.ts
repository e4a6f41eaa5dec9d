import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges, findDangerousChanges, parse, subscribe } from 'graphql';
import { expect, test } from 'vitest';
import { openAcme } from '../support/acme.js';
import { ask } from '../support/rostra.js';

test('the schema has all of the core contract, with the same defaults', async () => {
  const { rostra } = await openAcme();
  const core = buildSchema(readFileSync(new URL('core.graphql', import.meta.url), 'utf8'));
  expect(findBreakingChanges(core, rostra.schema)).toEqual([]);
  expect(findDangerousChanges(core, rostra.schema).filter(({ type }) => !type.includes('ADDED'))).toEqual([]);
});

test('a role assigned over GraphQL is what the viewer then has', async () => {
  const { rostra } = await openAcme();
  const assign = `mutation { assignRole(input: { assignable: "user:bob", role: "editor", on: "tenant:acme", expiresAt: "2100-01-01T00:00:00Z" }) {
    role { name } createdBy expiresAt } }`;
  expect((await ask(rostra, 'user:cy', assign)).errors).toMatchObject([
    { extensions: { code: 'FORBIDDEN' } },
  ]);
  expect((await ask(rostra, null, assign)).errors).toMatchObject([
    { extensions: { code: 'UNAUTHENTICATED' } },
  ]);
  expect(await ask(rostra, 'user:max', assign)).toEqual({
    data: {
      assignRole: { role: { name: 'editor' }, createdBy: 'user:max', expiresAt: '2100-01-01T00:00:00.000Z' },
    },
  });
  const viewer = `{ viewer { tenant { slug } suspended can(permission: "write", on: "project:a") permissions(on: "project:g")
    roles(on: "project:a") { name } tenants { edges { node { ref } } } } }`;
  expect((await ask(rostra, { subject: 'user:bob', tenant: 'tenant:acme' }, viewer)).data.viewer).toEqual({
    tenant: { slug: 'acme' },
    suspended: false,
    can: true,
    permissions: [],
    roles: [{ name: 'editor' }],
    tenants: { edges: [{ node: { ref: 'tenant:acme' } }] },
  });
  expect(await ask(rostra, null, viewer)).toEqual({ data: { viewer: null } });
});

test('nested fields are guarded on their own', async () => {
  const { rostra, give } = await openAcme();
  await give('user:bob', 'viewer', 'project:a');
  for (const field of [
    'roles { name }',
    'roster { totalCount }',
    'tenant { members { totalCount } }',
    'parent { roster { totalCount } }',
  ]) {
    const query = `{ roleable(ref: "project:a") { ${field} } }`;
    expect((await ask(rostra, 'user:bob', query)).errors, field).toMatchObject([
      { extensions: { code: 'FORBIDDEN' } },
    ]);
    expect((await ask(rostra, 'user:max', query)).errors, field).toBeUndefined();
  }
});

test("a role's own fields use the request's tenant", async () => {
  const { rostra } = await openAcme();
  const { data } = await ask(
    rostra,
    { subject: 'user:max', tenant: 'tenant:acme' },
    `{ role(name: "editor", on: "project:a") { allows(permission: "write") compare(to: "owner") { lower } permissions(direct: true) { totalCount } }
       permission(name: "billing", on: "project:a") { roles(direct: true) { role { name } } } }`,
  );
  expect(data).toEqual({
    role: { allows: true, compare: { lower: true }, permissions: { totalCount: 3 } },
    permission: { roles: [{ role: { name: 'accountant' } }] },
  });
});

test('a malformed ref is bad input, as a literal and as a variable', async () => {
  const { rostra } = await openAcme();
  const literal = await ask(rostra, 'user:max', '{ roles(on: "acme") { name } }');
  const variable = await ask(rostra, 'user:max', 'query ($on: Ref!) { roles(on: $on) { name } }', {
    on: 'acme',
  });
  for (const { errors } of [literal, variable]) {
    expect(errors).toMatchObject([
      { extensions: { code: 'BAD_USER_INPUT' }, message: expect.stringContaining('is not a ref') },
    ]);
  }
});

test('a mutation sees the one before it in the same request', async () => {
  const { rostra } = await openAcme();
  const { errors } = await ask(
    rostra,
    'user:max',
    `mutation {
      revokeRole(input: { assignable: "user:max", on: "tenant:acme" }) { removed }
      assignRole(input: { assignable: "user:bob", role: "viewer", on: "project:a" }) { on }
    }`,
  );
  expect(errors).toMatchObject([{ path: ['assignRole'], extensions: { code: 'FORBIDDEN' } }]);
});

test('the changes subscription delivers edges', async () => {
  const { rostra, as, give } = await openAcme();
  const document = parse(
    'subscription { changes(input: { within: "tenant:acme" }) { cursor node { action target } } }',
  );
  const stream: any = await subscribe({
    schema: rostra.schema,
    document,
    contextValue: { authz: as('max') },
  });
  await give('user:bob', 'viewer', 'project:a');
  expect((await stream.next()).value.data.changes.node).toEqual({ action: 'assignRole', target: 'user:bob' });
  await stream.return();
});
