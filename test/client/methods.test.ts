import { beforeAll, describe, expect, it } from 'vitest';
import type { RostraClient } from '../../src/client/index.js';
import type { Rostra } from '../../src/index.js';
import { declarations, operations } from '../../src/operations/index.js';
import { acmePolicy, openAcme, openExampleStore } from '../support/acme.js';
import { codeOf, openRostra } from '../support/rostra.js';
import { serve } from '../support/server.js';
import { connectTo } from './support.js';

const NOW = new Date('2030-01-01T00:00:00Z');
const LATER = new Date('2031-01-01T00:00:00Z');
const acme = 'tenant:acme';
const bob = { assignable: 'user:bob', on: 'project:a' };
const asked = { subject: 'user:bob', on: 'project:a' };
const auditor = { name: 'auditor', owner: acme };

/** Every method, in an order in which each finds what it needs. */
const calls: [string, unknown?, unknown?][] = [
  ['viewer'],
  ['createTenant', { ref: 'tenant:emea', parent: acme, slug: null }],
  ['createTenant', { ref: 'tenant:gone', parent: null }],
  ['updateTenant', { ref: 'tenant:emea', name: 'EMEA' }],
  ['createRoleable', { ref: 'project:e', parent: 'tenant:emea', attributes: { since: NOW, n: [1, null] } }],
  [
    'createRoleables',
    [
      { ref: 'project:f', parent: 'project:e' },
      { ref: 'project:top', parent: 'global' },
    ],
  ],
  ['updateRoleable', { ref: 'project:f', attributes: { open: true } }],
  ['tenant', { ref: 'tenant:emea' }],
  ['tenant', { ref: 'tenant:none' }],
  ['roleable', { ref: 'project:f' }],
  ['roleable', { ref: 'tenant:emea' }],
  ['roleables'],
  ['roleables', { within: acme }, { first: 2, count: false }],
  ['addMember', { tenant: acme, assignable: 'user:di' }],
  ['addMembers', [{ tenant: 'tenant:emea', assignable: 'user:di', role: 'viewer' }]],
  ['members', { tenant: acme }, { first: 2, after: null }],
  ['tenantsOf', { subject: 'user:di' }],
  ['updateAssignable', { ref: 'user:bob', attributes: { desk: 4 } }],
  ['assignable', { ref: 'user:bob' }],
  ['createPermission', { name: 'reports', owner: acme, crud: true }],
  ['createPermissions', [{ name: 'exports', owner: acme, crud: null }]],
  ['updatePermission', { name: 'exports', owner: acme, title: 'Exports' }],
  ['permission', { name: 'exports', on: acme }],
  ['permissions', { on: acme, search: 'port' }],
  ['createRole', { ...auditor, allow: ['reports', { permission: 'billing', when: 'resource.open' }] }],
  ['createRoles', [{ name: 'guest', owner: acme, includes: ['auditor'] }]],
  ['updateRole', { ...auditor, level: 5, title: null }],
  ['changeRules', { ...auditor, forbid: ['reports:delete'] }],
  ['role', { name: 'auditor', on: 'project:a' }],
  ['roles', { on: acme }],
  ['assignableRoles', { on: acme, expiresAt: LATER }],
  ['rolePermissions', { name: 'guest', on: acme }, { first: 3 }],
  ['roleAllows', { name: 'guest', on: acme, anyOf: ['reports:read'] }],
  ['compareRoles', { name: 'auditor', to: 'owner', on: acme }],
  ['permissionRoles', { name: 'reports:read', on: acme, effect: 'ALLOW' }],
  ['assignRole', { ...bob, role: 'viewer', expiresAt: LATER }],
  ['assignRoles', [{ ...bob, role: 'auditor', expiresAt: '2031-01-01T02:00:00+02:00' }]],
  ['changeRole', { ...bob, from: 'viewer', to: 'editor' }],
  ['changeRole', { ...bob, from: 'editor', to: 'viewer', expiresAt: null }],
  ['syncRoles', { ...bob, roles: ['editor', 'auditor'] }],
  ['roster', { within: acme }],
  ['grantPermission', { ...bob, permission: 'posts:update', effect: 'DENY', when: 'context.night' }],
  ['grantPermissions', [{ ...bob, permission: 'exports', effect: null }]],
  ['grants', { assignable: 'user:bob' }],
  ['check', { ...asked, permission: 'posts:read' }],
  ['check', { ...asked, permission: 'posts:update' }],
  ['checkMany', [true, false].map((open) => ({ ...asked, permission: 'billing', resource: { open } }))],
  ['checkMany', []],
  ['hasRole', { ...asked, atLeast: 'viewer' }],
  ['permissionsOf', { ...asked, context: new Map([['night', false]]) }],
  ['rolesOf', asked],
  ['accessOf', { subject: 'user:bob' }],
  ['roleablesFor', { subject: 'user:olga', permission: 'billing', type: 'project', within: null }],
  ['subjectsWith', { permission: 'posts:read', on: 'project:a' }],
  ['logActivity', { on: acme, action: 'export', data: { rows: 3 } }],
  ['activity', { kind: 'CUSTOM', since: NOW }],
  ['doctor'],
  ['revokePermission', { ...bob, permission: 'exports' }],
  ['revokePermissions', [{ ...bob, permission: 'posts:update' }]],
  ['revokeRole', { ...bob, role: 'auditor' }],
  ['revokeRoles', [bob]],
  ['resetAssignable', { ref: 'user:di', grants: false }],
  ['resetRole', auditor],
  ['deleteRole', auditor],
  ['deletePermission', { name: 'exports', owner: acme }],
  ['clearTenantRoster', { tenant: acme, keep: ['owner'] }],
  ['removeMember', { tenant: acme, assignable: 'user:di' }],
  ['deleteRoleable', { ref: 'project:e' }],
  ['deleteTenant', { ref: 'tenant:gone' }],
  ['apiKeys'],
];

