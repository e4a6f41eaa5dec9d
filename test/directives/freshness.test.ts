import { graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { getAuthorizer } from '../../src/directives/execute/execution.js';
import { brief, openWorld, plain, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const sdl = `
  type Query { one: Project }
  type Project @roleable(ref: "project:{self.id}") @hasPermission(name: "view") { id: ID }
  type Payload { project: Project }
  type Mutation {
    act: Boolean @hasPermission(name: "view", on: "project:1")
    leave: Boolean
    leaveAndRead: Project @hasPermission(name: "view", on: "project:1")
    join: Project @hasPermission(name: "view", on: "project:1")
    joinInside: Payload
    joinLazily: [Project] @hasPermission(name: "view", on: "project:1")
  }`;

async function scene(name: string) {
  const entry = (id: number) => ({ assignable: `user:${name}`, role: 'viewer', on: `project:${id}` });
  await world.admin.assignRole(entry(1));
  const leave = async () => (await world.admin.revokeRole(entry(1)), { id: 1 });
  const join = async () => (await world.admin.assignRole(entry(2)), { id: 2 });
  const demand = { kind: 'permission', match: 'all', names: ['view'] } as const;
  const schema = world.protect(sdl, {
    Query: { one: () => ({ id: 1 }) },
    Mutation: {
      act: () => true,
      leave: async () => Boolean(await leave()),
      leaveAndRead: leave,
      join,
      joinLazily: () => [join()],
      async joinInside(_: unknown, __: unknown, context: unknown, info: any) {
        expect((await getAuthorizer(context, info).ask({ demand, on: 'project:2' })).allowed).toBe(false);
        return { project: await join() };
      },
    },
  });
  return { schema, leave, ask: async (source: string) => brief(await world.as(schema, name)(source)) };
}

describe('within one mutation', () => {
  it('an act after losing the role is denied', async () => {
    const { ask } = await scene('a');
    expect(await ask('mutation { first: act leave second: act }')).toEqual({
      data: { first: true, leave: true, second: null },
      errors: ['second FORBIDDEN'],
    });
  });

  it("a field's result is checked against the rights after its write", async () => {
    const { ask } = await scene('b');
    expect((await ask('mutation { leaveAndRead { id } }')).errors).toEqual(['leaveAndRead FORBIDDEN']);
  });

  it.each([
    ['join { id }', { join: { id: '2' } }],
    ['joinLazily { id }', { joinLazily: rows(2) }],
    ['joinInside { project { id } }', { joinInside: { project: { id: '2' } } }],
  ])('what %s has just been given can be read', async (field, data) => {
    const { ask } = await scene(field.split(' ')[0]);
    expect(await ask(`mutation { ${field} }`)).toEqual({ data });
  });

  it('a row that was moved is located again', async () => {
    let parent = 'project:1';
    const schema = world.protect(
      'type Query { x: Int } type Mutation { move: Boolean @hasPermission(name: "view", on: "post:7") }',
      { Mutation: { move: () => Boolean((parent = 'project:3')) } },
      { locate: { post: (ids) => ids.map(() => ({ parent })) } },
    );
    expect((await world.as(schema, 'vic')('mutation { a: move b: move }')).data).toEqual({
      a: true,
      b: null,
    });
  });
});

describe('a context that is shared', () => {
  it('gives each operation the current rights', async () => {
    const { schema, leave } = await scene('c');
    const contextValue = world.contextOf('c');
    const ask = async () => brief(await graphql({ schema, source: '{ one { id } }', contextValue }));
    expect(await ask()).toEqual({ data: { one: { id: '1' } } });
    await leave();
    expect((await ask()).errors).toEqual(['one FORBIDDEN']);
  });

  it('keeps viewers apart on shallow copies that run side by side, with the same variables', async () => {
    const { schema } = await scene('d');
    const shared = world.contextOf('d');
    const variableValues = {};
    const ask = async (contextValue: object) =>
      plain(await graphql({ schema, source: '{ one { id } }', contextValue, variableValues })).data.one;
    await ask(shared);
    const answers = await Promise.all([
      ask({ ...shared }),
      ask({ ...shared, ...world.contextOf('nia') }),
      ask(shared),
    ]);
    expect(answers).toEqual([{ id: '1' }, null, { id: '1' }]);
  });

  it('follows a session that a mutation replaces', async () => {
    const schema = world.protect(sdl, {
      Mutation: {
        act: () => true,
        leave: (_: unknown, __: unknown, context: any) => !!Object.assign(context, world.contextOf(null)),
      },
    });
    expect(brief(await world.as(schema, 'vic')('mutation { a: act leave b: act }')).errors).toEqual([
      'b UNAUTHENTICATED',
    ]);
  });
});
