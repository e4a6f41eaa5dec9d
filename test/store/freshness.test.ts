import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { OPEN_AUTHORIZER } from '../../src/model/authorizer.js';
import { openAcme } from '../support/acme.js';
import { sql } from '../support/database.js';
import { countStatements, openTwin, schemaOf } from '../support/rostra.js';

const asked = { subject: 'user:bob', permission: 'billing', on: 'project:sub' };

test.each<[string, (rostra: any) => unknown]>([
  ['a revoked role', (rostra) => rostra.revokeRole({ assignable: 'team:core', on: 'project:a' })],
  [
    'a deny',
    (rostra) =>
      rostra.grantPermission({ assignable: 'tenant:acme', permission: '*', on: 'global', effect: 'DENY' }),
  ],
  ['an edited role', (rostra) => rostra.resetRole({ name: 'clerk', owner: 'tenant:acme' })],
  [
    'a role that now suspends',
    (rostra) => rostra.updateRole({ name: 'joiner', owner: 'tenant:acme', suspends: true }),
  ],
  ['a move', (rostra) => rostra.updateRoleable({ ref: 'project:sub', parent: 'project:b' })],
  ['a removed group member', (rostra) => rostra.revokeRole({ assignable: 'user:bob', on: 'team:core' })],
  ['a deleted parent', (rostra) => rostra.deleteRoleable({ ref: 'project:a' })],
  [
    'a row deleted by hand',
    (rostra) => sql(`delete from ${schemaOf(rostra)}.roster_entry where assignable = 'team:core'`),
  ],
  ['a truncated table', (rostra) => sql(`truncate ${schemaOf(rostra)}.roster_entry`)],
])("after %s, another instance's very next answer is no", async (_change, change) => {
  const { rostra, give } = await openAcme();
  const [twin, batching, listing] = [await openTwin(rostra), await openTwin(rostra), await openTwin(rostra)];
  // A long batch and a long list are answered from the cache while the changes are still being fetched.
  const answers = async () => {
    const authorizer = listing.session({ subject: asked.subject })[OPEN_AUTHORIZER]();
    const demand = { kind: 'permission', match: 'all', names: [asked.permission] } as const;
    return new Set([
      (await twin.check(asked)).allowed,
      ...(await batching.checkMany(Array(200).fill(asked))).map(({ allowed }) => allowed),
      ...(await authorizer.checkBatch!([demand], Array(200).fill({ on: asked.on }))).map(
        ([answer]) => answer === true,
      ),
    ]);
  };
  await rostra.createRoleable({ ref: 'project:sub', parent: 'project:a' });
  await rostra.createRoles([
    { name: 'clerk', owner: 'tenant:acme', allow: ['billing'] },
    { name: 'joiner', owner: 'tenant:acme' },
  ]);
  await give('team:core', 'clerk', 'project:a');
  await give('user:bob', 'joiner', 'team:core');
  expect(await answers()).toEqual(new Set([true]));
  await change(rostra);
  expect(await answers()).toEqual(new Set([false]));
});

test("a session sees its own writes, and this process's trusted ones", async () => {
  const { as, give } = await openAcme();
  const max = as('max');
  expect(await max.can('billing', 'project:a')).toBe(false);
  await give('user:max', 'accountant', 'project:a');
  expect(await max.can('billing', 'project:a')).toBe(true);
  await max.revokeRole({ assignable: 'user:max', on: 'project:a' });
  expect(await max.can('billing', 'project:a')).toBe(false);
});

test('a batch costs at most three statements cold and one warm, and waiting requests share theirs', async () => {
  const { rostra, give } = await openAcme();
  await give('user:bob', 'member', 'team:core');
  await give('team:core', 'editor', 'project:a');
  const inputs = Array.from({ length: 500 }, (_, n) => ({
    subject: n ? `user:${n}` : 'user:bob',
    permission: 'write',
    on: n ? `project:${n}` : 'project:a',
  }));
  rostra.clearCache();
  expect(
    await countStatements(rostra, () => Promise.all(inputs.map((input) => rostra.check(input)))),
  ).toBeLessThanOrEqual(3);
  expect(await countStatements(rostra, () => rostra.checkMany(inputs))).toBe(1);
  expect(await countStatements(rostra, () => Promise.all(inputs.map((input) => rostra.check(input))))).toBe(
    1,
  );
  rostra.clearCache();
  await rostra.warm({ subjects: ['user:bob'], scopes: ['project:a'] });
  expect(await countStatements(rostra, () => rostra.check(inputs[0]))).toBe(1);
});

test("one tenant's write evicts nothing of another's, even for a user who is in both", async () => {
  const { rostra, give, can } = await openAcme();
  await rostra.addMember({ tenant: 'tenant:globex', assignable: 'user:bob', role: 'accountant' });
  await can('bob', 'billing', 'project:g');
  await give('user:bob', 'editor', 'tenant:acme');
  await rostra.createRole({ name: 'clerk', owner: 'tenant:acme' });
  await rostra.deleteRoleable({ ref: 'project:b' });
  expect(
    await countStatements(rostra, async () => expect(await can('bob', 'billing', 'project:g')).toBe(true)),
  ).toBe(1);
  expect(await can('bob', 'write', 'project:a')).toBe(true);
});

test('the cache stays within its bound, and answers are right when it holds nothing', async () => {
  for (const cacheMegabytes of [0.05, 0]) {
    const { rostra, can } = await openAcme({ cacheMegabytes });
    await rostra.checkMany(
      Array.from({ length: 2000 }, (_, n) => ({ ...asked, subject: `user:${n}`, on: `project:${n}` })),
    );
    expect(rostra[CALLER].runtime.store.recordLoader.cache.bytes).toBeLessThanOrEqual(
      cacheMegabytes * 2 ** 20,
    );
    expect([await can('olga', 'billing', 'project:a'), await can('max', 'billing', 'project:a')]).toEqual([
      true,
      false,
    ]);
  }
});
