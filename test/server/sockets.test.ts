import { once } from 'node:events';
import { createClient } from 'graphql-ws';
import { expect, test, vi } from 'vitest';
import WebSocket from 'ws';
import { CALLER } from '../../src/library/methods.js';
import { cleanUp } from '../support/database.js';
import { countStatements, openTwin } from '../support/rostra.js';
import { ADMIN_KEY, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme } from './fixture.js';
import { OVERSIZED } from './oversized.js';

const rostra = await openAcme();
const server = await serve(rostra);
const [ada, bob] = await Promise.all([tokenFor('ada'), tokenFor('bob')]);
const CHANGES =
  'subscription ($after: String) { changes(input: { within: "tenant:acme", kind: CUSTOM }, after: $after) { cursor node { action } } }';
const socketUrl = ({ endpoint }: { endpoint: string }) => endpoint.replace('http', 'ws');
const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });
const happen = (action: string) => rostra.logActivity({ on: 'tenant:acme', action });

function connect(connectionParams: Record<string, unknown>, to = server, headers = {}) {
  const client = createClient({
    url: socketUrl(to),
    webSocketImpl: class extends WebSocket {
      constructor(url: string, protocol: string) {
        super(url, protocol, { headers });
      }
    },
    connectionParams,
    lazy: false,
    retryAttempts: 0,
    onNonLazyError: () => {},
  });
  cleanUp(() => client.terminate());
  const closed = new Promise<string>((resolve) =>
    client.on('closed', (event: any) => resolve(`${event.code} ${event.reason}`)),
  );
  /** An operation's first result, or its errors. */
  const ask = (query: string, variables?: any) =>
    new Promise<any>((next) =>
      client.subscribe({ query, variables }, { next, error: (errors) => next({ errors }), complete() {} }),
    );
  /** Follows the changes after a cursor; by default, after one that it makes. */
  async function follow(after?: string) {
    after ??= await happen('start').then(
      async () => (await rostra.activity({ action: 'start' })).edges[0].cursor,
    );
    const seen = { actions: [] as string[], cursors: [] as string[], errors: [] as any[] };
    const stop = client.subscribe<any>(
      { query: CHANGES, variables: { after } },
      {
        next({ data, errors }) {
          if (errors) return void seen.errors.push(...errors);
          seen.actions.push(data.changes.node.action);
          seen.cursors.push(data.changes.cursor);
        },
        error: (errors) => void (Array.isArray(errors) && seen.errors.push(...errors)),
        complete() {},
      },
    );
    const sees = (...actions: string[]) => vi.waitFor(() => expect(seen.actions).toEqual(actions), 20_000);
    return { ...seen, sees, stop };
  }
  return { ask, follow, closed };
}

const codeOf = (result: any) => result.errors?.[0].extensions.code;

test('a subscriber gets each change, and resumes on another server from its cursor', async () => {
  const first = await connect(bearer(ada)).follow();
  await happen('one');
  await first.sees('one');
  first.stop();
  await happen('two');
  const second = await connect(bearer(ada), await serve(await openTwin(rostra))).follow(first.cursors[0]);
  await happen('three');
  await second.sees('two', 'three');
});

test('credentials and the tenant come in the parameters or in headers', async () => {
  const query = '{ viewer { ref tenant { slug } } }';
  const given = { ...bearer(ada), 'X-Tenant': 'acme' };
  for (const client of [connect(given), connect({ headers: given }), connect({}, server, given)])
    expect((await client.ask(query)).data.viewer).toEqual({ ref: 'user:ada', tenant: { slug: 'acme' } });
  expect(await connect(bearer('wrong')).closed).toMatch(/^4403 UNAUTHENTICATED/);
  expect(await connect({ authorization: 7 }).closed).toMatch(/^4400 BAD_USER_INPUT/);
  expect(codeOf(await connect({}).ask(CHANGES))).toBe('UNAUTHENTICATED');
  expect(codeOf(await connect(bearer(bob)).ask(CHANGES))).toBe('FORBIDDEN');
});

test("each operation has the viewer's current rights, for one statement, and a stream ends with them", async () => {
  const twin = await openTwin(rostra);
  await twin.addMember({ tenant: 'tenant:acme', assignable: 'user:cy', role: 'owner' });
  const own = await openTwin(rostra);
  const client = connect(bearer(await tokenFor('cy')), await serve(own));
  expect((await client.ask(CHECK)).data.check.allowed).toBe(true);
  expect(await countStatements(own, () => client.ask(CHECK))).toBe(1);
  const stream = await client.follow();
  await happen('before');
  await stream.sees('before');
  await twin.revokeRole({ assignable: 'user:cy', on: 'tenant:acme' });
  await happen('after');
  expect(codeOf(await client.ask(CHECK))).toBe('FORBIDDEN');
  await vi.waitFor(() => expect(codeOf(stream)).toBe('FORBIDDEN'), 20_000);
  expect(stream.actions).toEqual(['before']);
});