const bad: [string, unknown?, unknown?][] = [
  ['revokeRole', { ...bob, role: undefined }],
  ['revokeRoles', [bob, { ...bob, role: undefined }]],
  ['changeRole', { ...bob, from: undefined, to: 'viewer' }],
  ['clearTenantRoster', { tenant: acme, keep: undefined }],
  ['resetAssignable', { ref: 'user:bob', within: undefined }],
  ['revokeRole', { ...bob, rol: undefined }],
  ['revokeRole', { ...bob, assignable: '' }],
  ['revokeRole'],
  ['roles', { on: acme, search: 'x' }],
  ['roster', { on: acme }, { frist: 1 }],
  ['roster', { on: acme }, { first: 1001 }],
  ['roster', { on: acme }, { after: 'nonsense' }],
  ['assignRole', { ...bob, role: 'editr' }],
  ['assignRole', { ...bob, role: 'member' }],
  ['assignRole', { ...bob, role: 'viewer', expiresAt: new Date(NaN) }],
  ['assignRole', { ...bob, on: 'project:g', role: 'viewer' }],
  [
    'assignRoles',
    [
      { ...bob, role: 'viewer' },
      { ...bob, role: 'editr' },
    ],
  ],
  [
    'assignRoles',
    [
      { ...bob, role: 'viewer' },
      { ...bob, on: 'a' },
    ],
  ],
  ['assignRoles', { ...bob, role: 'viewer' }],
  ['syncRoles', { ...bob, roles: 'viewer' }],
  ['revokeRole', { assignable: 'user:gus', on: 'tenant:globex' }],
  ['createTenant', { ref: acme }],
  ['updateAssignable', { ref: 'user:bob', attributes: { n: NaN } }],
  ['updateAssignable', { ref: 'user:bob', attributes: { tags: new Set('a') } }],
  ['check', { ...asked, permission: 'billing', on: 'a' }],
  ['check', { ...asked, permission: 'billing', resource: 'a' }],
  ['checkMany', [{ ...asked, permission: 'billing' }, { ...asked }]],
  ['hasRole', asked],
  ['roleAllows', { name: 'nobody', on: acme, permission: 'billing' }],
];

describe.each([undefined, 'authz'])('with the name prefix %s, a client', (namePrefix) => {
  let local: any;
  let served: any;
  let remote: any;
  beforeAll(async () => {
    local = (await openAcme({ clock: () => NOW })).rostra;
    served = (await openAcme({ clock: () => NOW })).rostra;
    remote = await connectTo((await serve(served, { namePrefix, introspection: false })).endpoint);
  });

  it('gives what the library gives, for every method', async () => {
    for (const [name, input, page] of calls) {
      let expected = await local[name](input, page);
      // Cursors hold ids that differ from store to store.
      if (expected?.pageInfo) expected = await served[name](input, page);
      const plain = (value: any) => value?.toJSON?.() ?? value;
      expect(await remote[name](input, page), name).toStrictEqual(
        Array.isArray(expected) ? expected.map(plain) : plain(expected),
      );
    }
    expect(Object.keys(operations).filter((name) => typeof remote[name] !== 'function')).toEqual([]);
  });

  it('fails with the code and the item that the library does', async () => {
    const failureOf = (call: Promise<unknown>) =>
      call.then(
        () => 'no error',
        (e) => [e.name, e.extensions],
      );
    for (const [name, input, page] of bad) {
      const expected = await failureOf(local[name](input, page));
      expect(expected, name).not.toBe('no error');
      expect(await failureOf(remote[name](input, page)), `${name} ${JSON.stringify(input)}`).toEqual(
        expected,
      );
    }
  });
});

