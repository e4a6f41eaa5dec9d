import {
  buildClientSchema,
  getIntrospectionQuery,
  introspectionFromSchema,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { startGraph } from '../../examples/federation/graph.js';
import { connectTo } from '../client/support.js';
import { openAcme } from '../support/acme.js';
import { cleanUp } from '../support/database.js';
import { countStatements, openRostra } from '../support/rostra.js';
import { ADMIN_KEY, JWT_SECRET, clientOf, serve, tokenFor } from '../support/server.js';
import { apolloGateway, codesOf, compose, serveSubgraph } from './support.js';

let acme: Awaited<ReturnType<typeof openAcme>>;
let server: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  acme = await openAcme();
  server = await serve(acme.rostra);
});

const ENTITIES = `query($r: [_Any!]!) { _entities(representations: $r) {
  ... on Tenant { slug } ... on Roleable { type } ... on Assignable { attributes }
} }`;

async function entities(name: string | null, ...given: [string, unknown][]) {
  const r = given.map(([__typename, ref]) => ({
    __typename,
    ref,
    slug: 'false',
    attributes: { false: true },
  }));
  const { data, errors = [] } = await server.ask(name && (await tokenFor(name)), ENTITIES, { r });
  const codeAt = (index: number) => errors.find(({ path }) => path[1] === index)?.extensions.code;
  return data._entities.map((entity: unknown, index: number) => codeAt(index) ?? entity);
}

describe('the server as a subgraph', () => {
  it('shows plain clients the same schema as the library has', async () => {
    const printed = (result: any) => printSchema(lexicographicSortSchema(buildClientSchema(result)));
    const { data } = await server.ask(null, getIntrospectionQuery({ directiveIsRepeatable: true }));
    expect(printed(data)).toBe(printed(introspectionFromSchema(acme.rostra.schema)));
  });

  it("gives its SDL with no login and no introspection, without guards or the client's fields", async () => {
    const closed = await serve(acme.rostra, { introspection: false });
    const { sdl } = (await closed.ask(null, '{ _service { sdl } }')).data._service;
    expect(sdl).toContain('type Tenant @key(fields: "ref")');
    expect(sdl).not.toMatch(/@hasPermission|@roleable|clientSetup|QuestionInput/);
  });

  it('guards each entity as its query does, and keeps their order', async () => {
    await acme.rostra.updateAssignable({ ref: 'user:bob', attributes: { desk: 4 } });
    const asked: [string, unknown][] = [
      ['Tenant', 'tenant:globex'],
      ['Tenant', 'tenant:acme'],
      ['Tenant', 'tenant:none'],
      ['Roleable', 'project:a'],
      ['Assignable', 'user:bob'],
      ['Tenant', 'project:a'],
      ['Roleable', 7],
      ['Role', 'tenant:acme'],
    ];
    const [no, bad] = ['FORBIDDEN', Array(3).fill('BAD_USER_INPUT')];
    const slug = { slug: 'acme' };
    expect(await entities('olga', ...asked)).toEqual([
      no,
      slug,
      no,
      { type: 'project' },
      { attributes: null },
      ...bad,
    ]);
    expect(await entities('bob', ...asked)).toEqual([no, slug, no, no, { attributes: { desk: 4 } }, ...bad]);
    expect(await entities(null, ...asked.slice(0, 5))).toEqual(Array(5).fill('UNAUTHENTICATED'));
  });

  it('loads 900 entities with as many statements as 9', async () => {
    const range = (size: number) => Array.from({ length: size }, (_, n) => n);
    await acme.rostra.createRoleables(
      range(300).flatMap((n) =>
        ['tenant', 'project'].map((type) => ({ ref: `${type}:n${n}`, parent: 'tenant:acme' })),
      ),
    );
    const statementsFor = (size: number) => {
      acme.rostra.clearCache();
      const asked = range(size).flatMap((n): [string, string][] => [
        ['Tenant', `tenant:n${n}`],
        ['Roleable', `project:n${n}`],
        ['Assignable', `user:n${n}`],
      ]);
      return countStatements(acme.rostra, async () =>
        expect((await entities('olga', ...asked)).filter((each: any) => each instanceof Object)).toHaveLength(
          3 * size,
        ),
      );
    };
    expect(await statementsFor(300)).toBe(await statementsFor(3));
  });

  it('composes beside a subgraph with its own PageInfo, DateTime and User', async () => {
    const other = `
      scalar DateTime @specifiedBy(url: "https://example.com/date-time")
      type PageInfo @shareable { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
      type User @key(fields: "id") { id: ID! joined: DateTime }
      type Users { nodes: [User!]! pageInfo: PageInfo! }
      type Query { users: Users! }`;
    expect(await compose({ rostra: server.url, other })).toContain('type User');
  });
});

