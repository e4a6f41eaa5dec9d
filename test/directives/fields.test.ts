import { defaultFieldResolver, graphql, printSchema } from 'graphql';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { brief, build, openWorld, plain, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const resolving = (value: unknown) => ({ Query: { x: () => value } });

describe('a guard on a field', () => {
  it('gives null and one error, and never calls the resolver', async () => {
    const x = vi.fn(() => 7);
    const schema = world.protect('type Query { x: Int @hasPermission(name: "edit", on: "project:1") }', {
      Query: { x },
    });
    expect(await world.as(schema, 'vic')('{ y: x }')).toEqual({
      data: { y: null },
      errors: [
        {
          message: 'You are not allowed to do this.',
          path: ['y'],
          locations: [{ line: 1, column: 3 }],
          extensions: { code: 'FORBIDDEN' },
        },
      ],
    });
    expect(x).not.toHaveBeenCalled();
    expect(await world.as(schema, 'eve')('{ x }')).toEqual({ data: { x: 7 } });
  });

  it.each([
    [null, 'UNAUTHENTICATED'],
    ['sam', 'ACCOUNT_SUSPENDED'],
    ['nia', 'FORBIDDEN'],
  ])('tells %s %s, or nothing under OMIT', async (name, code) => {
    const schema = world.protect(
      `type Query {
        x: Int @hasPermission(name: "view", on: "project:1")
        role: Int @roleIs(name: "viewer", on: "project:1")
        quiet: Int @hasPermission(name: "view", on: "project:1", onDeny: OMIT)
      }`,
      { Query: { x: () => 1, role: () => 1, quiet: () => 1 } },
    );
    expect(brief(await world.as(schema, name)('{ x role quiet }'))).toEqual({
      data: { x: null, role: null, quiet: null },
      errors: [`role ${code}`, `x ${code}`],
    });
  });

  it.each([
    ['@hasPermission(anyOf: ["edit", "budget"])', 'ada eve'],
    ['@hasPermission(allOf: ["view", "edit"])', 'ada eve'],
    ['@hasPermission(allOf: ["view", "budget"])', 'ada'],
    ['@hasPermission(anyOf: "view")', 'ada eve vic'],
    ['@hasPermission(name: "posts")', 'ada'],
    ['@hasPermission(name: "view") @hasPermission(name: "edit")', 'ada eve'],
    ['@hasPermission(name: "edit") @roleIs(anyOf: ["viewer", "editor"])', 'eve'],
    ['@roleIs(name: "viewer")', 'vic'],
    ['@roleIs(allOf: ["viewer", "editor"])', ''],
    ['@roleIs(atLeast: "editor")', 'ada eve'],
    ['@roleIs(name: "editor") @public', 'eve'],
  ])('%s admits "%s"', async (guard, expected) => {
    const schema = world.protect(
      `type Query { x: Project } type Project @roleable(ref: "project:{self.id}") { id: ID ${guard} }`,
      resolving({ id: 1 }),
    );
    const admitted = [];
    for (const name of ['ada', 'eve', 'gus', 'vic']) {
      if ((await world.as(schema, name)('{ x { id } }')).data.x.id) admitted.push(name);
    }
    expect(admitted.join(' ')).toBe(expected);
  });

  it('on a root type guards each field, with an error where null cannot stand', async () => {
    const schema = world.protect(
      'type Query @hasPermission(name: "view", onDeny: OMIT) { x: Int must: Int! }',
      { Query: { x: () => 1, must: () => 2 } },
    );
    expect(await world.as(schema, 'ada', 'tenant:acme')('{ x must }')).toEqual({ data: { x: 1, must: 2 } });
    expect(await world.as(schema, 'nia')('{ x }')).toEqual({ data: { x: null } });
    expect(brief(await world.as(schema, 'nia')('{ must }'))).toEqual({
      data: null,
      errors: ['must FORBIDDEN'],
    });
  });

  it('shows conditions the object and the arguments, for each alias and row', async () => {
    const schema = world.protect(
      `type Query { x: [Doc] }
       type Doc @roleable(ref: "doc:{self.id}") {
         id: ID @hasPermission(name: "view")
         approve(amount: Int): Boolean @hasPermission(name: "approve")
       }`,
      resolving(['amy', 'bob'].map((ownerId) => ({ id: 'same', ownerId, approve: true }))),
    );
    const { data } = await world.as(
      schema,
      'amy',
    )('{ x { id low: approve(amount: 5) high: approve(amount: 500) } }');
    expect(data.x).toEqual([
      { id: 'same', low: true, high: null },
      { id: null, low: true, high: null },
    ]);
  });
});

describe('a scope', () => {
  it("is the session's tenant on a root field, or global when it has none", async () => {
    const schema = world.protect('type Query { x: Int @hasPermission(name: "view") }', resolving(1));
    expect((await world.as(schema, 'ada', 'tenant:acme')('{ x }')).data.x).toBe(1);
    expect((await world.as(schema, 'ada', 'tenant:globex')('{ x }')).data.x).toBeNull();
    expect((await world.as(schema, 'ada')('{ x }')).data.x).toBeNull();
    await world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' });
    expect((await world.as(schema, 'root')('{ x }')).data.x).toBe(1);
  });

  it('"tenant" is a no in a session without one, even for someone who holds everything', async () => {
    await world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' });
    const schema = world.protect(
      'type Query { x: Int @hasPermission(name: "view", on: "tenant") }',
      resolving(1),
    );
    expect(brief(await world.as(schema, 'root')('{ x }')).errors).toEqual(['x FORBIDDEN']);
    expect(brief(await world.as(schema, null)('{ x }')).errors).toEqual(['x UNAUTHENTICATED']);
    expect((await world.as(schema, 'root', 'tenant:acme')('{ x }')).data.x).toBe(1);
  });

  it.each([
    [undefined],
    [null],
    [''],
    [[]],
    [['1', null]],
    [{}],
    [true],
    [NaN],
    [2 ** 60],
    ['*'],
    [' 1'],
    [() => 1],
  ])('is a no when its path gives %o, never a wider scope', async (key) => {
    await world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' });
    const schema = world.protect(
      'type Query { x: [T] } type T { n: Int @hasPermission(name: "view", on: "project:{self.a.key}") }',
      resolving([key, 1n, { toHexString: () => 'ab' }].map((value) => ({ n: 1, a: { key: value } }))),
    );
    expect(brief(await world.as(schema, 'root')('{ x { n } }'))).toEqual({
      data: { x: [{ n: null }, { n: 1 }, { n: 1 }] },
      errors: ['x.0.n FORBIDDEN'],
    });
  });

  it('must pass for every item of a list', async () => {
    const schema = world.protect(
      `input Item { id: ID }
       type Query { x(items: [Item]): Int @hasPermission(name: "view", on: "project:{args.items.id}") }`,
      resolving(1),
    );
    const ask = (items: unknown) =>
      world.as(schema, 'ada')('query($items: [Item]) { x(items: $items) }', { items });
    expect((await ask(rows(1, 2, 1))).data.x).toBe(1);
    for (const items of [rows(1, 3), rows(3, 1), [], [{ id: 1 }, {}], [{ id: 1 }, null]]) {
      expect(brief(await ask(items)).errors).toEqual(['x FORBIDDEN']);
    }
    const many = Array.from({ length: 10_001 }, (_, id) => ({ id }));
    expect(brief(await ask(many)).errors).toEqual(['x LIMIT_EXCEEDED']);
  });

  it('keeps its written type whatever the value, and takes any type as a whole ref', async () => {
    const schema = world.protect(
      `type Query {
        x(id: ID): Int @hasPermission(name: "view", on: "doc:{args.id}")
        whole(on: ID): Int @hasPermission(name: "view", on: "{args.on}")
      }`,
      { Query: { x: () => 1, whole: () => 1 } },
    );
    const query = `{ x(id: "project:1") a: whole(on: "project:1") b: whole(on: "tenant") c: whole(on: "global") }`;
    expect((await world.as(schema, 'ada', 'tenant:acme')(query)).data).toEqual({
      x: null,
      a: 1,
      b: null,
      c: null,
    });
  });

  it('can come from the context', async () => {
    const schema = world.protect(
      'type Query { x: Int @hasPermission(name: "view", on: "project:{context.project.id}") }',
      resolving(1),
    );
    const ask = (id: number) =>
      graphql({ schema, source: '{ x }', contextValue: { ...world.contextOf('vic'), project: { id } } });
    expect([(await ask(1)).data?.x, (await ask(2)).data?.x]).toEqual([1, null]);
  });
});

describe('a protected schema', () => {
  const sdl = `
    type Query { x: Project open: Int }
    type Mutation { ping: Int }
    type Project @roleable(ref: "project:{self.id}") { id: ID name: String budget: Int @hasPermission(name: "budget") }`;

  it('is a copy with the same SDL, whose unguarded fields keep their resolvers', async () => {
    const [name, ping] = [() => 'n', () => 1];
    const original = build(sdl, {
      ...resolving({ id: 1, budget: 5 }),
      Project: { name },
      Mutation: { ping },
    });
    const schema = world.rostra.protect(original);
    expect(printSchema(schema)).toBe(printSchema(original));
    const resolversIn = (target: any) => {
      const { name, id } = target.getType('Project').getFields();
      return [name.resolve, id.resolve, target.getMutationType().getFields().ping.resolve];
    };
    expect(resolversIn(schema)).toEqual(resolversIn(original));
    expect(await world.as(original, 'nia')('{ x { budget } }')).toEqual({ data: { x: { budget: 5 } } });
  });

  it.each([
    [undefined],
    [{}],
    [{ authz: null }],
    [{ authz: { can: () => true } }],
    [{ authz: Promise.resolve() }],
  ])('refuses what is guarded, and says why, when the context is %o', async (contextValue) => {
    const schema = world.protect(
      `${sdl} extend type Query { quiet: [Doc] } type Doc @hasPermission(name: "view", on: "global", onDeny: OMIT) { id: ID }`,
      { Query: { x: () => ({ id: 1, budget: 5 }), quiet: () => rows(1) } },
    );
    const result = plain(await graphql({ schema, source: '{ x { id budget } quiet { id } }', contextValue }));
    expect(result.data).toEqual({ x: { id: '1', budget: null }, quiet: null });
    expect(result.errors.map((error: any) => error.message)).toEqual(
      Array(2).fill(expect.stringContaining('no Rostra session at context.authz')),
    );
  });

  it("uses the host's default resolver for the fields that it wraps", async () => {
    const fieldResolver: typeof defaultFieldResolver = (source: any, _args, _context, info) =>
      source[`_${info.fieldName}`];
    const schema = world.protect(sdl, {}, { fieldResolver });
    const rootValue = { _x: { id: 1, _name: 'n', _budget: 5 } };
    const contextValue = world.contextOf('ada');
    const result = await graphql({
      schema,
      source: '{ x { name budget } }',
      rootValue,
      contextValue,
      fieldResolver,
    });
    expect(plain(result)).toEqual({ data: { x: { name: 'n', budget: 5 } } });
  });

  it('reads nothing from a parent that the guards and the query do not name', async () => {
    const read = new Set<PropertyKey>();
    class Entity {
      self = this;
      ownerId = 'amy';
      get id() {
        return 'd';
      }
      get relation(): never {
        throw new Error('not loaded');
      }
    }
    const entity = new Proxy(new Entity(), {
      get: (target, key) => (read.add(key), Reflect.get(target, key)),
      ownKeys: (target) => (read.add('every key'), Reflect.ownKeys(target)),
    });
    const schema = world.protect(
      'type Query { x: [Doc] } type Doc @hasPermission(name: "view", on: "doc:{self.id}") { id: ID }',
      resolving([entity]),
    );
    expect(await world.as(schema, 'amy')('{ x { id } }')).toEqual({ data: { x: [{ id: 'd' }] } });
    expect([...read].sort()).toEqual(['id', 'ownerId', 'then']);
  });
});
