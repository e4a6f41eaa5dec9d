import { GraphQLInt, GraphQLObjectType, GraphQLSchema, buildSchema } from 'graphql';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { directiveTypeDefs, guards, prefixedDirectiveTypeDefs } from '../../src/directives/index.js';
import { brief, build, openWorld, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

/** Whether Vic, who views project 1, and Nia, who holds nothing, each get `x`. */
async function answers(schema: GraphQLSchema, options?: object) {
  schema.getQueryType()!.getFields().x.resolve = () => 1;
  const guarded = world.rostra.protect(schema, options);
  return [(await world.as(guarded, 'vic')('{ x }')).data.x, (await world.as(guarded, 'nia')('{ x }')).data.x];
}
const args = '(name: "view", on: "project:1")';
const view = { name: 'view', on: 'project:1' };

describe('a guard is enforced', () => {
  it.each([
    `type Query { x: Int } extend type Query @hasPermission${args}`,
    `type Query { y: Int } extend type Query { x: Int @hasPermission${args} }`,
    `type Query @hasPermission${args} { x: Int } extend type Query @hasPermission(name: "posts:read", on: "project:1")`,
    `type Query implements I { x: Int } interface I { x: Int } extend interface I @hasPermission${args}`,
  ])('in %s', async (sdl) => {
    expect(await answers(build(sdl))).toEqual([1, null]);
    expect(await answers(buildSchema(directiveTypeDefs + sdl))).toEqual([1, null]);
  });

  it.each([
    ['import: [{ name: "@hasPermission", as: "@can" }]', 'can'],
    ['import: { name: "@hasPermission", as: "@can" }', 'can'],
    ['import: ["@roleIs"]', 'rostra__hasPermission'],
    ['as: "auth"', 'auth__hasPermission'],
  ])('when @link has %s', async (link, name) => {
    const sdl = `extend schema @link(url: "https://example.com/rostra/v1.0", ${link}) type Query { x: Int @${name}${args} }`;
    expect(await answers(buildSchema(sdl, { assumeValidSDL: true }))).toEqual([1, null]);
  });

  it.each([
    [guards({ hasPermission: view })],
    [{ directives: { hasPermission: view } }],
    [{ directives: { hasPermission: [view, view] } }],
    [{ directives: [{ name: 'hasPermission', args: view }] }],
  ])('from the extensions %j', async (extensions) => {
    const query = new GraphQLObjectType({ name: 'Query', fields: { x: { type: GraphQLInt, extensions } } });
    expect(await answers(new GraphQLSchema({ query }))).toEqual([1, null]);
  });

  it("under a prefix, beside the host's own directive of the same name", async () => {
    const schema = () =>
      buildSchema(`${prefixedDirectiveTypeDefs('authz_')}
        enum OnDeny { THEIRS }
        directive @hasPermission(name: String) on FIELD_DEFINITION
        type Query { x: Int @hasPermission(name: "theirs") @authz_hasPermission(name: "view", on: "project:1", onDeny: OMIT) }`);
    expect(await answers(schema(), { prefix: 'authz_' })).toEqual([1, null]);
    await expect(answers(schema())).rejects.toThrow(
      '@authz_hasPermission looks like a guard, but would not be enforced',
    );
  });

  it('for names that exist only at run time, once they are listed', async () => {
    const sdl =
      'type Query { x: Int @hasPermission(name: "export", on: "project:1") @roleIs(name: "analyst", on: "project:1") }';
    const runtimeNames = { permissions: ['export'], roles: ['analyst'] };
    expect(await answers(build(sdl), { runtimeNames })).toEqual([null, null]);
    await world.admin.createPermission({ name: 'export', owner: 'tenant:acme' });
    await world.admin.createRole({ name: 'analyst', owner: 'tenant:acme', allow: ['export'] });
    await world.admin.assignRole({ assignable: 'user:vic', role: 'analyst', on: 'project:1' });
    expect(await answers(build(sdl), { runtimeNames })).toEqual([1, null]);
  });
});

const sdl = `
  type Query { all: [Project] }
  type Project @roleable(ref: "project:{self.id}") @hasPermission(name: "view", onDeny: OMIT) {
    id: ID @roleIs(name: "owner")
  }`;
const resolvers = { Query: { all: () => rows(1, 3) } };

describe('the decision hook', () => {
  it('sees each decision once, with the context', async () => {
    const onDecision = vi.fn();
    await world.as(world.protect(sdl, resolvers, { onDecision }), 'vic')('{ all { id } }');
    const common = { subject: 'user:vic', dryRun: false, explanation: expect.stringMatching(/\w/) };
    expect(onDecision.mock.calls.map(([decision]) => ({ ...decision }))).toMatchObject([
      {
        ...common,
        allowed: true,
        reason: 'ROLE_ALLOW',
        on: 'project:1',
        coordinate: 'Project',
        path: ['all'],
      },
      { ...common, allowed: false, reason: 'NO_RULE', on: 'project:3', demand: { names: ['view'] } },
      {
        ...common,
        allowed: false,
        coordinate: 'Project.id',
        path: ['all', 0, 'id'],
        demand: { kind: 'role' },
      },
    ]);
    expect(onDecision.mock.calls[0][1]).toHaveProperty('authz');
  });

  it('gets the cause of a failure that the viewer is not shown', async () => {
    const onDecision = vi.fn();
    const cause = new Error('no connection');
    const locate = { project: () => Promise.reject(cause) };
    await world.as(world.protect(sdl, resolvers, { onDecision, locate }), 'vic')('{ all { id } }');
    expect(onDecision.mock.calls[0][0]).toMatchObject({ reason: 'FAILED', error: { cause } });
  });

  it.each<[string, (decision: any) => unknown]>([
    ['throws', () => JSON.parse('')],
    ['rejects', async () => JSON.parse('')],
    ['rewrites the decision', (decision) => (decision.allowed = true)],
  ])('changes nothing when it %s', async (_, onDecision) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const result = await world.as(world.protect(sdl, resolvers, { onDecision }), 'vic')('{ all { id } }');
    warn.mockRestore();
    expect(brief(result)).toEqual({ data: { all: [{ id: null }] }, errors: ['all.0.id FORBIDDEN'] });
  });
});

