import { beforeAll, describe, expect, it, vi } from 'vitest';
import { RostraError } from '../../src/model/errors.js';
import { brief, openWorld, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const sdl = `
  type Query { posts(ids: [ID!]!): [Post] }
  type Post @roleable(ref: "post:{self.id}") @hasPermission(name: "view", onDeny: OMIT) {
    id: ID
    draft: Boolean @hasPermission(name: "edit", onDeny: OMIT)
  }`;
const resolvers = {
  Query: { posts: (_: unknown, { ids }: any) => ids.map((id: string) => ({ id, draft: true })) },
};

async function ask(name: string, locate: any, ids: string[]) {
  const schema = world.protect(sdl, resolvers, { locate });
  return world.as(schema, name)('query($ids: [ID!]!) { posts(ids: $ids) { id draft } }', { ids });
}
const idsIn = (response: any) => response.data.posts.map(({ id }: any) => id);
const table = (found: Record<string, unknown>) =>
  vi.fn(async (ids: string[]) => ids.map((id) => found[id] ?? null));

describe('locate', () => {
  it('places a whole list with one call per type, through parents that are located too', async () => {
    const post = table({
      a: { parent: 'thread:1' },
      b: { parent: 'thread:3' },
      c: { parent: 'thread:1' },
      d: { parent: 'project:1' },
    });
    const thread = table({ 1: { parent: 'project:1' }, 3: { parent: 'project:3' } });
    expect(await ask('eve', { post, thread }, ['a', 'b', 'c', 'd', 'a'])).toEqual({
      data: { posts: ['a', 'c', 'd', 'a'].map((id) => ({ id, draft: true })) },
    });
    expect(post.mock.calls).toEqual([[['a', 'b', 'c', 'd'], { authz: expect.anything() }]]);
    expect(thread.mock.calls.map(([ids]) => ids)).toEqual([['1', '3']]);
  });

  it('makes an unknown row, an orphan and a cycle a no, even for someone who holds everything', async () => {
    await world.admin.assignRole({ assignable: 'user:root', role: 'owner', on: 'global' });
    const post = table({
      top: { parent: 'global' },
      orphan: { parent: 'post:gone' },
      a: { parent: 'post:b' },
      b: { parent: 'post:a' },
      odd: { parent: 'not a ref' },
    });
    expect(idsIn(await ask('root', { post }, ['top', 'gone', 'orphan', 'a', 'odd']))).toEqual(['top']);
  });

  it('shows its attributes to conditions', async () => {
    const post = table({
      mine: { parent: 'project:1', attributes: { ownerId: 'amy' } },
      other: { parent: 'project:1', attributes: { ownerId: 'bob' } },
    });
    expect(idsIn(await ask('amy', { post }, ['other', 'mine']))).toEqual(['mine']);
  });

  it('is never given a malformed id', async () => {
    const post = table({ a: { parent: 'project:1' } });
    expect(idsIn(await ask('vic', { post }, ['*', 'a', 'a\u0000', 'x'.repeat(300)]))).toEqual(['a']);
    expect(post.mock.calls.map(([ids]) => ids)).toEqual([['a']]);
  });

  it('cannot move a roleable that Rostra stores', async () => {
    const schema = world.protect(
      'type Query { x: Int @hasPermission(name: "view", on: "project:3") }',
      { Query: { x: () => 1 } },
      { locate: { project: (ids) => ids.map(() => ({ parent: 'tenant:acme' })) } },
    );
    expect((await world.as(schema, 'ada')('{ x }')).data.x).toBeNull();
    expect((await world.as(schema, 'gus')('{ x }')).data.x).toBe(1);
  });

  it.each<[string, () => unknown]>([
    ['throws', () => JSON.parse('select secret')],
    ['rejects with a RostraError', () => Promise.reject(new RostraError('NOT_FOUND', 'select secret'))],
    ['rejects with nothing', () => Promise.reject(undefined)],
    ['gives too few answers', () => [{ parent: 'project:1' }]],
    ['gives no list', () => new Map()],
    ['gives an error for one id', () => [{ parent: 'project:1' }, new Error('select secret')]],
  ])('refuses without its text, OMIT or not, when it %s', async (_, post) => {
    const response = await ask('ada', { post }, ['a', 'b']);
    expect(brief(response)).toEqual({ data: { posts: null }, errors: ['posts UNAVAILABLE'] });
    expect(response.errors[0].message).toBe('Access could not be checked.');
  });
});
