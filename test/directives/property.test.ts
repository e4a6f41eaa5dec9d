import fc from 'fast-check';
import { GraphQLError, graphql } from 'graphql';
import { beforeAll, describe, expect, it } from 'vitest';
import { build, openWorld, plain, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const shared = 'id: ID name: String secret: String broken: String';
const relations =
  'project(n: Int!): Project projects(n: Int!): [Project] docs(n: Int!): [Doc!] grid(n: Int!): [[Node]] hits(n: Int!): [Hit]';
const sdl = `
  type Query { ${relations} }
  union Hit = Project | Doc | Tag
  interface Node { id: ID name: String secret: String @hasPermission(name: "edit") broken: String }
  type Project implements Node @roleable(ref: "project:{self.id}") @hasPermission(name: "view") {
    ${shared} ${relations}
    budget: String @hasPermission(name: "budget", onDeny: OMIT)
  }
  type Doc implements Node @roleable(ref: "project:{self.id}") @hasPermission(name: "view", onDeny: OMIT) { ${shared} ${relations} }
  type Tag { name: String ${relations} }`;

type May = (permission: string, id: number) => boolean;
const forbidden = () => new GraphQLError('no', { extensions: { code: 'FORBIDDEN' } });

/** With `may`, these resolvers enforce the schema's guards by hand: the model that `protect` must equal. */
function resolversOf(may: May = () => true) {
  const row = (__typename: string, n: number) => ({ __typename, id: (n % 3) + 1 });
  const deliver = (value: unknown, n: number) => (n % 2 ? Promise.resolve(value) : value);
  const list = (types: string[], n: number) => {
    const items = Array.from({ length: n % 5 }, (_, at) => row(types[(n + at) % types.length], n * at + at))
      .filter(({ __typename, id }) => __typename !== 'Doc' || may('view', id))
      .map((item, at) =>
        deliver(item.__typename === 'Project' && !may('view', item.id) ? forbidden() : item, at * (n >> 1)),
      );
    return deliver(n % 3 ? items : items.values(), n >> 2);
  };
  const links = {
    project: (_: unknown, { n }: any) =>
      deliver(may('view', row('', n).id) ? row('Project', n) : forbidden(), n),
    projects: (_: unknown, { n }: any) => list(['Project'], n),
    docs: (_: unknown, { n }: any) => list(['Doc'], n),
    grid: (_: unknown, { n }: any) => [list(['Doc', 'Project'], n), null, list(['Project', 'Doc'], n + 1)],
    hits: (_: unknown, { n }: any) => list(['Tag', 'Doc', 'Project'], n),
  };
  const node = {
    ...links,
    name: ({ id }: any) => `<view ${id}>`,
    secret: async ({ id }: any) => (may('edit', id) ? `<edit ${id}>` : forbidden()),
    broken: ({ id }: any) => Promise.reject(new Error(`<view ${id}>`)),
  };
  const budget = ({ id }: any) => (may('budget', id) ? `<budget ${id}>` : null);
  return { Query: links, Project: { ...node, budget }, Doc: node, Tag: { ...links, name: () => 'tag' } };
}

function selection(type: string, depth: number): fc.Arbitrary<string> {
  const below = (inner: string) => fc.constant(null).chain(() => selection(inner, depth - 1));
  const members = { Hit: ['Project', 'Doc', 'Tag', 'Node'], Node: ['Project', 'Doc'] }[type];
  const leaves = { Query: [], Hit: [], Tag: ['name'] }[type] ?? [
    'id',
    'name',
    'secret',
    'broken',
    'again: secret',
  ];
  const choices: fc.Arbitrary<string>[] = [
    '__typename',
    ...leaves,
    ...(type === 'Project' ? ['budget'] : []),
  ].map((leaf) => fc.constant(leaf));
  if (members) {
    choices.push(
      ...members.map((member) => selection(member, depth).map((inner) => `... on ${member} ${inner}`)),
    );
  } else if (depth > 0) {
    for (const [field, inner] of Object.entries({
      project: 'Project',
      projects: 'Project',
      docs: 'Doc',
      grid: 'Node',
      hits: 'Hit',
    })) {
      choices.push(
        fc.tuple(fc.nat(14), below(inner)).map(([n, fields]) => `${field}${n}: ${field}(n: ${n}) ${fields}`),
      );
    }
  }
  const directive = fc.constantFrom('', '', '', '@skip(if: true)', '@include(if: true)');
  const item = fc
    .tuple(fc.oneof(...choices), directive)
    .map(([text, when]) => (when ? `... ${when} { ${text} }` : text));
  return fc.array(item, { minLength: 2, maxLength: 4 }).map((items) => `{ ${items.join(' ')} }`);
}

describe('on random queries', () => {
  it('a protected schema equals one that is guarded by hand, and shows no denied value', async () => {
    await world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' });
    const viewers = [];
    for (const name of ['root', 'ada', 'eve', 'vic', 'gus', 'nia']) {
      const held = new Set<string>();
      for (const permission of ['view', 'edit', 'budget']) {
        for (const id of [1, 2, 3]) {
          const { allowed } = await world.admin.check({
            subject: `user:${name}`,
            permission,
            on: `project:${id}`,
          });
          if (allowed) held.add(`<${permission} ${id}>`);
        }
      }
      // For root, who is denied nothing, the model is the schema as it was.
      viewers.push({
        name,
        held,
        model: build(
          sdl,
          resolversOf((permission, id) => held.has(`<${permission} ${id}>`)),
        ),
      });
    }
    const schema = world.protect(sdl, resolversOf());
    const seen = { denials: 0, values: 0 };
    const errorsOf = ({ errors = [] }: any) =>
      errors
        .map(({ message, ...rest }: any) =>
          JSON.stringify([rest.path, rest.locations, rest.extensions ?? message]),
        )
        .sort();

    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...viewers),
        selection('Query', 3),
        async ({ name, held, model }, source) => {
          const actual = await world.as(schema, name)(source);
          const expected = plain(await graphql({ schema: model, source }));
          expect(expected.data).toBeDefined();
          expect(JSON.stringify(actual.data)).toBe(JSON.stringify(expected.data));
          expect(errorsOf(actual)).toEqual(errorsOf(expected));
          const values = JSON.stringify(actual).match(/<\w+ \d>/g) ?? [];
          expect(values.filter((value) => !held.has(value))).toEqual([]);
          seen.values += values.length;
          seen.denials += JSON.stringify(actual).split('FORBIDDEN').length - 1;
        },
      ),
      { seed: 4_117, numRuns: 300 },
    );
    expect(Math.min(seen.denials, seen.values)).toBeGreaterThan(300);
  });
});
