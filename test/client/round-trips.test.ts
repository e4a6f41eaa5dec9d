import { graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Rostra } from '../../src/index.js';
import { brief, build, policy } from '../directives/support/world.js';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';
import { serve } from '../support/server.js';
import { connectTo, relayTo } from './support.js';

let rostra: Rostra;
let endpoint: string;
beforeAll(async () => {
  const roles = {
    ...policy.roles,
    careful: { allow: [{ permission: 'view', when: '!has(resource.secret) && resource.size != null' }] },
    nosy: { allow: [{ permission: 'view', when: 'resource.owner == 1' }] },
  };
  rostra = await openRostra({ ...policy, roles });
  const held = { vic: 'editor', amy: 'author', cal: 'careful', nat: 'nosy', dee: 'viewer' };
  await rostra.assignRoles(
    Object.entries(held).map(([name, role]) => ({ assignable: `user:${name}`, role, on: 'global' })),
  );
  await rostra.grantPermissions(
    [
      ['view', 'has(resource.a)'],
      ['*', 'resource.b'],
    ].map(([permission, when]) => ({
      assignable: 'user:dee',
      on: 'global',
      effect: 'DENY',
      permission,
      when,
    })),
  );
  ({ endpoint } = await serve(rostra));
});

const SDL = `
  type Query { docs: [Doc] }
  type Doc @roleable(ref: "doc:{self.id}") @hasPermission(name: "view", onDeny: OMIT) {
    id: ID!
    body: String @hasPermission(name: "edit")
    rank: Int @roleIs(atLeast: "viewer")
    next: Doc
  }`;

async function open(url = endpoint) {
  const relay = await relayTo(url);
  const client = await connectTo(relay.url);
  const schema = client.protect(build(SDL));
  /** What some work gives, and the questions of each request that it sends. */
  async function watch<Result>(work: () => Promise<Result>) {
    relay.bodies.length = 0;
    const result = await work();
    return { result, trips: relay.bodies.map(({ variables }) => variables.questions) };
  }
  const query = (name: string, docs: object[], source = '{ docs { id } }') =>
    watch(async () => {
      const contextValue = { authz: client.session({ subject: `user:${name}` }) };
      const { data, errors } = brief(await graphql({ schema, source, rootValue: { docs }, contextValue }));
      return errors ?? data.docs;
    });
  return { client, watch, query };
}

const range = (size: number) => Array.from({ length: size }, (_, n) => n);

describe('the checks of one tick', () => {
  it('travel in one request, from any sessions, and a bad one fails alone', async () => {
    const { client, watch } = await open();
    const [vic, amy] = ['user:vic', 'user:amy'].map((subject) => client.session({ subject }));
    const { result, trips } = await watch(() =>
      Promise.all([
        vic.can('edit', 'doc:1'),
        amy.can('edit', 'doc:1'),
        codeOf(vic.can('edit', 'nonsense')),
        codeOf(amy.check({ subject: 'user:vic', permission: 'edit', on: 'doc:1' })),
        client.hasRole({ subject: 'user:vic', on: 'doc:1', name: 'editor' }),
        client.on('doc:1').for('user:vic').canAny(['budget', 'view']),
      ]),
    );
    expect(result).toEqual([true, false, 'BAD_USER_INPUT', 'FORBIDDEN', true, true]);
    expect(trips).toHaveLength(1);
  });

  const inputs = range(25).map((n) => ({
    subject: n % 2 ? 'user:vic' : 'user:amy',
    permission: 'edit',
    on: `doc:${n}`,
  }));
  const expected = range(25).map((n) => n % 2 === 1);

  it("are split at the server's batch limit", async () => {
    const { client, watch } = await open(
      (await serve(await openTwin(rostra, { limits: { batch: 10 } }))).endpoint,
    );
    const { result, trips } = await watch(() => client.checkMany(inputs));
    expect(result.map(({ allowed }) => allowed)).toEqual(expected);
    expect(trips.map(({ length }) => length).sort()).toEqual([10, 10, 5]);
  });

  it('are split where a body would be too large, and one that is too large by itself fails alone', async () => {
    const { client } = await open((await serve(rostra, { limits: { bodyBytes: 1500 } })).endpoint);
    const large = codeOf(client.check({ ...inputs[0], claims: { note: 'x'.repeat(2000) } }));
    expect((await client.checkMany(inputs)).map(({ allowed }) => allowed)).toEqual(expected);
    expect(await large).toBe('LIMIT_EXCEEDED');
  });

  it('fit one request at the default batch limit', async () => {
    const { client, watch } = await open();
    const { result, trips } = await watch(() => client.checkMany(Array(10_000).fill(inputs[1])));
    expect([result.length, trips.length]).toEqual([10_000, 1]);
  });
});

describe('a guarded list of 1,000', () => {
  const docs = range(1000).map((id) => ({
    id,
    ownerId: id % 2 ? 'amy' : 'bob',
    rank: 1,
    next: { id: `n${id}`, ownerId: 'amy' },
  }));

  it('costs one round trip for each level', async () => {
    const { query } = await open();
    const { result, trips } = await query('vic', docs, '{ docs { body rank next { body } } }');
    expect(result).toEqual(docs.map(() => ({ body: null, rank: 1, next: { body: null } })));
    expect(trips.map(({ length }) => length)).toEqual([3000, 2000]);
  });

  it('costs one more the first time that it meets a condition', async () => {
    const { query } = await open();
    for (const count of [3, 2]) {
      const { result, trips } = await query('amy', docs, '{ docs { next { id } } }');
      expect([result.length, trips.length]).toEqual([500, count]);
    }
  });
});

describe('a condition on the guarded object', () => {
  it('gets only the paths that it names', async () => {
    const { query } = await open();
    const row: any = { id: 1, ownerId: 'amy', password: 'hunter2' };
    row.self = row;
    Object.defineProperty(row, 'lazy', { enumerable: true, get: () => expect.unreachable() });
    const { result, trips } = await query('amy', [row]);
    expect(result).toEqual([{ id: '1' }]);
    expect(trips.flat().map(({ resource }) => resource)).toEqual([undefined, { ownerId: 'amy' }]);
  });

  it('never rests on a path that was not sent', async () => {
    const { query } = await open();
    const docs = [
      { id: 1, size: 1, secret: true },
      { id: 1, size: 1 },
    ];
    expect((await query('cal', docs)).result).toHaveLength(1);
    const denied = [
      { id: 1, a: 1, b: false },
      { id: 2, b: true },
      { id: 3, b: false },
    ];
    expect((await query('dee', denied)).result).toEqual([{ id: '3' }]);
  });

  it('is a no when JSON cannot carry what it names, for those who meet it alone', async () => {
    const { query } = await open();
    const throwing = Object.defineProperty({ id: 1, size: 1 }, 'secret', { get: () => JSON.parse('{') });
    expect((await query('cal', [throwing, { id: 2, size: 1, secret: NaN }])).result).toEqual([]);
    const row = { id: 1, ownerId: 'amy', owner: new (class Owner {})() };
    expect((await query('nat', [row])).result).toEqual([]);
    expect((await query('amy', [row])).result).toEqual([{ id: '1' }]);
  });
});
