import { GraphQLInt, GraphQLObjectType, GraphQLSchema, Source, buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { ProtectError, directiveTypeDefs } from '../../src/directives/index.js';
import { protect } from '../../src/directives/protect.js';

const vocabulary = { permissions: ['view', 'posts:update'], roles: ['owner'], types: ['project', 'tenant'] };
const schemaOf = (sdl: string) =>
  buildSchema(new Source(sdl + directiveTypeDefs, 'app.graphql'), { assumeValidSDL: true });

function errorOf(schema: GraphQLSchema, names = vocabulary): ProtectError {
  try {
    protect(schema, names);
  } catch (error) {
    expect(error).toBeInstanceOf(ProtectError);
    return error as ProtectError;
  }
  throw new Error('The schema was accepted.');
}
const listOf = (error: ProtectError) =>
  error.mistakes.map(({ coordinate, message }) => `${coordinate}: ${message}`);

describe('protect refuses', () => {
  it('with every mistake at once, each with its place and a suggestion', () => {
    const sdl = `type Query {
  a: Int @hasPermission(name: "post:update")
  b(id: ID): Int @roleIs(name: "onwer", on: "projct:{args.ID}")
}`;
    expect(errorOf(schemaOf(sdl)).message).toBe(`The schema has 4 mistakes:
  Query.a (app.graphql:2:10): There is no permission "post:update". Did you mean "posts:update"?
  Query.b (app.graphql:3:18): There is no role "onwer". Did you mean "owner"?
  Query.b (app.graphql:3:18): There is no type "projct". Did you mean "project"?
  Query.b (app.graphql:3:18): Query.b has no argument "ID". Did you mean "id"?`);
  });

  it.each([
    ['@hasPermission', 'needs exactly one of name, anyOf, allOf.'],
    ['@roleIs(name: "owner", atLeast: "owner")', 'needs exactly one of name, anyOf, allOf, atLeast.'],
    ['@hasPermission(allOf: [])', 'allOf is empty.'],
    ['@hasPermission(name: 7)', 'name takes text, not a number.'],
    ['@hasPermission(name: "*")', 'list it in runtimeNames.permissions.'],
    ['@hasPermission(name: "view", onn: "global")', 'has no argument "onn". Did you mean "on"?'],
    ['@hasPermission(name: "view", onDeny: SKIP)', 'onDeny must be ERROR or OMIT'],
    ['@hasPermission(name: "view", onDeny: OMIT)', 'OMIT gives null, but Query.x is Int!.'],
    ['@hasPermision(name: "view")', 'would not be enforced. Did you mean "hasPermission"?'],
    ['@roleable(ref: "global")', '@roleable has no effect here.'],
    ...[
      ['', 'write "global", "tenant", a ref'],
      ['tenat', 'Did you mean "tenant"?'],
      ['project:', 'its id is empty.'],
      ['project:{args.id', 'its braces do not pair up.'],
      ['project:{arg.id}', 'Did you mean "args"?'],
      ['project:{args}', 'name a property of args'],
      ['{args.id}:1', 'one path that gives a ref.'],
      ['project:{args.id.x}', '"id" is of type ID, so it has no "x".'],
      ['project:{args.in}', 'is the input object In, not an id.'],
      ['project:{args.in.kye}', 'In has no field "kye". Did you mean "key"?'],
      ['project:{self.id}', 'needs self, but Query.x is judged before there is an object.'],
      ['invoice:1', "Declare it in the policy's types."],
    ].map(([on, message]) => [`@hasPermission(name: "view", on: "${on}")`, message]),
  ])('%s', (directive, message) => {
    const schema = schemaOf(`input In { key: ID } type Query { x(id: ID, in: In): Int! ${directive} }`);
    expect(listOf(errorOf(schema))).toEqual([expect.stringContaining(message)]);
  });

  const owner = '@roleIs(name: "owner")';
  it.each([
    [
      'type Mutation { m: Int @roleIs(name: "owner", on: "project:{self.id}") }',
      'Mutation.m: "project:{self.id}" needs self',
    ],
    [`type T { n: Int ${owner} }`, 'T.n: This guard has no scope.'],
    [`type T ${owner} { n: Int }`, 'T: This guard has no scope.'],
    [
      `input In { n: Int ${owner} } type T { n(in: In): Int }`,
      'In.n: This guard has no scope. Give it "on", or give T a',
    ],
    [
      'input In { n: Int @roleIs(name: "owner", on: "project:{args.id}") } type Mutation { a(id: ID, in: In): Int b(in: In): Int }',
      'In.n: Mutation.b has no argument "id".',
    ],
    [
      'type T @roleIs(name: "owner", on: "project:{args.id}") { n: Int }',
      'T: A guard on a type cannot use args',
    ],
    ['type T @roleable(ref: "project:{args.id}") { n: Int }', 'T: @roleable cannot use args'],
    [
      'type T @roleable(ref: "project:1") { n: Int } extend type T @roleable(ref: "project:2")',
      'T: @roleable is given twice',
    ],
    [
      `interface A @roleable(ref: "project:1") { n: Int } interface B @roleable(ref: "project:2") { n: Int } type T implements A & B { n: Int ${owner} }`,
      'T.n: The interfaces of T give it the refs "project:1" and "project:2".',
    ],
    [
      'interface I { n: Int @roleIs(name: "owner", on: "global", onDeny: OMIT) } type T implements I { n: Int! }',
      'I.n: OMIT gives null, but T.n is Int!.',
    ],
    ['interface Unused @roleIs(name: "x", on: "global") { n: Int }', 'Unused: There is no role "x".'],
    [`union U ${owner} = Query`, 'U: @roleIs has no effect here.'],
    [`enum E { A ${owner} }`, 'E.A: @roleIs has no effect here.'],
    [`directive @raw(on: Boolean ${owner}) on FIELD`, '@raw(on:): @roleIs has no effect here.'],
    [`input In { n: Int ${owner} } directive @raw(in: In) on FIELD`, '@raw(in:): In has guarded fields'],
  ])('%s', (sdl, message) => {
    expect(listOf(errorOf(schemaOf(`type Query { x: Int } ${sdl}`)))).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it('the tenant scope when tenancy is off', () => {
    const schema = schemaOf('type Query { x: Int @roleIs(name: "owner", on: "tenant") }');
    expect(errorOf(schema, { ...vocabulary, types: [] }).message).toContain('The policy has tenancy off.');
  });

  it.each([
    [{ hasPermission: { name: 'view' } }, 'extensions.hasPermission is not read.'],
    [{ rostra: { roleis: { name: 'owner' } } }, 'Did you mean "roleIs"?'],
    [{ directives: { hasPermissions: { name: 'view' } } }, 'Did you mean "hasPermission"?'],
    [{ directives: { hasPermission: 'view' } }, 'needs exactly one of'],
    [{ directives: { hasPermission: [] } }, 'needs exactly one of'],
    [{ directives: { hasPermission: { name: undefined } } }, 'needs exactly one of'],
  ])('the extensions %j', (extensions, message) => {
    const query = new GraphQLObjectType({ name: 'Query', fields: { x: { type: GraphQLInt, extensions } } });
    expect(errorOf(new GraphQLSchema({ query })).mistakes).toEqual([
      { coordinate: 'Query.x', location: null, message: expect.stringContaining(message) },
    ]);
  });
});
