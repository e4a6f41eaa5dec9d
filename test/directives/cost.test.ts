import DataLoader from 'dataloader';
import { graphql } from 'graphql';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { OPEN_AUTHORIZER, type CheckRequest } from '../../src/model/authorizer.js';
import { countStatements } from '../support/rostra.js';
import { watch } from './support/watch.js';
import { openWorld, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const sdl = `
  type Query { projects(from: Int!, count: Int!): [Project] }
  interface Node { id: ID }
  union Any = Project
  type Project implements Node @roleable(ref: "project:{self.id}") @hasPermission(name: "view") {
    id: ID
    budget: Int @hasPermission(name: "budget")
    total(scale: [Int], exact: Boolean @roleIs(name: "owner")): Int @hasPermission(name: "edit")
    doc: Doc
    lead: String
    boss: String @hasPermission(name: "edit")
  }
  type Doc { id: ID @hasPermission(name: "view", on: "doc:{self.id}") }`;
const resolvers = {
  Query: {
    projects: (_: unknown, { from, count }: any) =>
      Array.from({ length: count }, (_, index) => ({ id: `p${from + index}`, budget: 1, total: 2 })),
  },
  Project: {
    doc: ({ id }: any, _: unknown, { loader }: any) => loader.load(id).then(() => ({ id })),
    lead: ({ id }: any, _: unknown, { loader }: any) => loader.load(`lead ${id}`),
    boss: ({ id }: any, _: unknown, { loader }: any) => loader.load(`boss ${id}`),
  },
};

beforeAll(() => world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' }));

async function run(authz: unknown, from: number, count: number, fields: string) {
  const batches: number[] = [];
  const loader = new DataLoader(async (keys: readonly string[]) => (batches.push(keys.length), keys));
  const source = `{ projects(from: ${from}, count: ${count}) { ${fields} } }`;
  const { data, errors } = await graphql({
    schema: world.protect(sdl, resolvers),
    source,
    contextValue: { authz, loader },
  });
  expect(errors).toBeUndefined();
  expect(data!.projects).toHaveLength(count);
  return batches;
}

describe('a long guarded list', () => {
  it('costs as many SQL statements for 1,000 rows as for 10', async () => {
    const statements = (from: number, count: number) =>
      countStatements(world.admin, () =>
        run(world.contextOf('root').authz, from, count, 'budget total doc { id }'),
      );
    await statements(0, 1);
    const few = await statements(100, 10);
    expect(few).toBeGreaterThan(0);
    expect(await statements(1000, 1000)).toBe(few);
  });

  it('is loaded in one step, after which no guard waits', async () => {
    const { authz, counts } = watch(world.contextOf('root').authz);
    await run(
      authz,
      5000,
      500,
      '... on Node { ... on Project { budget } } ... on Any { ... on Project { total(exact: true) } }',
    );
    expect(counts).toEqual({ authorizers: 1, prepares: 1, asks: 2000, promised: 0 });
  });

  it('checks an object again when a later field returns it changed', async () => {
    const row = { id: 1, secret: 'of 1' };
    const schema = world.protect(
      `type Query { row: Row }
       type Row { secret: String @hasPermission(name: "view", on: "project:{self.id}") next: Row }`,
      { Query: { row: () => row }, Row: { next: () => Object.assign(row, { id: 3, secret: 'of 3' }) } },
    );
    const { data } = await world.as(schema, 'vic')('{ row { secret next { secret } } }');
    expect(data.row).toEqual({ secret: 'of 1', next: { secret: null } });
  });

  it('loads nothing for fields that are skipped', async () => {
    const prepare = vi.fn();
    await run(
      watch(world.contextOf('root').authz, { prepare }).authz,
      0,
      3,
      'id budget @skip(if: true) total @include(if: false)',
    );
    expect(prepare.mock.calls.map(([requests]) => requests.length)).toEqual([3]);
  });

  it("leaves the host's loads in one batch, guarded or not", async () => {
    expect(await run(world.contextOf('root').authz, 7000, 200, 'lead boss doc { id }')).toEqual([600]);
  });

  it('takes one round trip per level with an Authorizer that knows only the very requests it was sent', async () => {
    let trips = 0;
    const known: CheckRequest[] = [];
    const loader = new DataLoader(
      async (sent: readonly CheckRequest[]) => (trips++, known.push(...sent), sent),
    );
    const yes = { allowed: true, reason: 'BYPASS', explanation: '' };
    const keys = ['demand', 'on', 'resource', 'context'] as const;
    const authorizer = {
      tenant: null,
      prepare: (requests: CheckRequest[]) => loader.loadMany(requests),
      ask: (request: CheckRequest) =>
        known.some((other) => keys.every((key) => other[key] === request[key]))
          ? yes
          : loader.load(request).then(() => yes),
    };
    await run(
      { [OPEN_AUTHORIZER]: () => authorizer },
      0,
      50,
      'budget a: total(scale: [1]) b: total(exact: true) doc { id }',
    );
    expect(trips).toBe(2);
  });
});
