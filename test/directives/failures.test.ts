import { GraphQLError, graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { RostraError } from '../../src/model/errors.js';
import { openAuthorizers } from './support/authorizer.js';
import { watch } from './support/watch.js';
import { brief, build, openWorld, policy, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const sdl = `
  type Query { x: Int @hasPermission(name: "view", on: "project:1", onDeny: OMIT) all: [Project] }
  type Project @hasPermission(name: "view", on: "project:{self.id}", onDeny: OMIT) { id: ID }`;
const resolvers = { Query: { x: () => 1, all: () => rows(1, 2) } };
const source = '{ x all { id } }';

describe('errors keep their meaning', () => {
  it("an allowed resolver's error is its own", async () => {
    const error = new GraphQLError('Out of stock.', { extensions: { code: 'STOCK' } });
    const Query = { x: () => Promise.reject(error), all: () => Promise.reject('text') };
    const ask = (schema: any) => world.as(schema, 'ada')(source);
    const expected = brief(await ask(build(sdl, { Query })));
    expect(expected.errors).toEqual(['all Unexpected error value: "text"', 'x STOCK']);
    expect(brief(await ask(world.protect(sdl, { Query })))).toEqual(expected);
  });

  it('a database that is gone gives UNAVAILABLE and no data, which OMIT does not hide', async () => {
    const { admin, rostra } = await openAuthorizers(policy);
    await admin.assignRole({ assignable: 'user:ada', role: 'owner', on: 'global' });
    const schema = rostra.protect(build(sdl, resolvers));
    const ask = (authz: unknown) => graphql({ schema, source, contextValue: { authz } });
    expect((await ask(rostra.session({ subject: 'user:ada' }))).data?.x).toBe(1);
    const authz = rostra.session({ subject: 'user:ada' });
    await admin.close();
    const result = await ask(authz);
    expect(brief(result)).toEqual({
      data: { x: null, all: null },
      errors: ['all UNAVAILABLE', 'x UNAVAILABLE'],
    });
    expect(JSON.stringify(result)).not.toMatch(/select|postgres/i);
  });

  it.each([
    [new RostraError('LIMIT_EXCEEDED', 'Too many.'), 'LIMIT_EXCEEDED', 'Too many.'],
    [new TypeError('select secret'), 'UNAVAILABLE', 'Access could not be checked.'],
  ])('an Authorizer that fails with %s gives %s', async (error, code, message) => {
    const fail = () => {
      throw error;
    };
    for (const broken of [fail, async () => fail()]) {
      const { authz } = watch(world.contextOf('ada').authz, { ask: broken, prepare: broken });
      const result = await graphql({
        schema: world.protect(sdl, resolvers),
        source,
        contextValue: { authz },
      });
      expect(brief(result).errors).toEqual([`all ${code}`, `x ${code}`]);
      expect(result.errors).toMatchObject([{ message, cause: error }, { message }]);
    }
  });

  it("a getter that throws in a guard's path refuses without its text", async () => {
    const row = Object.defineProperty({}, 'id', { get: () => JSON.parse('secret') });
    const result = await world.as(
      world.protect(sdl, { Query: { all: () => [row] } }),
      'ada',
    )('{ all { __typename } }');
    expect(brief(result).errors).toEqual(['all UNAVAILABLE']);
    expect(JSON.stringify(result)).not.toContain('secret');
  });

  it('a denial is a GraphQLError like one that graphql-js builds', async () => {
    const schema = world.protect('type Query { x: Int @hasPermission(name: "view") }');
    const { errors } = await graphql({
      schema,
      source: '{\r\n  x\n ...{ x } }',
      contextValue: world.contextOf('nia'),
    });
    const error = errors![0];
    const { nodes, path, extensions } = error;
    const built = new GraphQLError(error.message, { nodes, path, extensions });
    expect(error).toBeInstanceOf(GraphQLError);
    expect(error.locations).toHaveLength(2);
    expect([error.toJSON(), String(error), error.positions, error.name, Object.keys(error).sort()]).toEqual([
      built.toJSON(),
      String(built),
      built.positions,
      built.name,
      Object.keys(built).sort(),
    ]);
  });
});