describe('a name prefix', () => {
  const other = `
    enum Role { ADMIN }
    type PageInfo { page: Int }
    type DateTime { iso: String }
    scalar AuthzRef
    type AuthzTenant @key(fields: "ref", resolvable: false) { ref: AuthzRef! }
    type Viewer { role: Role page: PageInfo seen: DateTime home: AuthzTenant }
    type Query { viewer: Viewer }`;

  it('lets Rostra join a graph that has a Role, a viewer and another kind of PageInfo', async () => {
    await expect(compose({ rostra: server.url, other })).rejects.toThrow('Role');
    const prefixed = await serve(acme.rostra, { namePrefix: 'authz' });
    const viewer = () => ({ role: 'ADMIN', home: { ref: 'tenant:acme' } });
    const url = await serveSubgraph(await connectTo(prefixed.endpoint), other, { Query: { viewer } });
    const ask = await apolloGateway(await compose({ rostra: prefixed.url, other: url }));
    const query = `{
      viewer { role home { __typename slug members(first: 1) { nodes { ref } } } }
      authzViewer { roles(on: "tenant:acme") { ... on AuthzRole { name } } }
    }`;
    expect(await ask('olga', query)).toEqual({
      data: {
        viewer: {
          role: 'ADMIN',
          home: { __typename: 'AuthzTenant', slug: 'acme', members: { nodes: [{ ref: 'user:bob' }] } },
        },
        authzViewer: { roles: [{ name: 'owner' }] },
      },
    });
    expect(codesOf(await ask('bob', query))).toEqual(['FORBIDDEN']);
  });

  it('keeps an underscore, and is all that introspection lists', async () => {
    const { ask } = await serve(acme.rostra, { namePrefix: 'authz_' });
    const byRef = 'query($ref: authz_Ref!) { authz_tenant(ref: $ref) { slug } }';
    expect((await ask(ADMIN_KEY, byRef, { ref: 'tenant:acme' })).data).toEqual({
      authz_tenant: { slug: 'acme' },
    });
    expect((await ask(ADMIN_KEY, byRef, { ref: 'acme' })).code).toBe('BAD_USER_INPUT');
    const { data } = await ask(null, '{ __schema { types { name } queryType { fields { name } } } }');
    const plain = [...data.__schema.types, ...data.__schema.queryType.fields].filter(
      ({ name }) => !/^(authz_|__)/.test(name),
    );
    expect(plain.map(({ name }) => name).sort()).toEqual([
      'Boolean',
      'ID',
      'Int',
      'Mutation',
      'OnDeny',
      'Query',
      'String',
      'Subscription',
    ]);
  });

  it.each(['9lives', 'a b', '__x', 'create'])('cannot be %s', async (namePrefix) => {
    await expect(serve(acme.rostra, { namePrefix })).rejects.toThrow('cannot be the prefix');
  });
});

it('the example joins three subgraphs, and guards each', async () => {
  const rostra = await openRostra({}, { policy: 'examples/federation/rostra.yaml' });
  const settings = {
    rostraUrl: (await serve(rostra)).endpoint,
    adminKey: ADMIN_KEY,
    jwtSecret: JWT_SECRET,
    port: 0,
  };
  const graph = await startGraph(settings);
  cleanUp(graph.stop);
  const query = '{ projects { budget tenant { name invoices { amount } } } }';
  const as = async (name: string) =>
    (await clientOf(graph.url.slice(0, -1)).ask(await tokenFor(name), query)).data;
  expect(await as('gus')).toEqual({
    projects: [{ budget: 900_000, tenant: { name: 'Globex', invoices: [{ amount: 7200 }] } }],
  });
  expect(await as('vic')).toEqual({ projects: [{ budget: null, tenant: { name: 'Acme', invoices: null } }] });
});
