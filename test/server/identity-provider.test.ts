import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SignJWT, exportJWK, exportSPKI, generateKeyPair } from 'jose';
import { afterEach, expect, test, vi } from 'vitest';
import { cleanUp } from '../support/database.js';
import { ADMIN_KEY, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme } from './fixture.js';

const rostra = await openAcme();
afterEach(() => void vi.useRealTimers());

async function newKey(kid: string, alg = 'ES256') {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const sign = (sub: string, header: object = { kid }) =>
    new SignJWT({ sub })
      .setExpirationTime('1h')
      .setProtectedHeader({ alg, ...header })
      .sign(privateKey);
  return { jwk: { ...(await exportJWK(publicKey)), kid }, sign, publicKey };
}
const [old, fresh, rsa] = await Promise.all([newKey('old'), newKey('fresh'), newKey('rsa', 'RS256')]);

/** A provider on loopback, and a Rostra server that trusts it. */
async function withProvider(...keys: { jwk: object }[]) {
  const provider = { keys, fault: undefined as 'error' | 'nonsense' | 'reset' | undefined, fetches: 0 };
  const http = createServer((request, response) => {
    provider.fetches++;
    if (provider.fault === 'reset') return void request.socket.destroy();
    response.statusCode = provider.fault === 'error' ? 500 : 200;
    response.end(provider.fault ? '<html>' : JSON.stringify({ keys: provider.keys.map(({ jwk }) => jwk) }));
  }).listen(0, '127.0.0.1');
  await once(http, 'listening');
  cleanUp(() => http.close().closeAllConnections());
  const jwksUrl = `http://127.0.0.1:${(http.address() as AddressInfo).port}/keys`;
  return { provider, ...(await serve(rostra, { jwksUrl, jwtSecret: undefined })) };
}

test('a new key works from its first token, and a withdrawn one stops, remembered tokens too', async () => {
  const { provider, ask } = await withProvider(old);
  const before = await old.sign('ada');
  expect((await ask(before, VIEWER)).data.viewer.ref).toBe('user:ada');
  provider.keys = [fresh];
  expect((await ask(await fresh.sign('bob'), VIEWER)).data.viewer.ref).toBe('user:bob');
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
  expect((await ask(before, VIEWER)).status).toBe(401);
});

test('a token that names no key is tried against each', async () => {
  const { ask } = await withProvider(old, fresh);
  expect((await ask(await fresh.sign('ada', {}), VIEWER)).status).toBe(200);
  expect((await ask(await (await newKey('stranger')).sign('ada', {}), VIEWER)).status).toBe(401);
});

test('tokens with unknown keys do not make a fetch each', async () => {
  const { provider, ask } = await withProvider(old);
  const tokens = await Promise.all(Array.from({ length: 30 }, (_, n) => fresh.sign('ada', { kid: `k${n}` })));
  const answers = await Promise.all(tokens.map((token) => ask(token, VIEWER)));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([401]));
  expect(provider.fetches).toBeLessThan(10);
});

test.each(['error', 'nonsense', 'reset'] as const)(
  'a provider that answers with %s is UNAVAILABLE for people alone, until it recovers',
  async (fault) => {
    const { provider, ask } = await withProvider(rsa);
    const token = await rsa.sign('ada');
    provider.fault = fault;
    expect(await ask(token, VIEWER)).toMatchObject({ status: 503, code: 'UNAVAILABLE' });
    expect((await ask(ADMIN_KEY, CHECK)).data.check.allowed).toBe(true);
    provider.fault = undefined;
    expect((await ask(token, VIEWER)).status).toBe(200);
  },
);

test('fetched keys keep working through a short outage, but not a long one', async () => {
  const { provider, ask } = await withProvider(old);
  await ask(await old.sign('ada'), VIEWER);
  provider.fault = 'error';
  const token = await old.sign('bob');
  expect((await ask(token, VIEWER)).status).toBe(200);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 301_000 });
  expect((await ask(token, VIEWER)).code).toBe('UNAVAILABLE');
});

test("the provider's public key is never taken for an HS256 secret", async () => {
  const { ask } = await withProvider(rsa);
  const { status, errors } = await ask(await tokenFor('ada', {}, await exportSPKI(rsa.publicKey)), VIEWER);
  expect([status, errors![0].message]).toEqual([401, expect.stringContaining('algorithm')]);
});
