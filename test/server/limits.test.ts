import { getIntrospectionQuery } from 'graphql';
import { expect, test } from 'vitest';
import { ADMIN_KEY, answerOf, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme, times } from './fixture.js';
import { OVERSIZED } from './oversized.js';

const rostra = await openAcme();
const { ask, endpoint } = await serve(rostra);

test.each(OVERSIZED)('%s is refused', async (_what, message, query, variables) => {
  const { status, code, errors, data } = await ask(ADMIN_KEY, query, variables);
  expect([status, code, data]).toEqual([400, 'LIMIT_EXCEEDED', undefined]);
  expect(errors![0].message).toContain(message);
});

test('a large body, URL or page is refused as a GraphQL error', async () => {
  for (const bytes of [2 ** 20, 2 ** 24])
    expect(await ask(null, VIEWER, { pad: 'x'.repeat(bytes) })).toMatchObject({
      status: 413,
      code: 'LIMIT_EXCEEDED',
    });
  expect((await answerOf(await fetch(`${endpoint}?query=${'x'.repeat(20_000)}`))).code).toBe(
    'LIMIT_EXCEEDED',
  );
  expect((await ask(ADMIN_KEY, '{ roleables(first: 1001) { totalCount } }')).code).toBe('LIMIT_EXCEEDED');
});

test('realistic queries pass the default limits', async () => {
  const check = (n: number) =>
    `{ subject: "user:${n}", permission: "posts:read", on: "project:${n}", resource: { owner: "a", n: 1 } }`;
  const assignment = (n: number) => `{ assignable: "user:${n}", role: "viewer", on: "global" }`;
  const inputs = Array.from({ length: 1000 }, (_, n) => ({
    assignable: `user:v${n}`,
    role: 'viewer',
    on: 'global',
  }));
  const checks = inputs.map(({ assignable }) => ({
    subject: assignable,
    permission: 'posts:read',
    on: 'global',
  }));
  const batches: [string, object?][] = [
    [`mutation { all: assignRoles(inputs: [${times(1000, assignment)}]) { on role { name } } }`],
    ['mutation ($inputs: [AssignRoleInput!]!) { all: assignRoles(inputs: $inputs) { on } }', { inputs }],
    [`{ all: checkMany(inputs: [${times(1000, check)}]) { allowed reason explanation } }`],
    ['query ($checks: [CheckInput!]!) { all: checkMany(inputs: $checks) { allowed } }', { checks }],
    [
      `{ ${times(1000, (n) => `c${n}: check(input: ${check(n)}) { ...D }`)} } fragment D on Decision { allowed }`,
    ],
  ];
  for (const [query, variables] of batches) {
    const { data, errors } = await ask(ADMIN_KEY, query, variables);
    expect([errors, Object.keys(data.all ?? data).length]).toEqual([undefined, 1000]);
  }
  const nested =
    '{ roleables(first: 1000) { nodes { ref roster { nodes { assignable { ref } role { name } } } } } }';
  const everything = { specifiedByUrl: true, directiveIsRepeatable: true, inputValueDeprecation: true };
  for (const query of [nested, getIntrospectionQuery(everything)])
    expect((await ask(ADMIN_KEY, query)).errors).toBeUndefined();
});

test.each([
  [{ depth: 2 }, VIEWER, '{ viewer { tenant { ref } } }'],
  [{ aliases: 1 }, '{ a: __typename }', '{ a: __typename b: __typename }'],
  [{ tokens: 6 }, VIEWER, '{ viewer { ref suspended } }'],
  [{ cost: 2 }, VIEWER, '{ viewer { ref suspended } }'],
  [{ comparisons: 2 }, '{ __typename __typename }', '{ __typename __typename __typename }'],
  [{ bodyBytes: 30 }, VIEWER, `${VIEWER} `],
])('%j accepts a query at the limit, and none past it', async (limits, within, past) => {
  const server = await serve(rostra, { limits });
  expect([(await server.ask(null, within)).code, (await server.ask(null, past)).code]).toEqual([
    undefined,
    'LIMIT_EXCEEDED',
  ]);
});

test('the cost of a cached query is computed again for its variables', async () => {
  const server = await serve(rostra, { limits: { cost: 500 } });
  const query = 'query ($n: Int) { roleables(first: $n) { nodes { ref } } }';
  expect((await server.ask(ADMIN_KEY, query, { n: 10 })).code).toBeUndefined();
  expect((await server.ask(ADMIN_KEY, query, { n: 1000 })).code).toBe('LIMIT_EXCEEDED');
});

test('errors about a huge input are few and short', async () => {
  const input = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`key${n}`, n]));
  const { code, errors } = await ask(
    null,
    'query ($input: RosterFilter!) { roster(input: $input) { totalCount } }',
    { input },
  );
  expect([code, JSON.stringify(errors).length < 20_000]).toEqual(['BAD_USER_INPUT', true]);
});

test('a caller past their rate gets 429, and others are still served', async () => {
  const server = await serve(rostra, { limits: { rate: 2, keyRate: 3 } });
  const statuses = async (bearer: string | null, count: number, headers = {}) => {
    const answers = [];
    while (answers.length < count) answers.push((await server.ask(bearer, CHECK, {}, headers)).status);
    return answers;
  };
  expect(await statuses(await tokenFor('ada'), 3)).toEqual([200, 200, 429]);
  const { code, headers } = await server.ask(await tokenFor('ada', { jti: 'another' }), VIEWER);
  expect([code, Number(headers.get('retry-after')) > 0]).toEqual(['LIMIT_EXCEEDED', true]);
  expect(await statuses('wrong', 3)).toEqual([401, 401, 429]);
  expect(await statuses(null, 1, { 'x-forwarded-for': '192.0.2.1' })).toEqual([429]);
  expect(await statuses(await tokenFor('bob'), 1)).toEqual([200]);
  expect(await statuses(ADMIN_KEY, 4)).toEqual([200, 200, 200, 429]);
  expect((await fetch(`${server.url}/readyz`)).status).toBe(200);
});

test('behind a trusted proxy each address has its own rate, and 0 is no limit', async () => {
  const proxied = await serve(rostra, { trustProxy: ['127.0.0.1'], limits: { rate: 1, keyRate: 0 } });
  const from = async (address: string) =>
    (await proxied.ask(null, VIEWER, {}, { 'x-forwarded-for': address })).status;
  expect([await from('192.0.2.1'), await from('192.0.2.1'), await from('192.0.2.2')]).toEqual([
    200, 429, 200,
  ]);
  for (let sent = 0; sent < 25; sent++) expect((await proxied.ask(ADMIN_KEY, VIEWER)).status).toBe(200);
});
