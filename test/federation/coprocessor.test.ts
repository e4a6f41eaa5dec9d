import { beforeAll, describe, expect, it } from 'vitest';
import { keyFor } from '../client/support.js';
import { openAcme } from '../support/acme.js';
import { ADMIN_KEY, serve, tokenFor } from '../support/server.js';

let acme: Awaited<ReturnType<typeof openAcme>>;
let server: Awaited<ReturnType<typeof serve>>;
let key: string;
beforeAll(async () => {
  acme = await openAcme();
  server = await serve(acme.rostra, { jwtRolesClaim: 'roles' });
  key = await keyFor(acme.rostra, 'router', ['authz:decisions:read']);
});

async function post(body: unknown, bearer: string | null = key, search = '') {
  const response = await fetch(`${server.url}/coprocessor${search}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(bearer && { authorization: `Bearer ${bearer}` }) },
    body: JSON.stringify(body),
  });
  return { status: response.status, body: (await response.json()) as any };
}

const envelope = { version: 1, stage: 'SupergraphRequest', control: 'continue', id: 'c0ffee' };
const NAMES = ['billing', 'billing@global', 'billing@tenant', 'nonsense'];

describe.each([
  ['apollo_authorization::policies::required', 'apollo_authentication::JWT::claims'],
  ['apollo::authorization::required_policies', 'apollo::authentication::jwt_claims'],
])('the coprocessor, under %s', (policiesKey, claimsKey) => {
  const payload = (claims: unknown, slug?: string) => ({
    ...envelope,
    headers: slug ? { 'x-tenant': [slug] } : {},
    body: { query: '{ invoices }' },
    context: {
      entries: {
        other: { kept: [1] },
        [claimsKey]: claims,
        [policiesKey]: Object.fromEntries(NAMES.map((name) => [name, null])),
      },
    },
  });
  async function held(claims: unknown, slug?: string) {
    const results = (await post(payload(claims, slug))).body.context.entries[policiesKey];
    expect(Object.values(results).map((result) => typeof result)).toEqual(NAMES.map(() => 'boolean'));
    return NAMES.filter((name) => results[name]);
  }

  it('answers under the key that came, returns every entry, and leaves out the headers and the body', async () => {
    const claims = { sub: 'olga' };
    const results = { billing: true, 'billing@global': false, 'billing@tenant': true, nonsense: false };
    expect(await post(payload(claims, 'acme'))).toEqual({
      status: 200,
      body: {
        ...envelope,
        context: { entries: { other: { kept: [1] }, [claimsKey]: claims, [policiesKey]: results } },
      },
    });
  });

  it("gives nothing for another's tenant, or for claims that are missing, nameless or expired", async () => {
    expect(await held({ sub: 'olga' }, 'globex')).toEqual([]);
    for (const claims of [undefined, null, {}, { sub: '*' }, { sub: 'olga', exp: 1 }, 'olga'])
      expect(await held(claims, 'acme')).toEqual([]);
  });

  it('reads the roles claim, and does not fall back to global for a slug that chooses nothing', async () => {
    const root = { sub: 'rae', roles: ['root'] };
    expect(await held(root)).toEqual(['billing', 'billing@global']);
    expect(await held(root, 'none')).toEqual(['billing@global']);
    expect(await held({ sub: 'rae', roles: ['owner'] })).toEqual([]);
  });

  it('sees a revocation at once', async () => {
    await acme.give('user:cy', 'accountant', 'tenant:acme');
    expect(await held({ sub: 'cy' }, 'acme')).toContain('billing');
    await acme.rostra.revokeRole({ assignable: 'user:cy', on: 'tenant:acme' });
    expect(await held({ sub: 'cy' }, 'acme')).toEqual([]);
  });

  it('takes claims only from a key that may ask, or from the operator', async () => {
    const sent = payload({ sub: 'olga' }, 'acme');
    const statusOf = async (bearer: string | null, search?: string) =>
      (await post(sent, bearer, search)).status;
    expect(await statusOf(null)).toBe(401);
    expect(await statusOf(await tokenFor('rae', { roles: ['root'] }))).toBe(403);
    expect(await statusOf(await keyFor(acme.rostra, 'idle', []))).toBe(403);
    expect(await statusOf(ADMIN_KEY)).toBe(200);
    expect(await statusOf(null, `?key=${key}`)).toBe(200);
    expect(await statusOf(null, `?key=${key}x`)).toBe(401);
    expect(await statusOf(null, `?key=${ADMIN_KEY}`)).toBe(401);
    expect(JSON.stringify(server.logs)).not.toContain(key);
  });

  it('names the member of a malformed payload', async () => {
    for (const [change, member] of [
      [{ version: 2 }, 'version'],
      [{ stage: undefined }, 'stage'],
      [{ context: { entries: [] } }, 'context.entries'],
      [{ context: { entries: { [policiesKey]: ['billing'] } } }, policiesKey],
    ] as const) {
      expect(await post({ ...envelope, ...change })).toMatchObject({
        status: 400,
        body: { error: { message: expect.stringContaining(member) } },
      });
    }
  });
});

it('the coprocessor lets an operation with no policies continue unchanged', async () => {
  for (const sent of [envelope, { ...envelope, context: { entries: { a: 1 } } }])
    expect((await post(sent)).body).toEqual(sent);
});
