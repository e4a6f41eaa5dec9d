import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadSchema } from '../../src/cli/load-schema.js';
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

describe('rostra coverage', () => {
  let folder: string;
  const file = async (name: string, text: string) => (
    await writeFile(join(folder, name), text),
    join(folder, name)
  );
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'rostra-coverage-'));
  });
  afterAll(() => rm(folder, { recursive: true }));

  const run = (...args: string[]) =>
    new Promise((resolve) =>
      execFile(
        process.execPath,
        ['--import', 'tsx', 'src/cli/main.ts', 'coverage', ...args],
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );

  it('exits with 1 and the place of each gap, across files that extend what they do not define', async () => {
    await file('a.graphql', `extend type Query { a: Int ${view} }`);
    const second = await file('b.graphql', 'type Query {\n  b: Int\n}');
    expect(await run(folder)).toEqual({
      code: 1,
      stdout: `Query.b (${second}:2:3): It has neither a guard nor @public.\n1 gap.\n`,
      stderr: '',
    });
  });

  it('exits with 0 for a covered module, even one that keeps the process alive', async () => {
    const path = await file(
      'schema.mjs',
      `setTimeout(() => {}, 90_000); export const typeDefs = ['type Query { a: Int @my_public }'];`,
    );
    expect(await run(path, '--prefix', 'my_', '--json')).toEqual({ code: 0, stdout: '[]\n', stderr: '' });
  });

  it('reads a schema that a module has built', async () => {
    const graphql = JSON.stringify(join(process.cwd(), 'node_modules/graphql'));
    const path = await file(
      'built.cjs',
      `module.exports = { schema: require(${graphql}).buildSchema('type Query { a: Int }') };`,
    );
    expect(await run(path)).toMatchObject({ code: 1, stdout: expect.stringContaining('Query.a (1:14)') });
  });

  it.each([
    ['broken.sdl', 'type Query {', /broken.sdl:1:13: Syntax Error/],
    ['rootless.sdl', 'type T { n: Int }', /no Query, Mutation or Subscription type/],
    ['nothing.mjs', 'export const other = 1;', /exports no schema/],
  ])('refuses %s', async (name, text, message) => {
    await expect(loadSchema([await file(name, text)])).rejects.toThrow(message);
  });

  it('refuses a path that does not exist', async () => {
    await expect(loadSchema([join(folder, 'none.graphql')])).rejects.toThrow('none.graphql does not exist.');
  });
});