/** Other tests call these: one streams, and the other needs the id of a key. */
const TESTED_ELSEWHERE = ['changes', 'revokeApiKey'];
const unlisted = Object.keys(operations).filter(
  (name) => !TESTED_ELSEWHERE.includes(name) && !calls.some(([called]) => called === name),
);

it.each(unlisted)(
  '%s is not among those calls, so a client must give the same shape for its example',
  async (name) => {
    const { example } = (declarations as any)[name];
    expect(example, 'its example').toBeDefined();
    // Ids and keys differ from store to store.
    const shapeOf = (value: unknown) =>
      JSON.parse(JSON.stringify(value, (_key, each) => (typeof each === 'string' ? 'text' : each)));
    const local: any = await openExampleStore();
    const remote: any = await connectTo((await serve(await openExampleStore())).endpoint);
    expect(shapeOf(await remote[name](example))).toEqual(shapeOf(await local[name](example)));
  },
);

describe('a client', () => {
  let rostra: Rostra;
  let endpoint: string;
  let client: RostraClient;
  beforeAll(async () => {
    rostra = await openRostra(
      acmePolicy.replace('project: {}', 'project: {}\n  order: { idFormat: integer }'),
    );
    ({ endpoint } = await serve(rostra));
    client = await connectTo(endpoint);
  });

  it('has the fluent handle', async () => {
    const ada = client.on('global').for('user:ada');
    await ada.assign('editor');
    expect(await Promise.all([ada.is('editor'), ada.can('write'), ada.can('billing')])).toEqual([
      true,
      true,
      false,
    ]);
    expect(await ada.detach()).toEqual({ removed: 1 });
  });

  it('makes a key that connects until it is revoked', async () => {
    const { id, key, createdAt } = await client.createApiKey({ assignable: 'service:short' });
    const short = await connectTo(endpoint, key);
    expect(await short.viewer()).toEqual({ ref: 'service:short', tenant: null, suspended: false });
    expect(await client.revokeApiKey({ id })).toMatchObject({ id, createdAt });
    expect(await codeOf(short.viewer())).toBe('UNAUTHENTICATED');
    expect(await codeOf(connectTo(endpoint, key))).toBe('UNAUTHENTICATED');
  });

  it('gets parents from a tree that is deeper than a query may be', async () => {
    const refOf = (n: number) => (n < 0 ? 'global' : `${n < 30 ? 'tenant' : 'project'}:d${n}`);
    await client.createRoleables(
      Array.from({ length: 60 }, (_, n) => ({ ref: refOf(n), parent: refOf(n - 1) })),
    );
    expect(await client.roleable({ ref: refOf(59) })).toEqual(await rostra.roleable({ ref: refOf(59) }));
    expect(await client.tenant({ ref: refOf(29) })).toEqual(await rostra.tenant({ ref: refOf(29) }));
  });

  it("stays within the server's limits with the largest page and the largest bulk call", async () => {
    for (const name of ['roleables', 'roster', 'grants', 'activity'] as const)
      expect(await codeOf(client[name]({ within: 'global' }, { first: 1000 })), name).toBe('OK');
    // Each fails at its first item, and so after the server has weighed the request.
    const many = (input: any) => Array(10_000).fill(input);
    const nowhere = { assignable: 'user:ada', on: 'project:none' };
    expect(await codeOf(client.assignRoles(many({ ...nowhere, role: 'viewer', expiresAt: null })))).toBe(
      'NOT_FOUND',
    );
    expect(await codeOf(client.createRoleables(many({ ref: 'project:x', parent: 'project:none' })))).toBe(
      'NOT_FOUND',
    );
    expect(await codeOf(client.createRoles(many({ name: 'x', owner: 'project:none' })))).toBe('NOT_FOUND');
  });

  it("reads a session's options as the library does", () => {
    expect(client.session({ subject: 'order:007' }).subject).toBe('order:7');
    for (const options of [
      {},
      { subject: 'ada' },
      { subject: 'global' },
      { subject: null, tenant: 'project:1' },
      { subject: null, tennant: 'tenant:a' },
    ])
      expect(() => client.session(options as any)).toThrow(
        expect.objectContaining({ code: 'BAD_USER_INPUT' }),
      );
  });
});
