import { beforeAll, describe, expect, it, vi } from 'vitest';
import { brief, openWorld, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const owner = '@roleIs(name: "owner", on: "project:{args.id}")';
const sdl = `
  type Query { x: Int }
  input Change { body: String pinned: Boolean ${owner} rank: Int = 0 ${owner} more: [[Change]] }
  input Wrapper { change: Change }
  type Mutation {
    edit(id: ID!, pinned: Boolean ${owner}, level: Int = 1 ${owner}, input: Wrapper, preset: Change = { pinned: false }): Boolean
  }`;

async function edit(name: string, args: string, declared = '', variables = {}) {
  const resolver = vi.fn(() => true);
  const schema = world.protect(sdl, { Mutation: { edit: resolver } });
  const result = await world.as(schema, name)(`mutation ${declared} { edit(id: 1, ${args}) }`, variables);
  return { ...brief(result), calls: resolver.mock.calls.length };
}

describe('a guard on an argument or input field', () => {
  it.each<[string, string?, object?]>([
    ['pinned: true'],
    ['pinned: false'],
    ['pinned: null'],
    ['level: 1'],
    ['level: null'],
    ['pinned: $p', '($p: Boolean)', { p: null }],
    ['pinned: $p', '($p: Boolean = true)'],
    ['level: $l', '($l: Int)', { l: 1 }],
    ['preset: { pinned: false }'],
    ['input: { change: { pinned: null } }'],
    ['input: { change: { rank: 0 } }'],
    ['input: { change: { more: { rank: 0 } } }'],
    [
      'input: { change: { more: [[{ body: "" }], [null, { more: [[{ pinned: $p }]] }]] } }',
      '($p: Boolean)',
      { p: true },
    ],
    ['input: $i', '($i: Wrapper)', { i: { change: { pinned: null } } }],
    ['input: $i', '($i: Wrapper)', { i: { change: { rank: 5 } } }],
    ['input: $i', '($i: Wrapper)', { i: { change: { more: [[{}, { more: { pinned: true } }]] } } }],
    ['input: $i', '($i: Wrapper = { change: { pinned: true } })'],
  ])('runs before the resolver for %s %s %j', async (args, declared, variables) => {
    expect(await edit('eve', args, declared, variables)).toEqual({
      data: { edit: null },
      errors: ['edit FORBIDDEN'],
      calls: 0,
    });
    expect(await edit('ada', args, declared, variables)).toEqual({ data: { edit: true }, calls: 1 });
  });

  it.each<[string, string?, object?]>([
    [''],
    ['pinned: $p', '($p: Boolean)'],
    ['level: $l', '($l: Int)'],
    ['input: null'],
    ['input: { change: { body: "b", more: [[{}]] } }'],
    ['input: { change: { rank: $r } }', '($r: Int)'],
    ['input: $i', '($i: Wrapper)', { i: { change: { body: 'b', more: [[{}]] } } }],
  ])('does not run when it is left out, default or not: %s %s %j', async (args, declared, variables) => {
    expect(await edit('nia', args, declared, variables)).toEqual({ data: { edit: true }, calls: 1 });
  });

  it("takes the parent's ref without `on`, and under OMIT makes the field null", async () => {
    const schema = world.protect(
      `type Query { all: [Project] }
       input Options { exact: Boolean @hasPermission(name: "view", onDeny: OMIT) }
       type Project @roleable(ref: "project:{self.id}") { id(options: Options): ID }`,
      { Query: { all: () => rows(1, 2) } },
    );
    expect(await world.as(schema, 'vic')('{ all { id(options: { exact: true }) } }')).toEqual({
      data: { all: [{ id: '1' }, { id: null }] },
    });
  });

  it('checks the arguments that the resolver gets, after outer middleware has changed them', async () => {
    const schema = world.protect(
      'type Query { all: [Box] } type Box { get(id: ID): ID @hasPermission(name: "view", on: "project:{args.id}") }',
      { Query: { all: () => [{}] }, Box: { get: (_: unknown, { id }: any) => id } },
    );
    const field = (schema.getType('Box') as any).getFields().get;
    const inner = field.resolve;
    field.resolve = (source: unknown, _: unknown, ...rest: unknown[]) => inner(source, { id: '3' }, ...rest);
    expect(brief(await world.as(schema, 'vic')('{ all { get(id: 1) } }')).errors).toEqual([
      'all.0.get FORBIDDEN',
    ]);
  });
});
