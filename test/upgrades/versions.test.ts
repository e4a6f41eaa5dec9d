import { readFileSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { CALLER } from '../../src/library/methods.js';
import { findApiKey, hashApiKey } from '../../src/runtime/api-keys.js';
import { emptyStore, sql } from '../support/database.js';
import { openRostra, openTwin } from '../support/rostra.js';
import { serverUrl } from '../support/server-url.js';
import { openStore } from '../transfer/support.js';

const versions = new URL('../fixtures/versions/', import.meta.url);

describe.each(readdirSync(versions))('what version %s stored', (version) => {
  const path = (name: string) => fileURLToPath(new URL(`${version}/${name}`, versions));
  const { now, key, answers } = JSON.parse(readFileSync(path('answers.json'), 'utf8'));
  const options = { policy: path('policy.yaml'), clock: () => new Date(now) };

  async function expectTheSame(rostra: any) {
    for (const { method, args, answer } of answers) {
      const result = JSON.parse(JSON.stringify(await rostra[method](...args)));
      expect(result, `${method} ${JSON.stringify(args)}`).toMatchObject(answer);
    }
    expect(await findApiKey(rostra[CALLER], hashApiKey(key))).toMatchObject({
      assignable: 'service:billing',
    });
    await rostra.session({ subject: 'user:ada' }).revokeRole({ assignable: 'user:bob', on: 'team:core' });
    const decision = await rostra.check({ subject: 'user:bob', permission: 'posts:update', on: 'project:1' });
    expect(decision.allowed).toBe(false);
    expect((await rostra.activity()).nodes[0].action).toBe('revokeRole');
  }

  test('its database opens with its policy, gives the same answers, and takes writes', async () => {
    const store = await emptyStore();
    const dump = readFileSync(path('database.sql'), 'utf8').replace(/\brostra(?=[.;])/g, store.schema);
    await sql(`do $load$ begin execute $dump$ ${dump} $dump$; end $load$`);
    await expectTheSame(await openRostra({}, { ...store, ...options }));
  });

  test('its backup is restored, and gives the same answers', async () => {
    const { rostra, command } = await openStore(parse(readFileSync(options.policy, 'utf8')));
    expect(await command('restore', path('backup.jsonl'))).toMatchObject({ code: 0, stderr: '' });
    await expectTheSame(await openTwin(rostra, options));
  });
});

// A folder opens only under the major version that made it, so a newer one must come with a way to convert folders.
test.skipIf(serverUrl)('the embedded database is still PostgreSQL 17', async () => {
  expect(await sql('show server_version')).toEqual([{ server_version: expect.stringMatching(/^17\./) }]);
});
