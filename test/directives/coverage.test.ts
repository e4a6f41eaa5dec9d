import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { coverage, directiveTypeDefs } from '../../src/directives/index.js';
import { protect } from '../../src/directives/protect.js';

const view = '@hasPermission(name: "view")';
const project = `type Project @roleable(ref: "project:{self.id}") ${view} { id: ID }`;
const schemaOf = (sdl: string) => buildSchema(directiveTypeDefs + project + sdl);
const gaps = (sdl: string) => coverage(schemaOf(sdl)).map(({ coordinate, kind }) => `${coordinate} ${kind}`);

describe('coverage', () => {
  it('lists what is reached with neither a guard nor @public, and stops at a guard', () => {
    expect(
      gaps(`
        type Query { open: Int hidden: Hidden ${view} posts: [Post] @public project: Project hit: Hit flag(on: Int ${view}): Int }
        union Hit = Project | Post
        type Hidden { n: Int }
        type Post @public { title: String author: User }
        interface Named { name: String @public }
        type User implements Named { name: String email: String friends: [User] @public }`),
    ).toEqual([
      'Query.open UNGUARDED',
      'Query.hit UNGUARDED',
      'Query.flag UNGUARDED',
      'User.email UNGUARDED',
    ]);
  });

  it('lists a mutation that is guarded only on its result', () => {
    expect(
      gaps(`
        type Query @public { x: Int }
        type Payload { project: Project }
        type Mutation { a: Project b: Payload c: Int d: Project ${view} e: Project @public f(name: String! ${view}): Project }`),
    ).toEqual([
      'Mutation.a GUARDED_ONLY_ON_RESULT',
      'Mutation.b GUARDED_ONLY_ON_RESULT',
      'Mutation.c UNGUARDED',
    ]);
  });

  it("lists a root field that takes an id and is guarded only on the session's tenant", () => {
    expect(
      gaps(`
        input Edit { again: Edit postId: Int }
        type Query {
          a(id: Int): Int ${view}
          b(keys: [ID!]): Int @hasPermission(name: "view", on: "tenant")
          scoped(id: ID): Int ${view} @hasPermission(name: "view", on: "project:{args.id}")
          global(id: ID): Int @hasPermission(name: "view", on: "global")
          byRow(id: ID): Project ${view}
          checked(id: ID): Int ${view} @public
          noId(paid: Boolean, valid: Int): Int ${view}
        }
        type Mutation ${view} { c(input: Edit): Project }`),
    ).toEqual(['Query.a', 'Query.b', 'Mutation.c'].map((field) => `${field} GUARDED_ONLY_ON_TENANT`));
  });

  it('makes protect refuse a schema with a gap, when asked', () => {
    const vocabulary = { permissions: ['view'], roles: [], types: ['project'] };
    const schema = schemaOf('type Query { open: Int }');
    expect(() => protect(schema, vocabulary)).not.toThrow();
    expect(() => protect(schema, vocabulary, { requireCoverage: true })).toThrow(
      /Query.open .*neither a guard nor @public/,
    );
  });
});
