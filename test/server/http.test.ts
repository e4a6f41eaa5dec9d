import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { getIntrospectionQuery } from 'graphql';
import { auditServer } from 'graphql-http';
import { afterEach, expect, test, vi } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { openTwin } from '../support/rostra.js';
import { ADMIN_KEY, answerOf, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme } from './fixture.js';

const rostra = await openAcme();
const { url, endpoint, ask, logs } = await serve(rostra);
const post = (body: string | Uint8Array, headers: object = {}, to = endpoint) =>
  fetch(to, { method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } });

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test("it passes every MUST of graphql-http's audit", async () => {
  const musts = (await auditServer({ url: endpoint })).filter(({ name }) => name.startsWith('MUST'));
  expect(musts.length).toBeGreaterThan(10);
  expect(musts.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});

test.each([
  ['BAD_USER_INPUT', '"acme" is not a ref', '{ tenant(ref: "acme") { ref } }', {}],
  [
    'BAD_USER_INPUT',
    '"acme" is not a ref',
    'query ($ref: Ref!) { tenant(ref: $ref) { ref } }',
    { ref: 'acme' },
  ],
  ['BAD_USER_INPUT', '"onn"', '{ roster(input: { onn: "global" }) { totalCount } }', {}],
  [
    'BAD_USER_INPUT',
    '"onn"',
    'query ($i: RosterFilter!) { roster(input: $i) { totalCount } }',
    { i: { onn: 'global' } },
  ],
  ['BAD_USER_INPUT', 'was not provided', 'query ($ref: Ref!) { tenant(ref: $ref) { ref } }', {}],
  ['GRAPHQL_PARSE_FAILED', 'Syntax Error', '{ viewer {', {}],
  ['GRAPHQL_VALIDATION_FAILED', 'Did you mean "viewer"', '{ viewr { ref } }', {}],
  [
    'GRAPHQL_VALIDATION_FAILED',
    'within itself',
    '{ viewer { tenant { ...A } } } fragment A on Tenant { parent { ...A } }',
    {},
  ],
  ['BAD_REQUEST', 'WebSocket', 'subscription { changes(input: {}) { cursor } }', {}],
])('a bad operation gets 400 and %s: %s', async (code, message, query, variables) => {
  const answer = await ask(ADMIN_KEY, query, variables);
  expect([answer.status, answer.errors![0].extensions]).toEqual([400, { code }]);
  expect(answer.errors![0].message).toContain(message);
});

test("an operation's error keeps its code, item, place and path", async () => {
  const { errors } = await ask(
    ADMIN_KEY,
    'mutation { assignRoles(inputs: [{ assignable: "user:x", role: "ownr", on: "global" }]) { on } }',
  );
  expect(errors).toEqual([
    {
      message: expect.stringContaining('owner'),
      locations: [{ line: 1, column: 12 }],
      path: ['assignRoles'],
      extensions: { code: 'NOT_FOUND', item: 0 },
    },
  ]);
});

test('a request that cannot be read gets a GraphQL error that names the cause', async () => {
  const refusal = async (response: Promise<Response>) => {
    const { status, errors } = await answerOf(await response);
    return `${status} ${errors![0].message}`;
  };
  expect(await refusal(post('{"query":'))).toBe('400 The body is not valid JSON.');
  expect(await refusal(post(Buffer.from('{"query":"\xff"}', 'latin1')))).toBe('400 The body is not UTF-8.');
  expect(await refusal(post('null'))).toMatch(/^400 POST body missing/);
  expect(await refusal(post(JSON.stringify([{ query: VIEWER }])))).toMatch(/^400 .*batching/);
  expect(await refusal(fetch(`${url}/nowhere`))).toMatch(/^404 /);
  expect(await refusal(fetch(`${url}/%zz`))).toBe('400 The URL is malformed.');
});

test('a fault inside the server shows the client nothing, and is logged under the request id', async () => {
  const { database } = rostra[CALLER].runtime.store;
  vi.spyOn(database, 'query').mockRejectedValue(new TypeError('select secret from rostra.entry'));
  for (const bearer of [ADMIN_KEY, await tokenFor('ada')]) {
    const { errors, headers } = await ask(bearer, CHECK);
    expect(JSON.stringify(errors)).not.toMatch(/secret|stack|\.ts/);
    expect(errors![0].extensions.code).toMatch(/^(INTERNAL_SERVER_ERROR|UNAVAILABLE)$/);
    const logged = logs.find(
      ({ level, reqId }) => level === 'error' && reqId === headers.get('x-request-id'),
    );
    expect(JSON.stringify(logged.err)).toContain('select secret');
  }
});

test('without its database the server is alive, not ready, and UNAVAILABLE', async () => {
  const twin = await openTwin(rostra);
  const server = await serve(twin);
  const statuses = () =>
    Promise.all(['healthz', 'readyz'].map(async (path) => (await fetch(`${server.url}/${path}`)).status));
  const ada = await tokenFor('ada');
  expect((await server.ask(ada, CHECK)).data.check.allowed).toBe(true);
  expect(await statuses()).toEqual([200, 200]);
  await twin.close();
  expect(await statuses()).toEqual([200, 503]);
  expect(await server.ask(ada, CHECK)).toMatchObject({ status: 503, code: 'UNAVAILABLE' });
});

test('introspection is on in production, until it is turned off', async () => {
  vi.stubEnv('NODE_ENV', 'production');
  expect((await (await serve(rostra)).ask(null, getIntrospectionQuery())).data.__schema.queryType.name).toBe(
    'Query',
  );
  const closed = await serve(rostra, { introspection: false });
  expect((await closed.ask(null, getIntrospectionQuery())).code).toBe('GRAPHQL_VALIDATION_FAILED');
  expect((await closed.ask(null, '{ __typename }')).data).toEqual({ __typename: 'Query' });
});

test("a browser gets no page of Apollo's", async () => {
  const response = await fetch(endpoint, { headers: { accept: 'text/html' } });
  expect(response.headers.get('content-type')).toContain('json');
});

test('what a form or an image can send is refused, and GET runs no mutation', async () => {
  const get = (query: string, headers = {}) =>
    fetch(`${endpoint}?${new URLSearchParams({ query })}`, { headers });
  const preflighted = { 'apollo-require-preflight': 'true' };
  expect((await post(JSON.stringify({ query: VIEWER }), { 'content-type': 'text/plain' })).status).toBe(415);
  expect((await answerOf(await get(VIEWER))).errors![0].message).toContain('CSRF');
  expect((await get(VIEWER, preflighted)).status).toBe(200);
  expect((await get('mutation { __typename }', preflighted)).status).toBe(405);
});

test('CORS is closed, and opens only to the origins that are listed', async () => {
  const allowed = async (to: string, origin: string) => {
    const headers = { origin, 'access-control-request-method': 'POST' };
    const responses = [await fetch(to, { method: 'OPTIONS', headers }), await post('{}', { origin }, to)];
    return responses.map((response) => response.headers.get('access-control-allow-origin'));
  };
  const app = 'https://app.example.com';
  const open = await serve(rostra, { corsOrigins: [app] });
  expect(await allowed(endpoint, app)).toEqual([null, null]);
  expect(await allowed(open.endpoint, app)).toEqual([app, app]);
  expect(await allowed(open.endpoint, 'https://other.example.com')).toEqual([null, null]);
});

test('a request that offers an upgrade to HTTP/2 is answered as usual', async () => {
  const headers = { connection: 'Upgrade', upgrade: 'h2c', 'content-type': 'application/json' };
  const answer = await new Promise((resolve, reject) =>
    request(endpoint, { method: 'POST', headers, agent: false }, (response) => resolve(json(response)))
      .on('error', reject)
      .end(JSON.stringify({ query: VIEWER })),
  );
  expect(answer).toEqual({ data: { viewer: null } });
});

test('a stop answers the request under way, and cuts one that outlasts the drain', async () => {
  const { database } = rostra[CALLER].runtime.store;
  const query = database.query.bind(database);
  for (const drainMs of [30_000, 0]) {
    const server = await serve(rostra, { drainMs });
    let release!: () => void;
    const held = vi.spyOn(database, 'query').mockClear();
    held.mockImplementationOnce((...args) =>
      new Promise<void>((go) => (release = go)).then(() => query(...args)),
    );
    const answer = server.ask(ADMIN_KEY, CHECK).catch(() => 'cut');
    await vi.waitFor(() => expect(held).toHaveBeenCalled(), 20_000);
    const closed = server.close();
    await expect(fetch(`${server.url}/healthz`)).rejects.toThrow();
    if (drainMs > 0) release();
    await closed;
    expect(await answer).toEqual(
      drainMs > 0 ? expect.objectContaining({ data: { check: { allowed: true } } }) : 'cut',
    );
  }
});

test('a port in use is named', async () => {
  await expect(serve(rostra, { port: Number(new URL(url).port) })).rejects.toThrow('the port is in use');
});
