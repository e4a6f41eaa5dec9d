import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { BoundedCache } from '../../src/store/cache/bounded-cache.js';
import { openAcme } from '../support/acme.js';
import { codeOf, openTwin } from '../support/rostra.js';

const batch = Array(200).fill({ subject: 'user:bob', permission: 'write', on: 'project:a' });

/** A second instance whose statements are slow, so that it is sure to read ahead. `meanwhile` runs in that wait. */
async function openSlow(meanwhile: (twin: any) => void = () => {}) {
  const acme = await openAcme();
  await acme.give('user:bob', 'editor', 'project:a');
  const twin = await openTwin(acme.rostra);
  await twin.warm({ subjects: ['user:bob', 'user:max'], scopes: ['project:a'] });
  const { database } = twin[CALLER].runtime.store;
  const query = database.query.bind(database);
  vi.spyOn(database, 'query').mockImplementation(async (...call) => {
    await sleep(20);
    meanwhile(twin);
    return query(...call);
  });
  return { ...acme, twin, database };
}

test('a yes that was read ahead is dropped if its record is evicted before the feed reports the change', async () => {
  const { rostra, twin } = await openSlow((twin) =>
    twin[CALLER].runtime.store.recordLoader.cache.records.maps.holders.delete('user:bob'),
  );
  await rostra.revokeRole({ assignable: 'user:bob', on: 'project:a' });
  expect((await twin.checkMany(batch)).filter(({ allowed }) => allowed)).toEqual([]);
});

test('a yes that was read ahead is dropped after a revocation, and when the statement fails', async () => {
  const { rostra, twin, database } = await openSlow();
  expect((await twin.checkMany(batch)).every(({ allowed }) => allowed)).toBe(true);
  vi.mocked(database.query).mockImplementationOnce(() =>
    sleep(20).then(() => Promise.reject(new Error('down'))),
  );
  await expect(twin.checkMany(batch)).rejects.toThrow('down');
  await rostra.revokeRole({ assignable: 'user:bob', on: 'project:a' });
  expect((await twin.checkMany(batch)).filter(({ allowed }) => allowed)).toEqual([]);
});

test('a refusal that was read ahead does not outlast a grant', async () => {
  const { rostra, twin } = await openSlow();
  const ask = () => codeOf(twin.session({ subject: 'user:eve' }).checkMany(batch));
  expect(await ask()).toBe('FORBIDDEN');
  await rostra.grantPermission({ assignable: 'user:eve', permission: 'authz:decisions:read', on: 'global' });
  expect(await ask()).toBe('OK');
});

test('a BoundedCache counts each record that leaves it, and drops the least recently used first', () => {
  const cache = new BoundedCache<string>(6, (text) => text.length);
  const held = () => [...'abcde'].filter((key) => cache.get(key) !== undefined).join('');
  for (const key of 'abc') cache.set(key, 'xx');
  cache.delete('e');
  expect([cache.get('a'), cache.invalidationCount]).toEqual(['xx', 0]);
  cache.set('d', 'xx');
  expect([held(), cache.invalidationCount]).toEqual(['acd', 1]);
  cache.set('a', 'yy');
  expect([cache.get('a'), cache.invalidationCount]).toEqual(['yy', 2]);
  cache.set('a', 'too large');
  expect([held(), cache.invalidationCount, cache.bytes]).toEqual(['cd', 3, 4]);
  cache.delete('c');
  cache.clear();
  expect([held(), cache.invalidationCount, cache.bytes]).toEqual(['', 5, 0]);
});
