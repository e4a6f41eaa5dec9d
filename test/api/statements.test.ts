import { beforeAll, expect, test } from 'vitest';
import type { Rostra } from '../../src/index.js';
import { openAcme } from '../support/acme.js';
import { ask, countStatements } from '../support/rostra.js';

/** The same calls run on a store with few rows and on one with many, in order, each from an empty cache. */
const stores: { rostra: Rostra; each: (make: (n: number) => object) => object[] }[] = [];

beforeAll(async () => {
  for (const size of [3, 120]) {
    const { rostra, give } = await openAcme();
    await give('user:olga', 'owner', 'global');
    stores.push({ rostra, each: (make) => Array.from({ length: size }, (_, n) => make(n)) });
  }
});

const acme = 'tenant:acme';
const pair = (n: number) => ({ assignable: `user:${n}`, on: `project:${n}` });
const bulk = (name: string, type: string, fields = '') =>
  `mutation ($inputs: [${type}!]!) { ${name}(inputs: $inputs) ${fields} }`;
const entry = '{ assignable { ref attributes } role { name includes permissions { totalCount } } }';
const roleable = `{ attributes parent { ref parent { ref } } tenant { slug members { totalCount nodes { attributes } } }
  roles { name allows(permission: "billing") } roster { totalCount nodes ${entry} } }`;

test.each<[string, string, ((n: number) => object)?]>([
  [
    'createRoleables',
    bulk('createRoleables', 'CreateRoleableInput', '{ ref }'),
    (n) => ({ ref: `project:${n}`, parent: 'project:a', attributes: { n } }),
  ],
  [
    'creating groups',
    bulk('createRoleables', 'CreateRoleableInput', '{ ref }'),
    (n) => ({ ref: `team:${n}`, parent: 'project:b' }),
  ],
  [
    'creating tenants',
    bulk('createRoleables', 'CreateRoleableInput', '{ ref }'),
    (n) => ({ ref: `tenant:${n}`, parent: acme }),
  ],
  [
    'addMembers',
    bulk('addMembers', 'AddMemberInput', '{ attributes }'),
    (n) => ({ tenant: acme, assignable: `user:${n}` }),
  ],
  [
    'createPermissions',
    bulk('createPermissions', 'CreatePermissionInput'),
    (n) => ({ name: `p${n}`, owner: acme }),
  ],
  [
    'createRoles',
    bulk('createRoles', 'CreateRoleInput', '{ name }'),
    (n) => ({ name: 'own', owner: `project:${n}`, allow: [{ permission: 'p0' }] }),
  ],
  ['assignRoles', bulk('assignRoles', 'AssignRoleInput', entry), (n) => ({ ...pair(n), role: 'own' })],
  [
    'joining groups',
    bulk('assignRoles', 'AssignRoleInput', '{ on }'),
    (n) => ({ assignable: `user:${n}`, on: `team:${n}`, role: 'member' }),
  ],
  [
    'nesting groups',
    bulk('assignRoles', 'AssignRoleInput', '{ on }'),
    (n) => ({ assignable: `team:${n}`, on: 'team:core', role: 'member' }),
  ],
  [
    'giving to groups',
    bulk('assignRoles', 'AssignRoleInput', '{ on }'),
    (n) => ({ assignable: `team:${n}`, on: acme, role: 'viewer' }),
  ],
  [
    'grantPermissions',
    bulk('grantPermissions', 'GrantPermissionInput', '{ on }'),
    (n) => ({ ...pair(n), permission: 'billing', effect: 'DENY' }),
  ],
  [
    'checkMany',
    'query ($inputs: [CheckInput!]!) { checkMany(inputs: $inputs) { explanation } }',
    (n) => ({ subject: `user:${n}`, on: `project:${n}`, permission: 'p0' }),
  ],
  [
    'roleablesFor',
    `{ roleablesFor(input: { subject: "user:max", permission: "write", type: "project" }) { totalCount nodes ${roleable} } }`,
  ],
  ['roleables', `{ roleables(input: { type: "tenant", parent: "tenant:acme" }) { nodes ${roleable} } }`],
  [
    'subjectsWith',
    '{ subjectsWith(input: { permission: "posts:read", on: "project:b" }) { totalCount nodes { attributes } } }',
  ],
  ['roster', `{ roster(input: { within: "tenant:acme" }) { totalCount nodes ${entry} } }`],
  ['grants', '{ grants(input: {}) { totalCount nodes { assignable { attributes } } } }'],
  [
    'permissions',
    '{ permissions(on: "tenant:acme") { nodes { roles(on: "project:1") { role { name } } } } }',
  ],
  ['viewer', '{ viewer { tenants { nodes { members { nodes { ref } } } } } }'],
  ['activity', '{ activity(input: {}) { totalCount nodes { after } } }'],
  [
    'a rename',
    'mutation { updatePermission(input: { name: "p0", owner: "tenant:acme", newName: "first" }) }',
  ],
  ['a move', 'mutation { updateRoleable(input: { ref: "project:a", parent: "project:b" }) { ref } }'],
  [
    'revokePermissions',
    bulk('revokePermissions', 'RevokePermissionInput', '{ removed }'),
    (n) => ({ ...pair(n), permission: 'billing' }),
  ],
  ['revokeRoles', bulk('revokeRoles', 'RevokeRoleInput', '{ removed }'), pair],
  ['deleteRoleable', 'mutation { deleteRoleable(input: { ref: "project:b" }) { removed } }'],
])('%s costs as many statements for many rows as for few', async (_name, query, make) => {
  const counts = [];
  for (const { rostra, each } of stores) {
    rostra.clearCache();
    const run = async () =>
      expect((await ask(rostra, 'user:olga', query, make && { inputs: each(make) })).errors).toBeUndefined();
    counts.push(await countStatements(rostra, run));
  }
  expect(counts[1]).toBe(counts[0]);
});
