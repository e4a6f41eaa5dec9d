import { expect, test } from 'vitest';
import { openAcme } from '../support/acme.js';
import { codeOf, openTwin } from '../support/rostra.js';

const within = 'tenant:acme';

test('each change is logged with its actor, time, scope, before and after, newest first', async () => {
  const now = new Date('2030-01-01T00:00:00Z');
  const { rostra, as } = await openAcme({ clock: () => now });
  const entry = { assignable: 'user:bob', role: 'viewer', on: 'project:a' };
  await as('max').assignRole(entry);
  await as('max').assignRole(entry);
  await as('max').revokeRole(entry);
  const state = { role: 'viewer', expiresAt: null };
  const common = {
    id: expect.any(String),
    at: now,
    actor: 'user:max',
    kind: 'ENTRY',
    on: 'project:a',
    target: 'user:bob',
  };
  expect((await rostra.activity({ within, actor: 'user:max' })).nodes).toEqual([
    { ...common, action: 'revokeRole', before: state, after: null },
    { ...common, action: 'assignRole', before: null, after: state },
  ]);
});

test("the application's own events are logged, filtered and paged, and cannot pass for Rostra's", async () => {
  const { rostra, as } = await openAcme();
  const first = await rostra.logActivity({
    on: 'project:a',
    action: 'invoice.paid',
    actor: 'user:bob',
    data: { n: 1 },
  });
  const second = await as('max').logActivity({ on: 'project:b', action: 'assignRole' });
  expect(second).toMatchObject({ kind: 'CUSTOM', actor: 'user:max' });
  expect(await codeOf(as('max').logActivity({ on: 'project:b', action: 'x', actor: 'user:olga' }))).toBe(
    'FORBIDDEN',
  );
  const page = await rostra.activity({ within, kind: 'CUSTOM' }, { first: 1 });
  expect(page).toMatchObject({ nodes: [second], totalCount: 2 });
  expect(
    (await rostra.activity({ within, kind: 'CUSTOM' }, { after: page.pageInfo.endCursor })).nodes,
  ).toEqual([first]);
  expect((await rostra.activity({ within: 'tenant:globex', kind: 'CUSTOM' })).totalCount).toBe(0);
});

test("a roleable made under a deleted one's ref does not show that one's history", async () => {
  const { rostra, as, give } = await openAcme();
  await give('user:bob', 'member', 'team:core');
  await rostra.deleteRoleable({ ref: 'team:core' });
  await as('gus').createRoleable({ ref: 'team:core', parent: 'tenant:globex' });
  expect((await as('gus').activity({ within: 'team:core' })).nodes).toMatchObject([
    { action: 'createRoleable', actor: 'user:gus' },
  ]);
});

test('a subscription gives the changes on its scope from any process, and resumes from a cursor without missing one', async () => {
  const { rostra, as } = await openAcme();
  const twin = await openTwin(rostra);
  const log = (action: string, on = 'project:a') => twin.logActivity({ on, action });
  const stream = await as('max').changes({ within });
  await log('foreign', 'project:g');
  await log('one');
  await log('two');
  const { value: one } = await stream.next();
  expect(one.node.action).toBe('one');
  await stream.return!();

  await log('three');
  const { edges } = await rostra.activity({ action: 'one' });
  for (const after of [one.cursor, edges[0].cursor]) {
    const actions = [];
    for await (const { node } of await as('max').changes({ within }, { after }))
      if (actions.push(node.action) === 2) break;
    expect(actions).toEqual(['two', 'three']);
  }
});

test('a subscription is refused without the right, ends when that goes, and can be left while it waits', async () => {
  const { rostra, as } = await openAcme();
  expect(await codeOf(as('bob').changes({ within }))).toBe('FORBIDDEN');
  const [revoked, idle] = [
    await as('max').changes({ within }),
    await as('gus').changes({ within: 'tenant:globex' }),
  ];
  const [next, waiting] = [codeOf(revoked.next()), idle.next()];
  await rostra.revokeRole({ assignable: 'user:max', on: within });
  expect(await next).toBe('FORBIDDEN');
  await idle.return!();
  expect(await waiting).toMatchObject({ done: true });
});
