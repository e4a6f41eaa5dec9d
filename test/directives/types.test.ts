import { graphql } from 'graphql';
import { createYoga } from 'graphql-yoga';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { brief, openWorld, plain, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const project = (onDeny: string) =>
  `type Project @roleable(ref: "project:{self.id}") @hasPermission(name: "view", onDeny: ${onDeny}) { id: ID }`;

describe('a guard on a type', () => {
  it('hides a row even when only __typename is asked, and under OMIT hides the count', async () => {
    const ask = async (onDeny: string) => {
      const schema = world.protect(`type Query { all: [Project] one: Project } ${project(onDeny)}`, {
        Query: { all: () => rows(3, 1, 3), one: () => ({ id: 3 }) },
      });
      return brief(await world.as(schema, 'vic')('{ all { __typename } one { __typename } }'));
    };
    expect(await ask('ERROR')).toEqual({
      data: { all: [null, { __typename: 'Project' }, null], one: null },
      errors: ['all.0 FORBIDDEN', 'all.2 FORBIDDEN', 'one FORBIDDEN'],
    });
    expect(await ask('OMIT')).toEqual({ data: { all: [{ __typename: 'Project' }], one: null } });
  });

  it.each<[string, () => unknown]>([
    ['a frozen array', () => Object.freeze(rows(3, 1, 2))],
    ['a promise', async () => rows(3, 1, 2)],
    ['a list of promises', () => rows(3, 1, 2).map(async (row) => row)],
    [
      'a promised list of thenables',
      async () => rows(3, 1, 2).map((row) => ({ then: (next: any) => next(row) })),
    ],
    ['a Set', () => new Set(rows(3, 1, 2))],
    ['an iterator that can be read once', () => rows(3, 1, 2).values()],
  ])('gives the same answer for %s, behind public relations', async (_, list) => {
    const schema = world.protect(
      `type Query { box: Box } type Box { box: Box query: Query flat: [Project!]! deep: [[Project!]] } ${project('OMIT')}`,
      {
        Query: { box: () => ({}) },
        Box: { box: () => ({}), query: () => ({}), flat: list, deep: () => [list(), null, []] },
      },
    );
    const { data, errors } = await world.as(
      schema,
      'ada',
    )('{ box { query { box { box { flat { id } deep { id } } } } } }');
    expect(errors).toBeUndefined();
    expect(data.box.query.box.box).toEqual({ flat: rows(1, 2), deep: [rows(1, 2), null, []] });
  });

  it('checks an async iterable item by item, where the executor reads one', async () => {
    const schema = world.protect(`type Query { all: [Project] } ${project('OMIT')}`, {
      Query: {
        async *all() {
          yield* rows(3, 1, 3, 2);
        },
      },
    });
    const yoga = createYoga({ schema, context: () => world.contextOf('ada'), logging: false });
    const response = await yoga.fetch('http://localhost/graphql?query={all{id}}');
    expect(await response.json()).toEqual({ data: { all: rows(1, 2) } });
  });

  it('keeps nulls and errors in a list, at the places that are left after omitting', async () => {
    const schema = world.protect(
      `type Query { all: [[Project]] } ${project('OMIT')} extend type Project @hasPermission(name: "edit")`,
      {
        Query: {
          all: () => [[], [{ id: 3 }, null, Promise.reject(new Error('gone')), new Error('bad'), { id: 1 }]],
        },
      },
    );
    expect(brief(await world.as(schema, 'vic')('{ all { id } }'))).toEqual({
      data: { all: [[], [null, null, null, null]] },
      errors: ['all.1.1 gone', 'all.1.2 bad', 'all.1.3 FORBIDDEN'],
    });
  });

  it('gives an error for OMIT where the field cannot be null', async () => {
    const schema = world.protect(`type Query { one: Project! } ${project('OMIT')}`, {
      Query: { one: () => ({ id: 3 }) },
    });
    expect(brief(await world.as(schema, 'vic')('{ one { id } }'))).toEqual({
      data: null,
      errors: ['one FORBIDDEN'],
    });
  });

  it('answers the same for what belongs to another tenant and what does not exist', async () => {
    const find = (_: unknown, { id }: any) => (id === '3' ? { id } : null);
    const schema = world.protect(
      `type Query { byField(id: ID!): Project @hasPermission(name: "view", on: "project:{args.id}") byType(id: ID!): Project }
       ${project('OMIT')}`,
      { Query: { byField: find, byType: find } },
    );
    const ask = (id: string) =>
      world.as(schema, 'ada')('query($id: ID!) { byField(id: $id) { id } byType(id: $id) { id } }', { id });
    expect(brief(await ask('3'))).toEqual({
      data: { byField: null, byType: null },
      errors: ['byField FORBIDDEN'],
    });
    expect(await ask('404')).toEqual(await ask('3'));
  });
});

describe('interfaces and unions', () => {
  const sdl = (onInterface: string, onField: string, onType: string) => `
    type Query { project: Project nodes: [Node] hits: [Hit] }
    union Hit = Project | Doc
    interface Node ${onInterface} { id: ID secret(raw: Boolean): String ${onField} }
    type Project implements Node @roleable(ref: "project:{self.id}") ${onType} { id: ID secret(raw: Boolean): String }
    type Doc implements Node @roleable(ref: "doc:{self.id}") ${onType} { id: ID secret(raw: Boolean): String }`;
  const [one, doc] = ['Project', 'Doc'].map((__typename) => ({ __typename, id: '1', secret: 's' }));
  const Query = { project: () => one, nodes: () => [doc, one], hits: () => [one, doc] };
  const view = '@hasPermission(name: "view")';
  const everyWay = '{ project { secret } nodes { secret } hits { ... on Node { secret } } }';

  it.each([
    ['an interface', sdl(view, '', '')],
    ['each type', sdl('', '', view)],
  ])('a guard on %s holds by every way in, apart for two types that share an id', async (_, text) => {
    const schema = world.protect(text, { Query });
    expect(brief(await world.as(schema, 'vic')(everyWay))).toEqual({
      data: { project: { secret: 's' }, nodes: [null, { secret: 's' }], hits: [{ secret: 's' }, null] },
      errors: ['hits.1 FORBIDDEN', 'nodes.0 FORBIDDEN'],
    });
    expect((await world.as(schema, 'nia')(everyWay)).data).toEqual({
      project: null,
      nodes: [null, null],
      hits: [null, null],
    });
  });

  it("the interface's, the type's and the field's guards all apply", async () => {
    const schema = world.protect(
      sdl(view, '@hasPermission(name: "budget")', '@hasPermission(name: "edit")'),
      { Query },
    );
    const ask = async (name: string) => (await world.as(schema, name)('{ project { secret } }')).data.project;
    expect([await ask('vic'), await ask('eve'), await ask('ada')]).toEqual([
      null,
      { secret: null },
      { secret: 's' },
    ]);
  });

  it("a guard on an interface's argument binds its types", async () => {
    const schema = world.protect(
      sdl('', '', '').replace('raw: Boolean', 'raw: Boolean @roleIs(name: "owner")'),
      { Query },
    );
    const { data } = await world.as(schema, 'vic')('{ project { secret raw: secret(raw: true) } }');
    expect(data.project).toEqual({ secret: 's', raw: null });
  });

  it("a type takes its interface's ref, and a guard on the interface keeps that ref", async () => {
    const schema = world.protect(
      `type Query { a: A b: B }
       interface Owned @roleable(ref: "project:{self.projectId}") { id: ID ${view} }
       type A implements Owned { id: ID n: Int ${view} }
       type B implements Owned @roleable(ref: "doc:{self.id}") { id: ID n: Int ${view} }`,
      { Query: { a: () => ({ id: 9, n: 1, projectId: 1 }), b: () => ({ id: 9, n: 1, projectId: 1 }) } },
    );
    expect((await world.as(schema, 'vic')('{ a { id n } b { id n } }')).data).toEqual({
      a: { id: '9', n: 1 },
      b: { id: '9', n: null },
    });
  });

  it('serves an object as the type it was checked as, asking resolveType once', async () => {
    const answers = ['Open', 'Project'];
    const __resolveType = vi.fn(async () => answers.shift());
    const schema = world.protect(
      `type Query { hit: Hit } union Hit = Open | Project type Open { id: ID } ${project('ERROR')}`,
      { Query: { hit: () => ({ id: 3 }) }, Hit: { __resolveType } },
    );
    expect(await world.as(schema, 'nia')('{ hit { __typename } }')).toEqual({
      data: { hit: { __typename: 'Open' } },
    });
    expect(__resolveType).toHaveBeenCalledOnce();
  });

  it("works with isTypeOf, and with the host's default type resolver only once it is passed", async () => {
    const text = `type Query { hits: [Hit] } union Hit = Project ${project('OMIT')}`;
    const resolvers = { Query: { hits: () => rows(3, 1) } };
    const typeResolver = () => 'Project';
    const ask = async (schema: any) =>
      plain(
        await graphql({
          schema,
          source: '{ hits { ... on Project { id } } }',
          contextValue: world.contextOf('vic'),
          typeResolver,
        }),
      ).data.hits;
    expect(
      await ask(world.protect(text, { ...resolvers, Project: { __isTypeOf: async () => true } })),
    ).toEqual(rows(1));
    expect(await ask(world.protect(text, resolvers, { typeResolver }))).toEqual(rows(1));
    expect(await ask(world.protect(text, resolvers))).toEqual([null, null]);
  });
});
