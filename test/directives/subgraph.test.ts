import { buildSubgraphSchema } from '@apollo/subgraph';
import { GraphQLScalarType, graphql, parse } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { coverage, directiveTypeDefs } from '../../src/directives/index.js';
import { brief, openWorld, plain, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const federation = (imports = '"@key"') =>
  `extend schema @link(url: "https://specs.apollo.dev/federation/v2.5", import: [${imports}, "@external", "@requires", "@composeDirective"])`;
const composed = `${federation()}
  @link(url: "https://example.com/rostra/v1.0", import: ["@hasPermission", "@roleIs", "@roleable"])
  @composeDirective(name: "@hasPermission") @composeDirective(name: "@roleIs") @composeDirective(name: "@roleable")`;

function subgraph(sdl: string, resolvers: any = {}, header = federation(), definitions = directiveTypeDefs) {
  return buildSubgraphSchema({ typeDefs: parse(`${header}\n${definitions}\n${sdl}`), resolvers });
}

async function entities(schema: any, name: string, fields: string, ...representations: object[]) {
  const source = `query($r: [_Any!]!) { all: _entities(representations: $r) { ${fields} } }`;
  const r = representations.map((given) => ({ __typename: 'Doc', ...given }));
  const { data, errors } = brief(await world.as(world.rostra.protect(schema), name)(source, { r }));
  return errors ? { all: data?.all, errors } : data.all;
}

const docs: Record<string, object> = {
  a: { id: 'a', projectId: 1, ownerId: 'amy', body: 'A' },
  b: { id: 'b', projectId: 3, ownerId: 'bob', body: 'B' },
};
const doc = (onDeny = 'OMIT', more = '') => `
  type Doc @key(fields: "id") @hasPermission(name: "view", on: "project:{self.projectId}", onDeny: ${onDeny}) {
    id: ID!
    body: String
    ${more}
  }`;
const loading = { Doc: { __resolveReference: async ({ id }: any) => (docs[id] ? { ...docs[id] } : null) } };
const body = '... on Doc { body }';

describe.each([
  ['without @composeDirective', federation()],
  ['with @composeDirective', composed],
])('a subgraph %s', (_, header) => {
  it('leaves null in the place of a denied entity, also with OMIT', async () => {
    const ask = (onDeny: string) =>
      entities(subgraph(doc(onDeny), loading, header), 'vic', body, ...rows('b', 'a', 'none', 'b'));
    expect(await ask('OMIT')).toEqual([null, { body: 'A' }, null, null]);
    expect(await ask('ERROR')).toEqual({
      all: [null, { body: 'A' }, null, null],
      errors: ['all.0 FORBIDDEN', 'all.3 FORBIDDEN'],
    });
  });

  it('enforces guards on fields, arguments, input fields and extensions', async () => {
    const owner = '@roleIs(name: "owner", on: "project:1")';
    const schema = subgraph(
      `input In { b: Int ${owner} } type Query { x(a: Int ${owner}, in: In): Int y: Int ${owner} t: T }
       type T { n: Int } extend type T ${owner}`,
      { Query: { x: () => 1, y: () => 1, t: () => ({}) } },
      header,
    );
    const { data } = await world.as(
      world.rostra.protect(schema),
      'vic',
    )('{ x a: x(a: 1) b: x(in: { b: 1 }) y t { n } }');
    expect(data).toEqual({ x: 1, a: null, b: null, y: null, t: null });
  });

  it('serves the same SDL with no login, even when Query is guarded', async () => {
    const schema = subgraph(`${doc()} type Query @roleIs(name: "owner") { x: Int }`, loading, header);
    const source = '{ _service { sdl } }';
    const result = await graphql({ schema: world.rostra.protect(schema), source });
    expect(result).toEqual(await graphql({ schema, source }));
    expect(plain(result).data._service.sdl).toContain('type Doc');
  });
});

describe('a representation', () => {
  const forged = { id: 'b', projectId: 1, ownerId: 'amy' };
  const requiring =
    'projectId: ID @external ownerId: ID @external label: String @requires(fields: "projectId ownerId")';

  describe.each([
    ['fields that no gateway would send', ''],
    ['fields that @requires names', requiring],
  ])('with false %s', (_, more) => {
    it.each<[string, object]>([
      ['there is no reference resolver', {}],
      ['the resolver spreads it last', { __resolveReference: (ref: any) => ({ ...docs[ref.id], ...ref }) }],
      ['the resolver spreads it first', { __resolveReference: async (ref: any) => ({ ...ref, body: 'B' }) }],
      ['the resolver adds to it', { __resolveReference: (ref: any) => Object.assign(ref, { body: 'B' }) }],
    ])('sways neither a scope nor a condition when %s', async (_, Doc) => {
      const onField = `type Doc @key(fields: "id") { id: ID! ${more}
        body: String @hasPermission(name: "view", on: "project:{self.projectId}", onDeny: OMIT) }`;
      const onCondition = doc('OMIT', more).replace('project:{self.projectId}', 'doc:{self.id}');
      const given = { ...forged, body: 'B' };
      expect(await entities(subgraph(doc('OMIT', more), { Doc }), 'vic', body, given)).toEqual([null]);
      expect(await entities(subgraph(onField, { Doc }), 'vic', body, given)).toEqual([{ body: null }]);
      expect(await entities(subgraph(onCondition, { Doc }), 'amy', body, given)).toEqual([null]);
    });
  });

  it("does not cover the row's true values", async () => {
    const schema = subgraph(doc(), {
      Doc: { __resolveReference: (ref: any) => ({ ...docs[ref.id], ...ref }) },
    });
    expect(await entities(schema, 'gus', body, forged, { ...forged, __typename: ['Doc'] })).toEqual([
      { body: 'B' },
      { body: 'B' },
    ]);
  });

  it('still gives resolvers the fields that they require, and conditions the rest of the row', async () => {
    const schema = subgraph(doc('OMIT', 'size: Int @external cost: Int @requires(fields: "size")'), {
      Doc: {
        __resolveReference: (ref: any) => ({ ...docs[ref.id], ...ref }),
        cost: ({ size }: any) => size * 2,
      },
    });
    const given = rows('a', 'b').map((row) => ({ ...row, size: 4 }));
    expect(await entities(schema, 'amy', '... on Doc { cost }', ...given)).toEqual([{ cost: 8 }, null]);
  });

  it('is read by one key, so that a second cannot be false', async () => {
    const schema = subgraph(
      `type Doc @key(fields: "id") @key(fields: "projectId body") @hasPermission(name: "view", on: "project:{self.projectId}", onDeny: OMIT) {
        id: ID! projectId: ID! body: String
      }`,
      { Doc: { __resolveReference: (ref: any) => ({ ...docs[ref.id], ...ref }) } },
    );
    expect(
      await entities(schema, 'vic', body, { ...forged, body: 'B' }, { projectId: 1, body: 'A' }),
    ).toEqual([null, { body: 'A' }]);
  });

  it.each([
    ['inside a key', 'type Doc @key(fields: "id folder { id }") { id: ID! folder: Folder }'],
    ['as a relation', 'type Doc @key(fields: "id") { id: ID! folder: Folder }'],
    [
      'as a required relation',
      'type Doc @key(fields: "id") { id: ID! folder: Folder @external n: Int @requires(fields: "folder { projectId }") }',
    ],
  ])('cannot pass off a guarded object %s', async (_, sdl) => {
    const schema = subgraph(
      `${sdl} type Folder @hasPermission(name: "view", on: "project:{self.projectId}", onDeny: OMIT) { id: ID! projectId: ID }`,
    );
    const given = { id: 'b', folder: { id: 'f', projectId: 1 } };
    expect(await entities(schema, 'vic', '... on Doc { folder { id } }', given)).toEqual([{ folder: null }]);
  });

  it('is cut down when it names an interface, and when @key is renamed', async () => {
    const schema = subgraph(
      `interface Item @pk(fields: "id") { id: ID! } ${doc().replace('@key', 'implements Item @pk')}`,
      {
        Item: { __resolveType: () => 'Doc' },
        Doc: { __resolveReference: (ref: any) => ({ ...docs[ref.id], ...ref }) },
      },
      federation('{ name: "@key", as: "@pk" }'),
    );
    const given = [forged, { id: 'a' }].map((row) => ({ ...row, __typename: 'Item' }));
    expect(await entities(schema, 'vic', body, ...given)).toEqual([null, { body: 'A' }]);
  });

  it('is left whole where no guard can be reached', async () => {
    const schema = subgraph(`${doc()} type Tag @key(fields: "id") { id: ID! name: String }`);
    expect(
      await entities(schema, 'nia', '... on Tag { name }', { __typename: 'Tag', id: 1, name: 'n' }),
    ).toEqual([{ name: 'n' }]);
  });
});

describe('a protected subgraph', () => {
  it('keeps its custom scalars, enum values and type resolvers', async () => {
    const schema = subgraph(
      `scalar Upper enum Size { BIG } union Hit = Doc
       type Query { hit: Hit } ${doc('OMIT', 'echo(text: Upper = "x", size: Size = BIG): Upper @hasPermission(name: "view", on: "project:1")')}`,
      {
        Upper: new GraphQLScalarType({ name: 'Upper', serialize: (text: any) => text.toUpperCase() }),
        Size: { BIG: 9 },
        Hit: { __resolveType: () => 'Doc' },
        Query: { hit: () => docs.a },
        Doc: {
          __isTypeOf: (row: any) => 'body' in row,
          echo: (_: unknown, { text, size }: any) => text + size,
        },
      },
    );
    const ask = (target: any) => world.as(target, 'vic')('{ hit { ... on Doc { echo(size: BIG) } } }');
    expect(await ask(world.rostra.protect(schema))).toEqual({ data: { hit: { echo: 'X9' } } });
  });

  it('withholds a guarded field from the fetch that feeds a @requires', async () => {
    const schema = subgraph(
      doc('OMIT', 'ownerId: ID @hasPermission(name: "edit", on: "project:{self.projectId}")'),
      loading,
    );
    expect(await entities(schema, 'vic', '... on Doc { ownerId }', { id: 'a' })).toEqual({
      all: [{ ownerId: null }],
      errors: ['all.0.ownerId FORBIDDEN'],
    });
  });

  it('enforces a guard that @link has renamed', async () => {
    const header = `${federation()} @link(url: "https://example.com/rostra/v1.0", import: [{ name: "@hasPermission", as: "@can" }])`;
    const rename = (sdl: string) => sdl.replace('@hasPermission', '@can');
    const schema = subgraph(rename(doc()), loading, header, rename(directiveTypeDefs));
    expect(await entities(schema, 'vic', body, ...rows('a', 'b'))).toEqual([{ body: 'A' }, null]);
  });

  it('counts an entity as reachable, though the field that returns it is guarded', () => {
    const schema = subgraph(
      'type Query { doc: Doc @hasPermission(name: "view") } type Doc @key(fields: "id") { id: ID! @public body: String }',
    );
    expect(coverage(schema)).toMatchObject([
      { coordinate: 'Doc.body', message: expect.stringContaining('Query._entities') },
    ]);
  });
});
