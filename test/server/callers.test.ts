import { SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { countStatements, openRostra, openTwin } from '../support/rostra.js';
import { ADMIN_KEY, JWT_SECRET, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme } from './fixture.js';

const rostra = await openAcme();
const { ask } = await serve(rostra, { jwtRolesClaim: 'realm.roles' });
const [ada, bob] = await Promise.all([tokenFor('ada'), tokenFor('bob')]);
const now = Math.floor(Date.now() / 1000);

describe('a person', () => {
  test('acts with their own rights, and an assignment holds on the next request', async () => {
    const assign =
      'mutation { assignRole(input: { assignable: "user:bob", role: "owner", on: "tenant:acme" }) { on } }';
    const roles = '{ roles(on: "tenant:acme") { name } }';
    expect(await ask(bob, assign)).toMatchObject({ status: 200, code: 'FORBIDDEN' });
    expect((await ask(bob, roles)).code).toBe('FORBIDDEN');
    expect((await ask(ada, assign)).errors).toBeUndefined();
    expect((await ask(bob, roles)).data.roles).toContainEqual({ name: 'owner' });
    await rostra.revokeRole({ assignable: 'user:bob', role: 'owner', on: 'tenant:acme' });
    expect((await ask(bob, roles)).code).toBe('FORBIDDEN');
  });

  test('with no token is anonymous', async () => {
    expect(await ask(null, VIEWER)).toMatchObject({ status: 200, data: { viewer: null } });
    expect((await ask(null, CHECK)).code).toBe('UNAUTHENTICATED');
  });

  const strong = new TextEncoder().encode(JWT_SECRET);
  test.each([
    ['its signature is wrong', () => tokenFor('ada', {}, `${JWT_SECRET}!`)],
    ['it has expired', () => tokenFor('ada', { exp: now - 1 })],
    ['it has no expiry', () => tokenFor('ada', { exp: undefined })],
    ['it is not valid yet', () => tokenFor('ada', { nbf: now + 600 })],
    ['its "sub" claim is missing', () => tokenFor(undefined)],
    ['nor a safe integer', () => tokenFor(2 ** 53)],
    ['is not a ref', () => tokenFor('*')],
    [
      'neither a valid JWT nor a known key',
      () => new UnsecuredJWT({ sub: 'ada' }).encode().replace(/\./g, ''),
    ],
    ['its algorithm is not accepted', () => new UnsecuredJWT({ sub: 'ada', exp: now + 600 }).encode()],
    [
      'its algorithm is not accepted',
      () => new SignJWT({ sub: 'ada', exp: now + 600 }).setProtectedHeader({ alg: 'HS512' }).sign(strong),
    ],
    ['neither a valid JWT nor a known key', () => ADMIN_KEY.slice(0, -1)],
    ['the API key is unknown', () => 'rostra_made-up'],
    ['must be "Bearer"', () => 'two words'],
  ])('gets 401 when told: %s', async (message, make) => {
    const { status, code, errors, data, headers } = await ask(await make(), VIEWER);
    expect([status, code, data, headers.get('www-authenticate')]).toEqual([
      401,
      'UNAUTHENTICATED',
      undefined,
      'Bearer',
    ]);
    expect(errors![0].message).toContain(message);
  });

  test('is held to the issuer and audience, and named by the claim and type that are set', async () => {
    const settings = {
      jwtIssuer: 'idp',
      jwtAudience: 'api',
      jwtSubjectClaim: 'uid',
      jwtSubjectType: 'staff',
    };
    const strict = await serve(rostra, settings);
    const as = async (claims: object) =>
      strict.ask(await tokenFor('ada', { iss: 'idp', aud: ['web', 'api'], uid: 7, ...claims }), VIEWER);
    expect((await as({})).data.viewer.ref).toBe('staff:7');
    for (const claims of [
      { iss: 'other' },
      { iss: undefined },
      { aud: 'web' },
      { aud: undefined },
      { uid: null },
    ])
      expect((await as(claims)).status).toBe(401);
  });

  test('loses a remembered token at its expiry', async () => {
    let time = now * 1000;
    const timed = await serve(await openTwin(rostra, { clock: () => new Date(time) }));
    const token = await tokenFor('ada', { exp: now + 60 });
    expect((await timed.ask(token, VIEWER)).status).toBe(200);
    time += 60_000;
    expect((await timed.ask(token, VIEWER)).status).toBe(401);
  });

  test("gets from a claim only the policy's sessionRoles, and conditions see the claims", async () => {
    const can = async (claims: Record<string, unknown>, permission: string) =>
      (
        await ask(
          await tokenFor('eve', claims),
          `{ viewer { can(permission: "${permission}", on: "global") } }`,
        )
      ).data.viewer.can;
    expect(await can({ realm: { roles: ['support'] } }, 'posts:read')).toBe(true);
    expect(await can({ 'realm.roles': 'support' }, 'posts:read')).toBe(true);
    expect(await can({ realm: { roles: ['root', 'owner', 7] } }, 'posts:read')).toBe(false);
    await rostra.assignRole({ assignable: 'user:eve', role: 'regional', on: 'global' });
    expect(await can({ region: 'eu' }, 'posts:update')).toBe(true);
    expect(await can({ region: 'us' }, 'posts:update')).toBe(false);
  });

  test('gets 403 for a global suspension, and sees one in a tenant on the viewer', async () => {
    const refused = { status: 403, code: 'ACCOUNT_SUSPENDED' };
    expect(await ask(await tokenFor('ada', { realm: { roles: ['banned'] } }), VIEWER)).toMatchObject(refused);
    await rostra.assignRole({ assignable: 'user:mal', role: 'banned', on: 'global' });
    expect(await ask(await tokenFor('mal'), VIEWER)).toMatchObject(refused);
    await rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:sam', role: 'banned' });
    expect(
      await ask(await tokenFor('sam'), '{ viewer { suspended } }', {}, { 'x-tenant': 'acme' }),
    ).toMatchObject({
      status: 200,
      data: { viewer: { suspended: true } },
    });
  });
});

test('an API key acts as its assignable, and its revocation holds at once on another server', async () => {
  const create = 'mutation { createApiKey(input: { assignable: "service:billing" }) { id key } }';
  expect((await ask(ada, create)).code).toBe('FORBIDDEN');
  const { id, key } = (await ask(ADMIN_KEY, create)).data.createApiKey;
  const other = await serve(await openTwin(rostra));
  expect((await other.ask(key, VIEWER)).data.viewer.ref).toBe('service:billing');
  expect((await other.ask(key, CHECK)).code).toBe('FORBIDDEN');
  await rostra.revokeApiKey({ id });
  expect((await other.ask(key, VIEWER)).status).toBe(401);
});

test('with no secret set, no bearer is the operator and no token is good', async () => {
  const bare = await serve(rostra, { adminKey: undefined, jwtSecret: undefined });
  for (const bearer of [ADMIN_KEY, 'undefined', ada])
    expect((await bare.ask(bearer, CHECK)).status).toBe(401);
});

test("a tenant header chooses a tenant, and another's slug is the same as an unknown one", async () => {
  const tenant = async (headers: object) => {
    const { status, data, code } = await ask(bob, '{ viewer { tenant { ref } } }', {}, headers);
    return [status, code ?? data.viewer.tenant?.ref];
  };
  expect(await tenant({ 'x-tenant': 'acme' })).toEqual([200, 'tenant:acme']);
  expect(await tenant({ 'x-account-slug': 'acme' })).toEqual([200, 'tenant:acme']);
  expect(await tenant({ 'x-tenant': 'globex' })).toEqual([200, undefined]);
  expect(await tenant({ 'x-tenant': 'nowhere' })).toEqual([200, undefined]);
  expect(await tenant({ 'x-tenant': 'acme', 'x-account-slug': 'globex' })).toEqual([400, 'BAD_USER_INPUT']);
});

test('a warm request costs one statement in all, whoever sends it', async () => {
  await rostra.addMember({ tenant: 'tenant:acme', assignable: 'service:web', role: 'owner' });
  const { key } = await rostra.createApiKey({ assignable: 'service:web' });
  for (const bearer of [key, ada, ADMIN_KEY]) {
    const send = async () =>
      expect((await ask(bearer, CHECK, {}, { 'x-tenant': 'acme' })).data.check.allowed).toBe(true);
    await send();
    expect(await countStatements(rostra, send)).toBe(1);
  }
});

test.each([
  [{ jwtSecret: 'short' }, 'ROSTRA_JWT_SECRET must have at least 32'],
  [{ adminKey: '' }, 'ROSTRA_ADMIN_KEY must have at least 16'],
  [{ adminKey: 'a key with spaces in it' }, 'no spaces'],
  [{ metricsKey: ADMIN_KEY }, 'must differ'],
  [{ jwksUrl: 'keys.json' }, 'http or https URL'],
  [{ jwtSubjectType: 'tenant' }, "a group's"],
  [{ corsOrigins: ['https://app.example.com/'] }, 'with no path'],
])('the server refuses to start with %j', async (options, message) => {
  await expect(serve(rostra, options)).rejects.toThrow(message);
});

test('the server refuses to start with a roles claim and no sessionRoles', async () => {
  await expect(serve(await openRostra({}), { jwtRolesClaim: 'roles' })).rejects.toThrow('no sessionRoles');
});
