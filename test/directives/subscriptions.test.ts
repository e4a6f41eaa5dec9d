import { normalizedExecutor } from '@graphql-tools/executor';
import { graphql, parse, subscribe } from 'graphql';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Topic } from './support/topic.js';
import { brief, openWorld, rows, type World } from './support/world.js';

let world: World;
beforeAll(async () => {
  world = await openWorld();
});

const sdl = `
  type Query { x: Int }
  union Hit = Project
  type Project @roleable(ref: "project:{self.id}") @hasPermission(name: "view") {
    id: ID
    budget: Int @hasPermission(name: "budget", onDeny: OMIT)
  }
  type Note { text: String @hasPermission(name: "view", on: "project:1", onDeny: OMIT) }
  type Subscription {
    ticks(id: ID!): Int @hasPermission(name: "view", on: "project:{args.id}")
    quiet: Int @hasPermission(name: "view", on: "project:1", onDeny: OMIT)
    changed: Project!
    hits: [Hit]
    notes: Note
  }`;

let users = 0;

describe.each([
  ['graphql-js', subscribe],
  ["Yoga's executor", normalizedExecutor],
])('a subscription under %s', (_, execute: any) => {
  async function open(field: string, contextValue?: object) {
    const entry = { assignable: `user:u${++users}`, role: 'viewer', on: 'project:1' };
    await world.admin.assignRole(entry);
    const topic = new Topic();
    const resolve = vi.fn((payload) => payload);
    const each = { subscribe: () => topic.listen(), resolve };
    const schema = world.protect(sdl, {
      Subscription: { ticks: each, quiet: each, changed: each, hits: each, notes: each },
      Hit: { __resolveType: () => 'Project' },
    });
    const document = parse(`subscription { ${field} }`);
    const stream = await execute({
      schema,
      document,
      contextValue: contextValue ?? world.contextOf(`u${users}`),
    });
    const next = async () => {
      const { done, value } = await stream.next();
      return done ? 'done' : brief(value);
    };
    return { topic, stream, next, resolve, entry, revoke: () => world.admin.revokeRole(entry) };
  }

  it('is refused before any listener exists', async () => {
    for (const [field, context, error] of [
      ['ticks(id: 3)', undefined, 'ticks FORBIDDEN'],
      ['quiet', world.contextOf(null), 'quiet UNAUTHENTICATED'],
      ['changed { id }', {}, 'changed UNAVAILABLE'],
    ] as const) {
      const { topic, stream } = await open(field, context);
      expect([brief(stream).errors, topic.everListened]).toEqual([[error], false]);
    }
  });

  it('does not deliver a row that the subscriber may not see, and resolves each event once', async () => {
    const { topic, next, resolve } = await open('changed { id }');
    topic.publish({ id: 3 }, { id: 1 });
    expect(await next()).toEqual({ data: { changed: { id: '1' } } });
    expect(resolve.mock.calls.map(([payload]) => payload)).toEqual([{ id: 3 }, { id: 1 }]);
  });

  it('does not deliver a list of which nothing may be seen', async () => {
    const { topic, next } = await open('hits { ... on Project { id } }');
    topic.publish(rows(3, 2), rows(3, 1));
    expect(await next()).toEqual({ data: { hits: [null, { id: '1' }] }, errors: ['hits.0 FORBIDDEN'] });
  });

  it('checks each event afresh', async () => {
    const { topic, next, entry } = await open('changed { id budget }');
    topic.publish({ id: 1, budget: 5 }, { id: 1, budget: 5 });
    expect(await next()).toEqual({ data: { changed: { id: '1', budget: null } } });
    await world.admin.assignRole({ ...entry, role: 'owner' });
    expect(await next()).toEqual({ data: { changed: { id: '1', budget: 5 } } });
  });

  it('checks fields afresh under a subscription that has no guard of its own', async () => {
    const { topic, next, revoke } = await open('notes { text }');
    topic.publish({ text: 'a' }, { text: 'b' });
    expect(await next()).toEqual({ data: { notes: { text: 'a' } } });
    await revoke();
    expect(await next()).toEqual({ data: { notes: { text: null } } });
  });

  it('says why and ends when its own guard fails', async () => {
    const { topic, next, revoke, resolve } = await open('ticks(id: 1)');
    topic.publish(1, 2, 3);
    expect(await next()).toEqual({ data: { ticks: 1 } });
    await revoke();
    expect(await next()).toEqual({ data: { ticks: null }, errors: ['ticks FORBIDDEN'] });
    expect([topic.listeners, await next(), resolve.mock.calls.length]).toEqual([0, 'done', 1]);
  });

  it('ends without a word under OMIT', async () => {
    const { topic, next, revoke } = await open('quiet');
    await revoke();
    topic.publish(1);
    expect([await next(), topic.listeners]).toEqual(['done', 0]);
  });

  it("passes on its resolver's error and goes on", async () => {
    const { topic, next, resolve } = await open('changed { id }');
    resolve.mockImplementationOnce(() => {
      throw new Error('broken');
    });
    topic.publish({ id: 1 }, { id: 1 });
    expect(await next()).toEqual({ data: null, errors: ['changed broken'] });
    expect(await next()).toEqual({ data: { changed: { id: '1' } } });
  });

  it('removes its listener when the client leaves while it waits', async () => {
    const { topic, stream, next } = await open('changed { id }');
    const waiting = next();
    await stream.return();
    expect([topic.listeners, await waiting]).toEqual([0, 'done']);
  });
});

it('a subscription that a server runs like a query is still guarded', async () => {
  const source = 'subscription { ticks(id: 3) }';
  const result = await graphql({
    schema: world.protect(sdl),
    source,
    rootValue: { ticks: 1 },
    contextValue: world.contextOf('vic'),
  });
  expect(brief(result)).toEqual({ data: { ticks: null }, errors: ['ticks FORBIDDEN'] });
});
