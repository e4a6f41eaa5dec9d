import { GraphQLScalarType } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import type { RostraClient } from '../../src/client/index.js';
import { connectTo, keyFor } from '../client/support.js';
import { openAcme } from '../support/acme.js';
import { clientOf, serve, tokenFor } from '../support/server.js';
import {
  apolloGateway,
  claimsIn,
  codesOf,
  compose,
  hiveGateway,
  serveSubgraph,
  type Ask,
} from './support.js';

const posts = [
  {
    id: 'pa',
    project: 'a',
    tenant: { ref: 'tenant:acme' },
    title: 'In a',
    cost: 21,
    author: { ref: 'user:bob' },
  },
  {
    id: 'pg',
    project: 'g',
    tenant: { ref: 'tenant:globex' },
    title: 'In g',
    cost: 50,
    author: { ref: 'user:gus' },
  },
];
const many = Array.from({ length: 1000 }, (_, n) => ({ ...posts[0], id: `m${n}`, project: `m${n}` }));
const byId = new Map([...posts, ...many].map((post) => [post.id, post]));

const COMPOSED = `extend schema @link(url: "https://example.com/rostra/v1.0", import: ["@hasPermission", "@roleable"])
  @composeDirective(name: "@hasPermission") @composeDirective(name: "@roleable")`;
const postsSdl = `
  scalar Ref
  scalar Shout
  interface Titled { title: String }
  union Hit = Post | Tag
  type Tag { name: String }
  type Query { posts: [Post!]! many: [Post!]! hits: [Hit] titled: [Titled] }
  type Post implements Titled @key(fields: "id") @roleable(ref: "project:{self.project}")
    @hasPermission(name: "posts:read", onDeny: OMIT) {
    id: ID!
    title: String
    loud: Shout
    cost: Int @hasPermission(name: "billing")
    tenant: Tenant
    place: Roleable
    author: Assignable
  }
  type Tenant @key(fields: "ref") @roleable(ref: "{self.ref}") { ref: Ref! plan: String @hasPermission(name: "billing") }
  type Roleable @key(fields: "ref", resolvable: false) { ref: Ref! }
  type Assignable @key(fields: "ref", resolvable: false) { ref: Ref! }`;
const postsResolvers = {
  Shout: new GraphQLScalarType({ name: 'Shout', serialize: (text: any) => text.toUpperCase() }),
  Hit: { __resolveType: (hit: object) => ('id' in hit ? 'Post' : 'Tag') },
  Query: {
    posts: () => posts,
    many: () => many,
    hits: () => [...posts, { name: 'news' }],
    titled: () => posts,
  },
  Tenant: { plan: () => 'gold' },
  Post: {
    __isTypeOf: (row: object) => 'title' in row,
    // Spreading the representation last is the careless way, which must be safe too.
    __resolveReference: (given: any) => ({ ...byId.get(given.id), ...given }),
    loud: ({ title }: any) => title,
    place: ({ project }: any) => ({ ref: `project:${project}` }),
  },
};
const feedSdl = `
  type Query { feed: [Post] }
  type Post @key(fields: "id") {
    id: ID!
    cost: Int @external
    withTax: Int @requires(fields: "cost")
    likes: Int @hasPermission(name: "posts:read", on: "project:{self.id}", onDeny: OMIT)
  }`;
const costsSeen: unknown[] = [];
const feedResolvers = {
  Query: { feed: () => ['pg', 'pa', 'pg'].map((id) => ({ id })) },
  Post: {
    withTax: ({ cost }: any) => (costsSeen.push(cost), cost == null ? null : cost * 2),
    likes: () => 1,
  },
};

let acme: Awaited<ReturnType<typeof openAcme>>;
let server: Awaited<ReturnType<typeof serve>>;
let client: RostraClient;
beforeAll(async () => {
  acme = await openAcme();
  await acme.give('user:bob', 'viewer', 'project:a');
  await acme.rostra.createRoleables(
    many.map(({ project }) => ({ ref: `project:${project}`, parent: 'tenant:acme' })),
  );
  server = await serve(acme.rostra);
  client = await connectTo(server.endpoint, await keyFor(acme.rostra, 'posts', ['authz:decisions:read']));
});

