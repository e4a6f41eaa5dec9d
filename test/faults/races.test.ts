import { describe, expect, test } from 'vitest';
import {
  duringWrite,
  holdWrites,
  later,
  startCluster,
  startServers,
  untilWaiting,
} from './support/harness.js';
import { connect, newDatabase, sql } from './support/postgres.js';
import { resultCode, tokenOf } from './support/server.js';
import { addTenant } from './support/world.js';

const cluster = await startCluster({ settings: { deadlock_timeout: '100ms' } });
const url = await newDatabase(cluster);
const [a, b] = await startServers(2, url, ['--pool-size', '3']);

/** Starts `second` while `first`, a write about `target`, is validated but not committed. `second` must wait for it. */
async function overlap(target: string, first: () => Promise<unknown>, second: () => Promise<unknown>) {
  const held = await holdWrites(url, target);
  const codes = [resultCode(first())];
  await untilWaiting(url, 1);
  codes.push(resultCode(second()));
  expect(await Promise.race([codes[1], untilWaiting(url, 2).then(() => 'waits')])).toBe('waits');
  await held.open();
  return Promise.all(codes).finally(held.remove);
}

describe('twin writes through two servers', () => {
  test('the same assignment twenty times at once all succeed, with one entry', async () => {
    const { left: on } = await addTenant(a, 'same');
    const entry = { assignable: 'user:ada', role: 'viewer', on };
    await Promise.all(Array.from({ length: 20 }, (_, n) => (n % 2 ? a : b).call('assignRole', entry)));
    expect(await a.entries({ on })).toBe(1);
  });

  test('two assignments leave one role where one replaces the other', async () => {
    const { project: on } = await addTenant(a, 'replace');
    const give = (role: string) => ({ assignable: 'user:ada', role, on });
    expect(
      await overlap(
        'user:ada',
        () => a.call('assignRole', give('editor')),
        () => b.call('assignRole', give('viewer')),
      ),
    ).toEqual(['OK', 'OK']);
    expect([await a.entries({ on }), await a.entries({ on, role: 'viewer' })]).toEqual([1, 1]);
  });

  test('of two moves that would make a cycle, one is refused', async () => {
    const { left, right } = await addTenant(a, 'cycle');
    expect(
      await overlap(
        left,
        () => a.call('updateRoleable', { ref: left, parent: right }),
        () => b.call('updateRoleable', { ref: right, parent: left }),
      ),
    ).toEqual(['OK', 'CONFLICT']);
  });

  test.each([
    ['remove each other', 'each', ['user:bob', 'user:ada'], 'FORBIDDEN'],
    ['both step down', 'both', ['user:ada', 'user:bob'], 'LAST_HOLDER'],
  ])('when two owners %s, exactly one succeeds', async (_, name, [first, second], refusal) => {
    const { tenant: on } = await addTenant(a, name);
    const owner = (assignable: string) => ({ assignable, role: 'owner', on });
    await a.call('assignRoles', [owner('user:ada'), owner('user:bob')]);
    const [ada, bob] = [await tokenOf('ada'), await tokenOf('bob')];
    expect(
      await overlap(
        first,
        () => a.call('revokeRole', owner(first), { as: ada }),
        () => b.call('revokeRole', owner(second), { as: bob }),
      ),
    ).toEqual(['OK', refusal]);
    expect(await b.entries({ on, role: 'owner' })).toBe(1);
  });
});