test('a revoked key gets no later event, and its sockets close, idle or not', async () => {
  await rostra.addMember({ tenant: 'tenant:acme', assignable: 'service:feed', role: 'owner' });
  const { id, key } = await rostra.createApiKey({ assignable: 'service:feed' });
  const [idle, client] = [connect(bearer(key)), connect(bearer(key))];
  await idle.ask(VIEWER);
  const stream = await client.follow();
  await happen('before');
  await stream.sees('before');
  await rostra.revokeApiKey({ id });
  await happen('after');
  for (const { closed } of [idle, client]) expect(await closed).toMatch(/^4403 UNAUTHENTICATED.*revoked/);
  expect(stream.actions).toEqual(['before']);
});

test('a socket closes when its token expires', async () => {
  let ahead = 0;
  const client = connect(
    bearer(ada),
    await serve(await openTwin(rostra, { clock: () => new Date(Date.now() + ahead) })),
  );
  const stream = await client.follow();
  await happen('before');
  await stream.sees('before');
  ahead = 3_600_000;
  await happen('after');
  expect(await client.closed).toMatch(/^4403 UNAUTHENTICATED.*expired/);
  expect(stream.actions).toEqual(['before']);
});

test('the limits and errors of HTTP hold on a socket, which stays open', async () => {
  const client = connect(bearer(ADMIN_KEY));
  for (const [what, , query, variables] of OVERSIZED)
    expect([what, codeOf(await client.ask(query, variables))]).toEqual([what, 'LIMIT_EXCEEDED']);
  expect(codeOf(await client.ask('{ tenant(ref: "acme") { ref } }'))).toBe('BAD_USER_INPUT');
  expect(codeOf(await client.ask('query ($r: Ref!) { tenant(ref: $r) { ref } }', { r: 'acme' }))).toBe(
    'BAD_USER_INPUT',
  );
  expect(codeOf(await client.ask('{ viewer {'))).toBe('GRAPHQL_PARSE_FAILED');
  const failing = vi
    .spyOn(rostra[CALLER].runtime.store.database, 'query')
    .mockRejectedValue(new TypeError('secret'));
  const { errors } = await client.ask(CHECK).finally(() => failing.mockRestore());
  expect(errors[0].message).not.toContain('secret');
  void client.ask(VIEWER, { pad: 'x'.repeat(2 ** 20) });
  expect(await client.closed).toMatch(/^1009/);
});

test('sockets, their operations and their rate are bounded', async () => {
  const small = await serve(rostra, {
    limits: { sockets: 2, callerSockets: 1, socketOperations: 1, rate: 6 },
  });
  const first = connect(bearer(ada), small);
  const stream = await first.follow();
  await happen('open');
  await stream.sees('open');
  expect((await first.ask(VIEWER)).errors[0].message).toContain('socketOperations limit');
  stream.stop();
  await vi.waitFor(async () => expect((await first.ask(VIEWER)).errors).toBeUndefined());
  expect(await connect(bearer(ada), small).closed).toMatch(/^1013 LIMIT_EXCEEDED.*callerSockets/);
  await vi.waitFor(
    async () => expect((await first.ask(VIEWER)).errors[0].message).toContain('rate limit'),
    10_000,
  );
  expect((await connect(bearer(bob), small).ask(VIEWER)).data.viewer.ref).toBe('user:bob');
  await expect(once(new WebSocket(socketUrl(small)), 'open')).rejects.toThrow('429');
});

test('a page of another origin gets no socket', async () => {
  const open = async (origin: string) => {
    const socket = new WebSocket(socketUrl(server), 'graphql-transport-ws', { origin });
    await once(socket, 'open');
    socket.terminate();
  };
  await expect(open('https://other.example.com')).rejects.toThrow('403');
  await expect(open(server.url)).resolves.toBeUndefined();
});

test('a stop closes sockets as going away, once the mutation under way is answered', async () => {
  const stopping = await serve(rostra, { drainMs: 30_000 });
  const client = connect(bearer(ada), stopping);
  const stream = await client.follow();
  await happen('open');
  await stream.sees('open');
  const { database } = rostra[CALLER].runtime.store;
  const transaction = database.transaction.bind(database);
  const spy = vi
    .spyOn(database, 'transaction')
    .mockImplementationOnce((work) => (void stopping.close(), transaction(work)));
  const answer = await client.ask(
    'mutation { logActivity(input: { on: "tenant:acme", action: "last" }) { action } }',
  );
  spy.mockRestore();
  expect(answer.data.logActivity.action).toBe('last');
  expect(await client.closed).toMatch(/^1001/);
});
