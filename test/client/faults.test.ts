import { fileURLToPath } from 'node:url';
import { build as bundle } from 'esbuild';
import { graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { connect } from '../../src/client/index.js';
import { brief, build } from '../directives/support/world.js';
import { openAcme } from '../support/acme.js';
import { codeOf } from '../support/rostra.js';
import { ADMIN_KEY, serve } from '../support/server.js';
import { connectTo, relayTo, type Fault } from './support.js';

let acme: Awaited<ReturnType<typeof openAcme>>;
let server: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  acme = await openAcme();
  server = await serve(acme.rostra);
});

const asked = { subject: 'user:olga', permission: 'billing', on: 'project:a' };
const event = { on: 'tenant:acme', action: 'tried' };

async function open(options = {}) {
  const relay = await relayTo(server.endpoint);
  const client = await connectTo(relay.url, undefined, options);
  relay.bodies.length = 0;
  return { relay, client };
}

/** The server's true answer, which is a yes, changed in one way. */
const changed =
  (change: (answers: any[]) => unknown): Fault =>
  async (forward) => {
    const body = JSON.parse(await forward());
    change(body.data.answers);
    return [200, JSON.stringify(body)];
  };
const withParts = (parts: object) => changed(([answer]) => Object.assign(answer, parts));

describe('a server that', () => {
  it.each<[string, Fault]>([
    ['drops the connection', (_, response) => void response.destroy()],
    ['stops in the middle', (_, response) => void response.write('{"data":', () => response.destroy())],
    ['is a proxy that refuses', () => [403, '<h1>Forbidden</h1>']],
    [
      'refuses in its own words',
      () => [403, '{"errors":[{"message":"No.","extensions":{"code":"DENIED"}}]}'],
    ],
    ['fails', () => [500, '']],
    ['redirects', (_, response) => void response.writeHead(307, { location: server.endpoint }).end()],
    ['sends a page', () => [200, '<html></html>']],
    ['sends null', () => [200, 'null']],
    ['sends no answers', () => [200, '{"data":{}}']],
    ['sends a yes under an error status', async (forward) => [500, await forward()]],
    ['sends too few', changed((answers) => answers.pop())],
    ['sends too many', changed((answers) => answers.push(answers[0]))],
    ['says yes as text', withParts({ allowed: 'true' })],
    ['says yes for a reason that means no', withParts({ reason: 'NO_RULE' })],
    ['says no for no known reason', withParts({ allowed: false, reason: 'WHIM' })],
    ['does not say what its yes rests on', withParts({ reads: undefined })],
    ['rests its yes on something unknown', withParts({ reads: [['demand']] })],
  ])('%s gives UNAVAILABLE', async (_, fault) => {
    const { relay, client } = await open({ retries: 0 });
    const schema = client.protect(
      build('type Query { x: Int @hasPermission(name: "billing", on: "project:a", onDeny: OMIT) }', {
        Query: { x: () => 1 },
      }),
    );
    const authz = client.session({ subject: 'user:olga' });
    const query = async () => brief(await graphql({ schema, source: '{ x }', contextValue: { authz } }));
    relay.fault = fault;
    expect(await query()).toEqual({ data: { x: null }, errors: ['x UNAVAILABLE'] });
    expect(await codeOf(authz.require('billing', 'project:a'))).toBe('UNAVAILABLE');
    relay.fault = undefined;
    expect(await query()).toEqual({ data: { x: 1 } });
  });

  it('is slow gives UNAVAILABLE, however it trickles', async () => {
    const { relay, client } = await open({ timeoutMs: 2000, writeTimeoutMs: 100 });
    relay.fault = (_, response) => {
      const timer = setInterval(() => response.write(' '), 20);
      response.on('close', () => clearInterval(timer));
    };
    await expect(client.check(asked)).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringContaining('2000 ms'),
    });
    await expect(client.logActivity(event)).rejects.toThrow('The write may have been made');
  });

  it('is down gives UNAVAILABLE, at connect and later', async () => {
    const own = await serve(acme.rostra);
    const client = await connectTo(own.endpoint);
    await own.close();
    expect(await codeOf(client.check(asked))).toBe('UNAVAILABLE');
    expect(await codeOf(connectTo(own.endpoint))).toBe('UNAVAILABLE');
  });

  it('sends a result of the wrong shape gives UNAVAILABLE', async () => {
    const { relay, client } = await open();
    relay.fault = () => [200, '{"data":{"permissionsOf":"billing"}}'];
    expect(await codeOf(client.permissionsOf({ subject: 'user:olga', on: 'global' }))).toBe('UNAVAILABLE');
  });

  it("limits the key's rate is not sent more requests for it", async () => {
    const { relay, client } = await open();
    relay.fault = () => [429, '{"errors":[{"message":"Too many.","extensions":{"code":"LIMIT_EXCEEDED"}}]}'];
    expect([await codeOf(client.checkMany([asked, asked])), relay.bodies.length]).toEqual(['UNAVAILABLE', 1]);
  });
});

describe('a client', () => {
  it.each<[string, Fault]>([
    ['a lost connection', (_, response) => void response.destroy()],
    ['a 503', () => [503, '']],
  ])('retries a read after %s, and never a write', async (_, fault) => {
    const { relay, client } = await open();
    relay.fault = async (forward, response) =>
      relay.bodies.length < 3 ? fault(forward, response) : [200, await forward()];
    expect([(await client.check(asked)).allowed, relay.bodies.length]).toEqual([true, 3]);
    relay.bodies.length = 0;
    expect([await codeOf(client.logActivity(event)), relay.bodies.length]).toEqual(['UNAVAILABLE', 1]);
  });

  it('keeps its connection, and refuses calls once it is closed', async () => {
    const { relay, client } = await open();
    for (let n = 0; n < 5; n++) await client.check(asked);
    expect(relay.sockets.size).toBe(1);
    await client.close();
    await expect(client.check(asked)).rejects.toThrow('closed');
  });

  it.each([
    [{ url: 'localhost:4000' }, 'url:'],
    [{ key: undefined }, 'key:'],
    [{ key: 'two\nlines' }, 'key:'],
    [{ timeoutMs: 0 }, 'timeoutMs:'],
    [{ timeout: 5 }, 'Did you mean "timeoutMs"?'],
  ])('refuses the options %j', async (change, message) => {
    await expect(connect({ url: server.endpoint, key: ADMIN_KEY, ...change } as any)).rejects.toThrow(
      message,
    );
  });

  it("says so when the url is not the server's GraphQL endpoint", async () => {
    await expect(connectTo(`${server.url}/api`)).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringContaining('/graphql'),
    });
  });

  it('loads no database code', async () => {
    const { metafile } = await bundle({
      entryPoints: [fileURLToPath(new URL('../../src/client/index.ts', import.meta.url))],
      bundle: true,
      write: false,
      metafile: true,
      platform: 'node',
      format: 'esm',
      packages: 'external',
    });
    const imports = Object.values(metafile.inputs).flatMap((input) => input.imports.map(({ path }) => path));
    const packages = imports.filter((path) => !/^(src\/|node:)/.test(path)).map((path) => path.split('/')[0]);
    expect([...new Set(packages)].sort()).toEqual([
      '@graphql-tools',
      '@marcbachmann',
      'dataloader',
      'graphql',
      'graphql-ws',
      'ws',
    ]);
    expect(imports.filter((path) => /^src\/(store|operations|library|server|api)\//.test(path))).toEqual([]);
  });
});
