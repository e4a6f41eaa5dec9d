import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { Rostra } from '../../src/index.js';
import { holdWrites, startCluster, startServer, startServers, untilWaiting } from './support/harness.js';
import { newDatabase, sql } from './support/postgres.js';
import { resultCode } from './support/server.js';
import { POLICY, addTenant, switchesOf } from './support/world.js';

const cluster = await startCluster();
const url = await newDatabase(cluster);
const [a, b] = await startServers(2, url);
const acme = await addTenant(a, 'acme');
const globex = await addTenant(a, 'globex');
const switches = switchesOf(acme, 'acme');

test.each([
  ['a role is revoked', switches.entry],
  ['a deny is added', switches.deny],
  ['a role is edited', switches.rule],
  ['a roleable is moved', switches.move],
  ['a member leaves a group', switches.group],
])("when %s through one server, the other's very next answer is no", async (_, { setUp, set, get }) => {
  await setUp(a);
  for (const [writer, reader] of [
    [a, b],
    [b, a],
  ]) {
    await set(writer, true);
    expect([await get(reader), await get(writer)]).toEqual([true, true]);
    await set(writer, false);
    expect([await get(reader), await get(writer)]).toEqual([false, false]);
  }
});

test('a revoked API key stops at once on every server', async () => {
  const { id, key } = await a.call('createApiKey', { assignable: 'service:billing' }, { select: 'id key' });
  const input = { subject: 'service:billing', permission: 'read', on: 'global' };
  const ask = () => Promise.all([a, b].map((server) => resultCode(server.call('check', input, { as: key }))));
  expect(await ask()).toEqual(['OK', 'OK']);
  await b.call('revokeApiKey', { id });
  expect(await ask()).toEqual(['UNAUTHENTICATED', 'UNAUTHENTICATED']);
});

test('a write that commits after a later one reaches caches and subscriptions', async () => {
  const entry = { assignable: 'user:ada', role: 'viewer', on: acme.project };
  await a.call('assignRole', entry);
  const rostra = await Rostra.open({ policy: parse(POLICY), database: url, timeoutMs: 60_000 });
  onTestFinished(() => rostra.close());
  const stream = await rostra.changes();

  const held = await holdWrites(url, 'user:ada');
  const late = a.call('revokeRole', entry);
  await untilWaiting(url, 1);
  await b.call('assignRole', { assignable: 'user:bob', role: 'viewer', on: globex.project });
  expect(await b.can('user:ada', acme.project)).toBe(true);
  const first = (await stream.next()).value;
  await held.open();
  await late;

  expect(await b.can('user:ada', acme.project)).toBe(false);
  const second = (await stream.next()).value;
  expect([first.node.target, second.node.target]).toEqual(['user:bob', 'user:ada']);
  expect(Number(second.node.id)).toBeLessThan(Number(first.node.id));
  const resumed = await rostra.changes({}, { after: first.cursor });
  expect((await resumed.next()).value.node).toEqual(second.node);
});

test("a server that was paused past the feed's retention serves no old yes", async () => {
  const entry = { assignable: 'user:cy', role: 'viewer', on: acme.project };
  const pruning = await startServer(url, ['--retain-feed-minutes', '0', '--prune-seconds', '1']);
  await pruning.call('assignRole', entry);
  expect(await b.can('user:cy', acme.project)).toBe(true);
  b.signal('SIGSTOP');
  await pruning.call('revokeRole', entry);
  await expect.poll(() => sql(url, 'select from rostra.change')).toEqual([]);
  const answer = b.can('user:cy', acme.project);
  b.signal('SIGCONT');
  expect(await answer).toBe(false);
});

test('two versions of the policy run side by side, and nothing is lost', async () => {
  const next = await startServer(url, [], POLICY.replace('editor:', 'auditor:'));
  const { project } = await addTenant(a, 'initech');
  await a.call('assignRole', { assignable: 'user:ada', role: 'editor', on: project });
  await next.call('assignRole', { assignable: 'user:bob', role: 'auditor', on: project });
  await next.call('assignRole', { assignable: 'user:cy', role: 'viewer', on: project });
  const readers = (server: typeof a) =>
    Promise.all(['user:ada', 'user:bob', 'user:cy'].map((subject) => server.can(subject, project)));
  expect(await readers(next)).toEqual([false, true, true]);
  await next.end('SIGTERM');
  expect(await readers(await startServer(url))).toEqual([true, false, true]);
  expect(
    await sql(url, `select role from rostra.roster_entry where scope = '${project}' order by 1`),
  ).toEqual(['auditor', 'editor', 'viewer'].map((role) => ({ role })));
});