describe.each([
  ['@apollo/gateway', apolloGateway, ''],
  ['@apollo/gateway, with @composeDirective', apolloGateway, COMPOSED],
  ['Hive Gateway', hiveGateway, ''],
  ['Hive Gateway, with @composeDirective', hiveGateway, COMPOSED],
])('through %s', (_, start, header) => {
  let ask: Ask;
  let postsUrl: string;
  beforeAll(async () => {
    postsUrl = await serveSubgraph(client, header + postsSdl, postsResolvers);
    const feed = await serveSubgraph(client, header + feedSdl, feedResolvers);
    const supergraph = await compose({ rostra: server.url, posts: postsUrl, feed });
    expect(supergraph.includes('@hasPermission')).toBe(header !== '');
    ask = await start(supergraph);
  });

  it("one query joins Rostra's data with a guarded subgraph's, in both directions", async () => {
    const query = `{
      posts { title cost tenant { name } place { parent { ref } } author { attributes } }
      viewer { tenants { nodes { slug plan } pageInfo { __typename hasNextPage } } }
    }`;
    expect(await ask('olga', query)).toEqual({
      data: {
        posts: [
          {
            title: 'In a',
            cost: 21,
            tenant: { name: 'acme' },
            place: { parent: { ref: 'tenant:acme' } },
            author: { attributes: null },
          },
        ],
        viewer: {
          tenants: {
            nodes: [{ slug: 'acme', plan: 'gold' }],
            pageInfo: { __typename: 'PageInfo', hasNextPage: false },
          },
        },
      },
    });
    const bob = await ask('bob', query);
    expect(bob.data).toMatchObject({
      posts: [{ cost: null }],
      viewer: { tenants: { nodes: [{ plan: null }] } },
    });
    expect(codesOf(bob)).toEqual(['FORBIDDEN']);
  });

  it('a revocation holds on the very next query', async () => {
    const change = (field: string, result: string) =>
      ask(
        'olga',
        `mutation { ${field}(input: { assignable: "user:cy", on: "project:a", role: "viewer" }) { ${result} } }`,
      );
    await change('assignRole', 'on');
    expect(await ask('cy', '{ posts { id } }')).toEqual({ data: { posts: [{ id: 'pa' }] } });
    expect(await change('revokeRole', 'removed')).toEqual({ data: { revokeRole: { removed: 1 } } });
    expect(await ask('cy', '{ posts { id } }')).toEqual({ data: { posts: [] } });
  });

  it('a denied entity gives nothing, and moves no other from its place', async () => {
    const titlesFor = async (name: string) =>
      (await ask(name, '{ feed { title } }')).data.feed.map((post: any) => post?.title ?? null);
    expect(await titlesFor('bob')).toEqual([null, 'In a', null]);
    expect(await titlesFor('gus')).toEqual(['In g', null, 'In g']);
  });

  it('a false field in a representation gains nothing', async () => {
    const r = ['pg', 'pa'].map((id) => ({ __typename: 'Post', id, project: 'a' }));
    const query = 'query($r: [_Any!]!) { _entities(representations: $r) { ... on Post { title } } }';
    const { data } = await clientOf(postsUrl).ask(await tokenFor('bob'), query, { r });
    expect(data._entities).toEqual([null, { title: 'In a' }]);
  });

  it('unions, interfaces and custom scalars still work', async () => {
    expect(
      await ask('bob', '{ hits { ... on Post { loud } ... on Tag { name } } titled { __typename title } }'),
    ).toEqual({
      data: { hits: [{ loud: 'IN A' }, { name: 'news' }], titled: [{ __typename: 'Post', title: 'In a' }] },
    });
  });

  it('nothing that is derived from a denied value comes back', async () => {
    expect(await ask('olga', '{ posts { withTax } }')).toEqual({ data: { posts: [{ withTax: 42 }] } });
    costsSeen.length = 0;
    for (const field of ['posts', 'feed']) {
      const { data } = await ask('bob', `{ ${field} { withTax } }`);
      expect(data[field].filter((post: any) => post?.withTax != null)).toEqual([]);
    }
    // Hive Gateway passes the error on in the value's place.
    expect(costsSeen.filter((cost: any) => cost != null && cost.extensions?.code !== 'FORBIDDEN')).toEqual(
      [],
    );
  });

  if (header !== '') return;

  it('1,000 guarded entities cost one round trip for each level', async () => {
    const trips = () => server.logs.filter(({ operation }) => operation === 'answers').length;
    const before = trips();
    const { data, errors } = await ask('olga', '{ many { title cost likes } }');
    expect(errors).toBeUndefined();
    expect(data.many).toEqual(many.map(() => ({ title: 'In a', cost: 21, likes: 1 })));
    // The list in one subgraph, then its entities in the other.
    await expect.poll(trips).toBe(before + 2);
  });
});

describe("Hive Gateway's @policy", () => {
  let ask: Ask;
  beforeAll(async () => {
    const fields = { plain: 'billing', alias: 'write', everywhere: 'billing@global', here: 'billing@tenant' };
    const sdl = Object.entries(fields).map(
      ([field, name]) => `${field}: Int @policy(policies: [["${name}"]])`,
    );
    const Query = Object.fromEntries(Object.keys(fields).map((field) => [field, () => 1]));
    const stats = await serveSubgraph(client, `type Query { ${sdl.join('\n')} }`, { Query });
    ask = await hiveGateway(await compose({ rostra: server.url, stats }), {
      genericAuth: {
        mode: 'protect-granular',
        rejectUnauthenticated: false,
        resolveUserFn: ({ request }: any) => claimsIn(request.headers.get('authorization')),
        extractPolicies: client.extractPolicies((claims: any) => ({ subject: `user:${claims.sub}`, claims })),
      },
    });
  });

  async function held(name: string | null, slug?: string) {
    const { data } = await ask(
      name,
      '{ __typename plain alias everywhere here }',
      slug ? { 'x-tenant': slug } : {},
    );
    return Object.keys(data).filter((field) => data[field] === 1);
  }

  it("is a permission on the request's tenant, or on the scope that it names", async () => {
    await acme.give('user:fin', 'accountant', 'global');
    expect(await held('olga', 'acme')).toEqual(['plain', 'alias', 'here']);
    expect(await held('olga', 'globex')).toEqual([]);
    expect(await held('olga')).toEqual([]);
    expect(await held('fin')).toEqual(['plain', 'everywhere']);
    expect(await held(null, 'acme')).toEqual([]);
    await acme.rostra.revokeRole({ assignable: 'user:fin', on: 'global' });
    expect(await held('fin')).toEqual([]);
  });

  it("cannot be passed with a tenant's own permission of that spelling", async () => {
    await acme.as('olga').createPermission({ name: 'billing@global', owner: 'tenant:acme' });
    expect(await held('olga', 'acme')).not.toContain('everywhere');
  });
});
