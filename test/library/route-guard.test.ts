import { once } from 'node:events';
import express from 'express';
import fastify from 'fastify';
import { beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../src/client/index.js';
import { routeGuard, type Rostra, type RouteRule } from '../../src/index.js';
import { cleanUp } from '../support/database.js';
import { openRostra, openTwin } from '../support/rostra.js';
import { ADMIN_KEY, serve } from '../support/server.js';

const RULES: Record<string, RouteRule<any>> = {
  '/view/:id': { permission: 'view', on: 'project:{id}' },
  '/misnamed/:id': { permission: 'view', on: 'project:{projectId}' },
  '/own/:id': { role: 'owner', on: 'project:{id}' },
  '/senior': { atLeast: 'viewer', on: 'tenant' },
  '/post/:id': { permission: 'view', on: async ({ params }) => (params.id === '7' ? 'project:1' : null) },
  '/spend/:amount': {
    permission: 'spend',
    on: 'project:1',
    resource: ({ params }) => ({ amount: Number(params.amount) }),
  },
  '/broken': { permission: 'view', on: () => Promise.reject(undefined) },
};

let rostra: Rostra;
beforeAll(async () => {
  rostra = await openRostra(`
    tenancy: open
    types: { tenant: {}, project: { idFormat: integer } }
    permissions: { view: {}, spend: {} }
    roles:
      owner: { level: 90, allow: ['*'] }
      viewer: { level: 10, allow: [view, { permission: spend, when: resource.amount < 10 }] }
      banned: { suspends: true }`);
  await rostra.createTenant({ ref: 'tenant:acme' });
  await rostra.createRoleable({ ref: 'project:1', parent: 'tenant:acme' });
  await rostra.assignRoles([
    { assignable: 'user:ada', role: 'owner', on: 'global' },
    { assignable: 'user:bob', role: 'viewer', on: 'project:1' },
    { assignable: 'user:eve', role: 'banned', on: 'global' },
  ]);
});

describe.each(['express', 'fastify'] as const)('on %s', (framework) => {
  async function start(source: { session(options: any): any }) {
    const guard = routeGuard<any>(({ headers }) =>
      source.session({ subject: headers['x-user'] ?? null, tenant: 'tenant:acme' }),
    );
    let handled = 0;
    let url: string;
    if (framework === 'express') {
      const app = express();
      for (const [path, rule] of Object.entries(RULES))
        app.get(path, guard.express(rule), (_, response) => response.json(++handled));
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      cleanUp(() => server.close().closeAllConnections());
      url = `http://127.0.0.1:${(server.address() as any).port}`;
    } else {
      const app = fastify({ forceCloseConnections: true });
      for (const [path, rule] of Object.entries(RULES))
        app.get(path, { preHandler: guard.fastify(rule) }, async () => ++handled);
      url = await app.listen({ host: '127.0.0.1', port: 0 });
      cleanUp(() => app.close());
    }
    return async (user: string | null, path: string) => {
      const before = handled;
      const response = await fetch(url + path, { headers: user ? { 'x-user': `user:${user}` } : {} });
      const code = /"code":"(\w+)"/.exec(await response.text())?.[1];
      expect(handled - before).toBe(Number(response.ok));
      return [response.status, code].join(' ').trim();
    };
  }

  test.each(['local', 'remote'])('a route runs only for a %s session that passes', async (kind) => {
    const client =
      kind === 'remote' && (await connect({ url: (await serve(rostra)).endpoint, key: ADMIN_KEY }));
    if (client) cleanUp(() => client.close());
    const get = await start(client || rostra);
    const no = '403 FORBIDDEN';
    for (const [user, path, answer] of [
      ['bob', '/view/1', '200'],
      ['bob', '/view/2', no],
      [null, '/view/1', '401 UNAUTHENTICATED'],
      [null, '/post/7', '401 UNAUTHENTICATED'],
      ['eve', '/view/1', '403 ACCOUNT_SUSPENDED'],
      ['ada', '/view/nonsense', no],
      ['ada', '/misnamed/1', no],
      ['ada', '/own/1', '200'],
      ['bob', '/own/1', no],
      ['ada', '/senior', '200'],
      ['bob', '/senior', no],
      ['bob', '/post/7', '200'],
      ['ada', '/post/8', no],
      ['bob', '/spend/9', '200'],
      ['bob', '/spend/10', no],
      ['ada', '/broken', '500'],
    ] as const)
      expect(await get(user, path), `${user} ${path}`).toBe(answer);
  });

  test('a route answers 503 when the check cannot be made', async () => {
    const closed = await openTwin(rostra);
    await closed.close();
    expect(await (await start(closed))('ada', '/view/1')).toBe('503 UNAVAILABLE');
  });
});

test.each<[any, string]>([
  [{ on: 'global' }, 'Give exactly one of permission, role, atLeast.'],
  [{ permision: 'view', on: 'global' }, 'Did you mean "permission"?'],
  [{ permission: 'view' }, 'on: Expected a scope'],
  [{ permission: 'view', on: '{ref}' }, 'is not a ref'],
])('the rule %j is refused at the start', (rule, message) => {
  expect(() => routeGuard(() => rostra.session({ subject: null })).express(rule)).toThrow(message);
});