describe('a dry run', () => {
  it('lets everything through, and warns at the start and for each guard that would deny', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const onDecision = vi.fn();
    const schema = world.protect(sdl, resolvers, { dryRun: true, onDecision });
    const result = await world.as(schema, 'vic')('{ all { id } }');
    const warnings = warn.mock.calls.flat();
    warn.mockRestore();
    expect(result).toEqual({ data: { all: rows(1, 3) } });
    expect(warnings).toEqual([
      expect.stringContaining('DRY RUN. No guard in this schema is enforced'),
      expect.stringContaining('what Project would deny (NO_RULE)'),
      expect.stringContaining('what Project.id would deny'),
    ]);
    expect(onDecision.mock.calls.filter(([{ allowed, dryRun }]) => !allowed && dryRun)).toHaveLength(3);
  });
});

it.each([
  [{ dryRun: 'false' }, 'The option dryRun must be of type boolean, not "false".'],
  [{ requireCoverge: true }, 'Did you mean "requireCoverage"?'],
  [{ locate: { post: [] } }, 'locate.post must be a function'],
  [{ locate: { pots: () => [] } }, 'locate.pots: There is no type "pots". Did you mean "post"?'],
  [{ runtimeNames: { roles: 'admin' } }, 'each a list of names'],
  [{ prefix: '9' }, 'cannot start a GraphQL name'],
])('the options %j are refused', (options, message) => {
  expect(() => world.protect(sdl, resolvers, options as any)).toThrow(message);
});
