import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { Decoder } from '../../src/store/cache/decode.js';
import { compact } from '../../src/store/cache/small-map.js';
import { openAcme } from '../support/acme.js';

test.each([0, 1, 2, 3])('a compacted map of %i answers as the map does', (size) => {
  const keys = ['a:1', 'a:2', 'a:3', 'a:4'];
  const map = new Map(keys.slice(0, size).map((key, n) => [key, n]));
  const read = (each) => [[...each], [...each.keys()], keys.map((key) => [each.has(key), each.get(key)])];
  expect(read(compact(map))).toEqual(read(map));
});

test("a holder shares an earlier holder's entries and memberships only where they are equal", async () => {
  const { rostra } = await openAcme();
  const decoder = new Decoder(rostra[CALLER].runtime.policy);
  const decode = (until: number | null, suspends: boolean) => {
    const holder = decoder.holder(['user:a', null, null, [['team:core', '#1', until, suspends]], null]);
    return { entries: holder.entries.get('team:core'), memberships: holder.memberships };
  };
  const plain = decode(null, false);
  expect(decode(null, true)).toEqual({
    entries: [{ role: '#1', suspends: true, until: Infinity }],
    memberships: [],
  });
  expect(decode(5, false)).toEqual({
    entries: [{ role: '#1', suspends: false, until: 5 }],
    memberships: [{ group: 'team:core', until: 5 }],
  });
  expect(decode(null, false).entries).toBe(plain.entries);
  expect(decode(null, false).memberships).toBe(plain.memberships);
});
