import { graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import type { RostraClient } from '../../src/client/index.js';
import { brief, build } from '../directives/support/world.js';
import { openAcme } from '../support/acme.js';
import { codeOf, openRostra } from '../support/rostra.js';
import { answerOf, serve, tokenFor } from '../support/server.js';
import { connectTo, keyFor } from './support.js';

const ASKING = 'authz:decisions:read';
let acme: Awaited<ReturnType<typeof openAcme>>;
let server: Awaited<ReturnType<typeof serve>>;
let operator: RostraClient;
beforeAll(async () => {
  acme = await openAcme();
  server = await serve(acme.rostra);
  operator = await connectTo(server.endpoint);
});

const service = async (name: string, permissions: string[], on?: string) =>
  connectTo(server.endpoint, await keyFor(acme.rostra, name, permissions, on));
const olga = { subject: 'user:olga' };
const denyCy = { assignable: 'user:cy', permission: 'billing', on: 'project:b' };

async function guarded(client: RostraClient, options: Parameters<RostraClient['session']>[0], on: string) {
  const schema = client.protect(build(`type Query { x: Int @hasPermission(name: "billing", on: "${on}") }`));
  const contextValue = { authz: client.session(options) };
  const { errors } = brief(await graphql({ schema, source: '{ x }', contextValue }));
  return errors?.[0].slice(2) ?? 'OK';
}

describe('a remote session', () => {
  it('can do only what both its subject and the key may', async () => {
    const client = await service('writer', [ASKING, 'authz:grants:write', 'posts']);
    const grant = (session: any, permission: string) =>
      codeOf(session.grantPermission({ ...denyCy, permission }));
    expect(await grant(client.session(olga), 'posts:read')).toBe('OK');
    expect(await grant(client.session({ subject: 'user:bob' }), 'posts:update')).toBe('FORBIDDEN');
    expect(await grant(client.session(olga), 'billing')).toBe('ESCALATION');
    expect(await grant(operator.session({ subject: 'user:max' }), 'billing')).toBe('ESCALATION');
    expect(await codeOf(client.session(olga).roster({ on: 'tenant:acme' }))).toBe('FORBIDDEN');
    expect(await codeOf(client.session(olga).roster({ assignable: 'user:olga' }))).toBe('FORBIDDEN');
    expect(
      (await acme.rostra.activity({ action: 'grantPermission', target: 'user:cy' })).nodes,
    ).toMatchObject([{ actor: 'user:olga' }]);
    await expect
      .poll(() => server.logs)
      .toContainEqual(
        expect.objectContaining({ caller: 'user:olga', through: expect.stringMatching(/^key /) }),
      );
  });

  it('carries its tenant and its roles, which give the key nothing', async () => {
    const client = await service('asker', [ASKING]);
    const root = { subject: 'user:rae', roles: ['root'] };
    expect(await client.session(root).can('billing', 'project:g')).toBe(true);
    expect(await client.session({ ...root, roles: ['owner'] }).can('billing', 'project:g')).toBe(false);
    expect(await guarded(client, root, 'project:g')).toBe('OK');
    expect(await codeOf(client.session(root).createApiKey({ assignable: 'user:olga' }))).toBe('FORBIDDEN');
    expect(await codeOf(client.session({ ...root, subject: 'service:asker' }).roles({ on: 'global' }))).toBe(
      'FORBIDDEN',
    );
    expect(await client.session({ ...olga, tenant: 'tenant:acme' }).viewer()).toMatchObject({
      ref: 'user:olga',
      tenant: { slug: 'acme' },
    });
    expect(await guarded(client, { ...olga, tenant: 'tenant:acme' }, 'tenant')).toBe('OK');
  });

  it('counts a role under its old name, as a local session does', async () => {
    const rostra = await openRostra({
      permissions: { billing: {} },
      sessionRoles: ['blocked'],
      roles: { blocked: { suspends: true, renamedFrom: 'banned' } },
    });
    await rostra.grantPermission({ assignable: 'user:ada', permission: 'billing', on: 'global' });
    const client = await connectTo((await serve(rostra)).endpoint);
    const ada = { subject: 'user:ada', roles: ['banned'] };
    expect(await client.session({ ...ada, roles: [] }).can('billing', 'global')).toBe(true);
    expect(await rostra.session(ada).can('billing', 'global')).toBe(false);
    expect(await client.session(ada).can('billing', 'global')).toBe(false);
    expect(await guarded(client, ada, 'global')).toBe('ACCOUNT_SUSPENDED');
    expect(await client.session(ada).viewer()).toMatchObject({ suspended: true });
    expect(await client.extractPolicies(() => ada)({}, {})).toEqual([]);
  });

  it('tells a key that may not ask nothing about any subject', async () => {
    await acme.give('user:sam', 'banned', 'global');
    const client = await service('idle', []);
    const seen = (subject: string) => {
      const session = client.session({ subject });
      const calls = [
        session.viewer(),
        session.tenant({ ref: 'tenant:acme' }),
        session.can('billing', 'project:a'),
        session.hasRole({ subject, on: 'project:a', name: 'owner' }),
        session.check({ subject: 'service:idle', permission: 'billing', on: 'project:a' }),
      ];
      return Promise.all([
        ...calls.map((call) => call.then(String, String)),
        guarded(client, { subject }, 'project:a'),
      ]);
    };
    const ofOwner = await seen('user:olga');
    expect(ofOwner).toEqual([...Array(5).fill(expect.stringContaining('The key needs')), 'FORBIDDEN']);
    expect(await seen('user:sam')).toEqual(ofOwner);
    expect(await seen('user:nobody')).toEqual(ofOwner);
  });

  it("of a tenant's key reaches that tenant alone", async () => {
    const client = await service('acme', [ASKING], 'tenant:acme');
    expect(await guarded(client, olga, 'project:a')).toBe('OK');
    expect(await guarded(client, { subject: 'user:gus' }, 'project:g')).toBe('FORBIDDEN');
    expect(await codeOf(client.session({ ...olga, tenant: 'tenant:acme' }).viewer())).toBe('OK');
    expect(await codeOf(client.session({ subject: 'user:gus', tenant: 'tenant:globex' }).viewer())).toBe(
      'FORBIDDEN',
    );
  });

  it("does not show a tenant's key who is suspended in another tenant", async () => {
    const far = 'tenant:globex';
    await acme.rostra.addMember({ tenant: far, assignable: 'user:sue', role: 'banned' });
    const client = await service('curious', [ASKING], 'tenant:acme');
    const sue = client.session({ subject: 'user:sue', tenant: 'tenant:acme' });
    expect(await codeOf(sue.tenant({ ref: far }))).toBe('FORBIDDEN');
    expect(await codeOf(sue.roster({ on: far }))).toBe('FORBIDDEN');
    expect(await codeOf(sue.roles({ on: far }))).toBe('FORBIDDEN');
    expect(await codeOf(sue.rolesOf({ subject: 'user:gus', on: far }))).toBe('FORBIDDEN');
    expect(await codeOf(operator.session({ subject: 'user:sue' }).roster({ on: far }))).toBe(
      'ACCOUNT_SUSPENDED',
    );
  });

  it('is anonymous with no subject, and past its expiry, even for the operator', async () => {
    for (const options of [{ subject: null }, { ...olga, expiresAt: new Date(0) }]) {
      const session = operator.session(options);
      expect([await session.viewer(), await session.can('billing', 'project:a')]).toEqual([null, false]);
      expect(await codeOf(session.require('billing', 'project:a'))).toBe('UNAUTHENTICATED');
      expect(await codeOf(session.roles({ on: 'global' }))).toBe('UNAUTHENTICATED');
    }
  });

  it("does not show its user a revoked key as the user's own fault", async () => {
    const client = await service('gone', [ASKING]);
    const [{ id }] = (await acme.rostra.apiKeys({ assignable: 'service:gone' })).nodes;
    await acme.rostra.revokeApiKey({ id });
    expect(await guarded(client, olga, 'project:a')).toBe('UNAVAILABLE');
    expect(await codeOf(client.session(olga).require('billing', 'project:a'))).toBe('UNAVAILABLE');
  });
});

describe('acting for a subject', () => {
  const send = async (bearer: string, body: object) =>
    answerOf(
      await fetch(server.endpoint, {
        method: 'POST',
        headers: { 'content-type': 'application/json', authorization: bearer && `Bearer ${bearer}` },
        body: JSON.stringify(body),
      }),
    );
  const query = '{ viewer { ref } }';

  it('is never open to a person, whatever they hold, nor to nobody', async () => {
    await acme.give('user:root', 'root', 'global');
    const token = await tokenFor('root');
    expect((await send(token, { query, extensions: { actFor: olga } })).code).toBe('FORBIDDEN');
    expect((await send('', { query, extensions: { actFor: olga } })).code).toBe('UNAUTHENTICATED');
    for (const field of [
      'answers(sessions: [], questions: []) { allowed }',
      'gatewayPolicies(session: { subject: "user:olga" })',
      'clientSetup { roles }',
    ])
      expect((await send(token, { query: `{ ${field} }` })).code).toBe('FORBIDDEN');
  });

  it("is refused, and not run with the key's own rights, when it is malformed", async () => {
    const key = await keyFor(acme.rostra, 'careless', [ASKING]);
    for (const actFor of [null, 'user:olga', {}, { subject: null }, { ...olga, role: 'root' }])
      expect(await send(key, { query, extensions: { actFor } })).toMatchObject({
        status: 400,
        code: 'BAD_USER_INPUT',
      });
    const search = new URLSearchParams({ query, extensions: JSON.stringify({ actFor: olga }) });
    const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
    expect((await fetch(`${server.endpoint}?${search}`, { headers })).status).toBe(400);
  });
});

describe('changes', () => {
  const filter = { within: 'tenant:acme', kind: 'CUSTOM' } as const;
  const log = (action: string) => acme.rostra.logActivity({ on: 'tenant:acme', action });

  it('misses nothing from the moment that it resolves, and resumes from a cursor', async () => {
    const stream = await operator.changes(filter);
    const logged = await log('first');
    await log('second');
    const { value } = await stream.next();
    expect(value.node).toEqual(logged);
    await stream.return!();
    for await (const { node } of await operator.changes(filter, { after: value.cursor })) {
      expect(node.action).toBe('second');
      break;
    }
    expect(await codeOf(operator.changes(filter, { after: 'made-up' }))).toBe('BAD_USER_INPUT');
  });

  it("has its session's rights, at the start and for each event", async () => {
    const bob = operator.session({ subject: 'user:bob' });
    expect(await codeOf(bob.changes(filter))).toBe('FORBIDDEN');
    const grant = { assignable: 'user:bob', permission: 'authz:activity:read', on: 'tenant:acme' };
    await acme.rostra.grantPermission(grant);
    const stream = await bob.changes(filter);
    await log('seen');
    expect((await stream.next()).value.node.action).toBe('seen');
    await acme.rostra.revokePermission(grant);
    await log('unseen');
    expect(await codeOf(stream.next())).toBe('FORBIDDEN');
  });

  it('ends when the client closes, and is UNAVAILABLE when the server does', async () => {
    const own = await serve(acme.rostra);
    const [leaving, staying] = [await connectTo(own.endpoint), await connectTo(own.endpoint)];
    const streams = [await leaving.changes(filter), await staying.changes(filter)];
    await log('heard');
    for (const stream of streams) await stream.next();
    const [left, lost] = [streams[0].next(), codeOf(streams[1].next())];
    await leaving.close();
    expect(await left).toEqual({ done: true, value: undefined });
    await own.close();
    expect(await lost).toBe('UNAVAILABLE');
  });
});