describe.each(['tenant', 'global', 'group'])(
  'an admin by way of a %s role, demoted while handing one out',
  (way) => {
    async function setUp(name: string) {
      const admin = `user:${name}`;
      const { tenant, project } = await addTenant(a, name, ['cy', name]);
      let source = { assignable: admin, role: 'admin', on: way === 'tenant' ? tenant : 'global' };
      if (way === 'group') {
        const { team } = await addTenant(a, `other-${name}`, [name]);
        await a.call('addMember', { tenant, assignable: team });
        await a.call('assignRole', { assignable: team, role: 'admin', on: tenant });
        source = { assignable: admin, role: 'member', on: team };
      }
      await a.call('assignRole', source);
      const as = await tokenOf(name);
      return {
        admin,
        handOut: () => a.call('assignRole', { assignable: 'user:cy', role: 'editor', on: project }, { as }),
        demote: () => b.call('revokeRole', source),
        wasGiven: () => b.can('user:cy', project),
      };
    }

    test('is refused if the demotion began first', async () => {
      const { admin, handOut, demote, wasGiven } = await setUp(`${way}-late`);
      expect(await overlap(admin, demote, handOut)).toEqual(['OK', 'FORBIDDEN']);
      expect(await wasGiven()).toBe(false);
    });

    test('otherwise finishes before the demotion does, and gives no more', async () => {
      const { handOut, demote, wasGiven } = await setUp(`${way}-early`);
      expect(await overlap('user:cy', handOut, demote)).toEqual(['OK', 'OK']);
      expect([await wasGiven(), await resultCode(handOut())]).toEqual([true, 'FORBIDDEN']);
    });
  },
);

describe('a lost race is not shown to the caller', () => {
  test('a deadlock', async () => {
    const { project: on } = await addTenant(a, 'deadlock');
    const held = await holdWrites(url, 'user:ada', 'perform pg_advisory_xact_lock(2)');
    const write = a.call('assignRole', { assignable: 'user:ada', role: 'viewer', on });
    await untilWaiting(url, 1);
    const rival = await connect(url);
    later(() => rival.end());
    await rival.query(`begin; set local deadlock_timeout = '1h'; select pg_advisory_xact_lock(2)`);
    const locked = rival.query('lock table rostra.roster_entry in share mode');
    await untilWaiting(url, 2);
    await held.open();
    // Each now waits for the other, so the rival gets its lock only if the write is rolled back.
    await locked;
    await rival.query('commit');
    await write;
    expect(await b.entries({ on })).toBe(1);
  });

  test('a serialization failure', async () => {
    const { project: on } = await addTenant(a, 'serial');
    await sql(url, 'create sequence attempts');
    await duringWrite(url, 'user:ada', `if nextval('attempts') < 4 then raise serialization_failure; end if`);
    await a.call('assignRole', { assignable: 'user:ada', role: 'viewer', on });
    expect(await sql(url, 'select last_value from attempts')).toEqual([{ last_value: '4' }]);
    expect(await b.entries({ on })).toBe(1);
  });
});

test("one tenant's queue, ten times as long as the pool, holds up no other tenant and no check", async () => {
  const [busy, calm] = [await addTenant(a, 'busy'), await addTenant(a, 'calm')];
  await a.call(
    'assignRoles',
    [busy, calm].map(({ tenant }) => ({ assignable: 'user:cy', role: 'admin', on: tenant })),
  );
  const as = await tokenOf('cy');
  const give = (assignable: string, on: string) =>
    a.call('assignRole', { assignable, role: 'viewer', on }, { as });
  const held = await holdWrites(url, 'user:ada');
  const queue = Promise.all(Array.from({ length: 30 }, () => give('user:ada', busy.project)));
  await untilWaiting(url, 2);
  for (const on of [calm.project, calm.left, calm.right]) await give('user:bob', on);
  expect([await a.can('user:bob', calm.project), await a.can('user:ada', busy.project)]).toEqual([
    true,
    false,
  ]);
  await held.open();
  await queue;
  expect(await a.can('user:ada', busy.project)).toBe(true);
});

test("a server that freezes in the middle of a write frees its tenant's lock", async () => {
  const { project: on } = await addTenant(a, 'frozen');
  const [frozen] = await startServers(1, url, ['--timeout-ms', '1000']);
  const held = await holdWrites(url, 'user:ada');
  const lost = resultCode(frozen.call('assignRole', { assignable: 'user:ada', role: 'viewer', on }));
  await untilWaiting(url, 1);
  frozen.signal('SIGSTOP');
  await held.open();
  await b.call('assignRole', { assignable: 'user:bob', role: 'viewer', on });
  frozen.signal('SIGCONT');
  expect([await lost, await b.can('user:ada', on)]).toEqual(['UNAVAILABLE', false]);
});
