import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { Decoder } from '../../src/store/cache/decode.js';
import { openAcme } from '../support/acme.js';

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
