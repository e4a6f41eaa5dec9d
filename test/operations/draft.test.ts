import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { write } from '../../src/write/write.js';
import { openAcme } from '../support/acme.js';

test('a draft refuses to read a pair that was not loaded, rather than find nothing there', async () => {
  const { rostra } = await openAcme();
  await write(rostra[CALLER], { action: 'test', on: ['tenant:acme'] }, async (draft) => {
    const acme = draft.scope('tenant:acme');
    expect(() => draft.entriesOn('user:max', acme)).toThrow('Call loadPairs');
    expect(() => draft.grantOn('user:max', acme, 'billing')).toThrow('Call loadPairs');
    await draft.loadPairs([['user:max', acme.ref]]);
    expect(draft.entriesOn('user:max', acme)).toMatchObject([{ role: 'manager' }]);
    return () => {};
  });
});
