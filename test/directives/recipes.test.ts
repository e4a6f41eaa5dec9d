import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApolloServer } from '@apollo/server';
import responseCachePlugin from '@apollo/server-plugin-response-cache';
import {
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import SchemaBuilder from '@pothos/core';
import { createClient } from 'graphql-ws';
import { useServer } from 'graphql-ws/use/ws';
import { createYoga, maskError } from 'graphql-yoga';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { authzContext, guards, type Credentials } from '../../src/directives/index.js';
import { RostraError } from '../../src/model/errors.js';
import { Topic } from './support/topic.js';
import { brief, openWorld, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const identify = ({ token, header }: Credentials) => ({
  subject: token && `user:${token}`,
  tenant: header('X-Tenant'),
});

const sdl = `
  enum CacheControlScope { PUBLIC PRIVATE }
  directive @cacheControl(maxAge: Int, scope: CacheControlScope) on FIELD_DEFINITION | OBJECT
  type Query {
    news: Int @cacheControl(maxAge: 60)
    total: Int @cacheControl(maxAge: 60) @hasPermission(name: "budget")
    hinted: Int @hasPermission(name: "view", on: "project:1", onDeny: OMIT)
    projects: [Project!] @cacheControl(maxAge: 60)
    required: Int
  }
  type Project @cacheControl(maxAge: 60) @hasPermission(name: "view", on: "project:{self.id}", onDeny: OMIT) { id: ID }`;
let news = 0;
const resolvers = {
  Query: {
    news: () => ++news,
    total: () => 7,
    projects: async () => rows(1, 3),
    required: (_: unknown, __: unknown, { authz }: any) => authz.require('edit', 'project:3'),
    async hinted(_: unknown, __: unknown, ___: unknown, info: any) {
      await null;
      info.cacheControl.setCacheHint({ maxAge: 60, scope: 'PUBLIC' });
      return 7;
    },
  },
};

async function post(url: string, name: string | null, body: unknown) {
  const response = await fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'x-tenant': 'tenant:acme',
      ...(name && { authorization: `Bearer ${name}` }),
    },
    body: JSON.stringify(typeof body === 'string' ? { query: body } : body),
  });
  return { body: (await response.json()) as any, cache: response.headers.get('cache-control') };
}

async function expectGuarded(url: string) {
  const query = '{ total projects { id } }';
  expect((await post(url, 'ada', query)).body).toEqual({ data: { total: 7, projects: rows(1) } });
  expect((await post(url, 'gus', query)).body).toEqual({
    data: { total: null, projects: rows(3) },
    errors: [
      {
        message: 'You are not allowed to do this.',
        path: ['total'],
        locations: [{ line: 1, column: 3 }],
        extensions: { code: 'FORBIDDEN' },
      },
    ],
  });
  expect(brief((await post(url, null, query)).body).errors).toEqual(['total UNAUTHENTICATED']);
  expect(brief((await post(url, 'ada', '{ required }')).body).errors).toEqual(['required FORBIDDEN']);
}

describe('Apollo Server', () => {
  async function start() {
    const server = new ApolloServer({
      schema: world.protect(sdl, resolvers),
      allowBatchedHttpRequests: true,
      includeStacktraceInErrorResponses: false,
      plugins: [
        responseCachePlugin(),
        ApolloServerPluginUsageReportingDisabled(),
        ApolloServerPluginSchemaReportingDisabled(),
      ],
    });
    const { url } = await startStandaloneServer(server, {
      context: authzContext(world.rostra, identify),
      listen: { host: '127.0.0.1', port: 0 },
    });
    onTestFinished(() => server.stop());
    return url.replace('localhost', '127.0.0.1');
  }

  it('enforces guards and formats their errors', async () => expectGuarded(await start()));

  it("never gives one viewer's answer to another from its response cache", async () => {
    const url = await start();
    const first = await post(url, 'ada', '{ news }');
    expect([first.cache, (await post(url, 'gus', '{ news }')).body]).toEqual([
      'max-age=60, public',
      first.body,
    ]);
    for (const query of ['{ total }', '{ hinted }', '{ projects { id } }']) {
      const [ada, gus] = [await post(url, 'ada', query), await post(url, 'gus', query)];
      expect([ada.cache, gus.cache]).toEqual(['no-store', 'no-store']);
      expect(gus.body.data).not.toEqual(ada.body.data);
    }
  });

  it('checks each operation of a batch', async () => {
    const { body } = await post(await start(), 'vic', [{ query: '{ hinted }' }, { query: '{ total }' }]);
    expect(body.map(brief)).toEqual([
      { data: { hinted: 7 } },
      { data: { total: null }, errors: ['total FORBIDDEN'] },
    ]);
  });
});

describe('GraphQL Yoga', () => {
  it('enforces guards, and does not mask their errors', async () => {
    const yoga = createYoga({
      schema: world.protect(sdl, resolvers),
      context: authzContext(world.rostra, identify),
      logging: false,
      maskedErrors: {
        maskError: (error: any, ...rest) =>
          error.originalError instanceof RostraError ? error : maskError(error, ...rest),
      },
    });
    const server = createServer(yoga);
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    await expectGuarded(`http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`);
  });
});

describe('graphql-ws', () => {
  it("ends a socket's rights when its token expires", async () => {
    let now = Date.now();
    const expiresAt = new Date(now + 3_600_000);
    const timed = await openWorld({ clock: () => new Date(now) });
    const topic = new Topic();
    const schema = timed.protect(
      `type Query { x: Int @hasPermission(name: "view", on: "project:1") }
       type Subscription { ticks: Int @hasPermission(name: "view", on: "project:1") }`,
      { Query: { x: () => 1 }, Subscription: { ticks: { subscribe: () => topic.listen() } } },
    );
    const context = authzContext(timed.rostra, ({ token }) => ({ subject: `user:${token}`, expiresAt }));
    const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    await new Promise((resolve) => sockets.once('listening', resolve));
    const server = useServer({ schema, context }, sockets);
    const client = createClient({
      url: `ws://127.0.0.1:${(sockets.address() as AddressInfo).port}`,
      webSocketImpl: WebSocket,
      connectionParams: { authorization: 'Bearer vic' },
      lazy: false,
      retryAttempts: 0,
    });
    onTestFinished(async () => {
      await client.dispose();
      await server.dispose();
    });

    const events = client.iterate({ query: 'subscription { ticks }' });
    await vi.waitUntil(() => topic.listeners === 1, 30_000);
    topic.publish({ ticks: 1 });
    expect((await events.next()).value).toEqual({ data: { ticks: 1 } });
    now = expiresAt.getTime() + 1;
    topic.publish({ ticks: 2 });
    expect(brief((await events.next()).value)).toEqual({
      data: { ticks: null },
      errors: ['ticks UNAUTHENTICATED'],
    });
    expect([(await events.next()).done, topic.listeners]).toEqual([true, 0]);
    expect(brief((await client.iterate({ query: '{ x }' }).next()).value).errors).toEqual([
      'x UNAUTHENTICATED',
    ]);
  });

  it('never lets a connection param pass for a header', async () => {
    const seen = vi.fn(identify);
    const connectionParams = { 'x-tenant': 'tenant:globex' };
    const request = { headers: { authorization: 'bearer vic' } };
    await authzContext(world.rostra, seen)({ connectionParams, extra: { request } });
    expect(seen).toHaveReturnedWith({ subject: 'user:vic', tenant: null });
  });
});

describe('Pothos', () => {
  it('enforces guards in the extensions of types, interfaces, fields, arguments and input fields', async () => {
    const builder = new SchemaBuilder({});
    const owner = guards({ roleIs: { name: 'owner', on: 'project:1' } });
    const Node = builder.interfaceRef<{ id: string }>('Node').implement({
      extensions: guards({ hasPermission: { name: 'view', onDeny: 'OMIT' } }),
      fields: (t) => ({ id: t.exposeID('id') }),
      resolveType: () => 'Project',
    });
    builder.objectRef<{ id: string }>('Project').implement({
      interfaces: [Node],
      extensions: guards({ roleable: { ref: 'project:{self.id}' } }),
      fields: (t) => ({
        budget: t.int({ extensions: guards({ hasPermission: { name: 'budget' } }), resolve: () => 5 }),
      }),
    });
    const Filter = builder.inputType('Filter', {
      fields: (t) => ({ archived: t.boolean({ extensions: owner }) }),
    });
    builder.queryType({
      fields: (t) => ({
        nodes: t.field({
          type: [Node],
          args: { all: t.arg.boolean({ extensions: owner }), filter: t.arg({ type: Filter }) },
          extensions: guards({ public: {} }),
          resolve: () => rows(1, 3),
        }),
      }),
    });
    const schema = world.rostra.protect(builder.toSchema(), { requireCoverage: true });
    const query =
      '{ nodes { id ... on Project { budget } } a: nodes(all: true) { id } b: nodes(filter: { archived: true }) { id } }';
    expect(await world.as(schema, 'ada')(query)).toEqual({
      data: { nodes: [{ id: '1', budget: 5 }], a: rows(1), b: rows(1) },
    });
    expect((await world.as(schema, 'vic')(query)).data).toEqual({
      nodes: [{ id: '1', budget: null }],
      a: null,
      b: null,
    });
  });
});
