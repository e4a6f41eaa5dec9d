import { describe, expect, test, vi } from 'vitest';
import type { RostraOptions } from '../../src/index.js';
import { sql } from '../support/database.js';
import { codeOf, countStatements, openRostra, openTwin, schemaOf } from '../support/rostra.js';

const policy = `
types: { project: {} }
permissions: { read: {} }
roles: { viewer: { allow: [read] } }
`;
const on = 'project:a';
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);
// Any open transaction on the same server holds pruning back for as long as it lasts.
const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 50_000 });

async function open(options: Partial<RostraOptions> = {}) {
  const time = { now: daysAgo(100) };
  const rostra = await openRostra(policy, { clock: () => time.now, ...options });
  await rostra.createRoleable({ ref: on, parent: 'global' });
  const column = async (name: string, table: string) =>
    (await sql(`select ${name} as value from ${schemaOf(rostra)}.${table} order by 1`)).map(
      (row) => row.value,
    );
  const give = (name: string, expiresAt?: Date) =>
    rostra.assignRole({ assignable: `user:${name}`, role: 'viewer', on, expiresAt });
  const prunedTo = (name: string, table: string) =>
    eventually(() => rostra.prune().then(() => column(name, table)));
  return { rostra, time, column, give, prunedTo };
}

describe('the change feed', () => {
  test('keeps what is recent', async () => {
    const { rostra, column } = await open();
    expect(await rostra.prune()).toEqual({ changes: 0, entries: 0, grants: 0, activity: 0 });
    expect(await column('xid', 'change')).not.toEqual([]);
  });

  test('a process that missed a pruned revocation still says no, and then caches again', async () => {
    const { rostra, give, prunedTo } = await open({ retention: { feedMinutes: 0 } });
    const twin = await openTwin(rostra);
    const can = async () => (await twin.check({ subject: 'user:ada', permission: 'read', on })).allowed;
    await give('ada');
    expect(await can()).toBe(true);
    await rostra.revokeRole({ assignable: 'user:ada', on });
    await prunedTo('xid', 'change').toEqual([]);
    expect(await can()).toBe(false);
    await eventually(() => countStatements(twin, can)).toBe(1);
  });
});

describe('expired entries and grants', () => {
  test('go after the grace period, and no others do', async () => {
    const { rostra, time, column, give } = await open();
    const expiries = { old: daysAgo(60), recent: daysAgo(52), live: daysAgo(40), lasting: undefined };
    for (const [name, expiresAt] of Object.entries(expiries)) {
      await give(name, expiresAt);
      await rostra.grantPermission({ assignable: `user:${name}`, permission: 'read', on, expiresAt });
    }
    time.now = daysAgo(50);
    expect(await rostra.prune()).toMatchObject({ entries: 1, grants: 1 });
    for (const table of ['roster_entry', 'direct_grant'])
      expect(await column('assignable', table)).toEqual(['user:lasting', 'user:live', 'user:recent']);
  });

  test('a clock that runs ahead deletes nothing that is live', async () => {
    const { rostra, time, give } = await open({ retention: { activityDays: 200 } });
    await give('ada', daysAgo(-1));
    time.now = daysAgo(-1000);
    expect(await rostra.prune()).toMatchObject({ entries: 0, activity: 0 });
  });

  test('more than a batch goes in one pass, and renewals at the same time stay', async () => {
    const { rostra, time, column, give } = await open();
    const expiresAt = daysAgo(90);
    await rostra.assignRoles(
      Array.from({ length: 4100 }, (_, n) => ({ assignable: `user:${n}`, role: 'viewer', on, expiresAt })),
    );
    time.now = new Date();
    const twin = await openTwin(rostra);
    const renewed = ['1', '2000', '3', '4000', '5'];
    await Promise.all([rostra.prune(), twin.prune(), ...renewed.map((name) => give(name))]);
    expect(await column('assignable', 'roster_entry')).toEqual(renewed.map((name) => `user:${name}`));
  });
});

describe('the activity log', () => {
  test('is kept by default', async () => {
    const { rostra, time, column } = await open();
    time.now = new Date();
    await rostra.prune();
    expect(await column('target', 'activity')).toEqual([on]);
  });

  test('a subscription is told when events after its cursor are gone, and resumes when none are', async () => {
    const { rostra, time, give, prunedTo } = await open({ retention: { activityDays: 30 } });
    const stream = await rostra.changes();
    const cursorsOf = async (name: string) => {
      await give(name);
      const { edges } = await rostra.activity({}, { first: 1 });
      return [(await stream.next()).value.cursor, edges[0]!.cursor];
    };
    const lost = await cursorsOf('ada');
    await cursorsOf('bob');
    time.now = new Date();
    const kept = await cursorsOf('cy');
    await stream.return!();
    await prunedTo('target', 'activity').toEqual(['user:cy']);
    await give('dee');

    for (const after of lost)
      await expect(rostra.changes({}, { after })).rejects.toThrow(/older than the activity log's retention/);
    const resumed = await rostra.changes({}, { after: kept[1] });
    expect((await resumed.next()).value.node.target).toBe('user:dee');
    await resumed.return!();
  });

  test('a subscriber that falls behind the retention is told', async () => {
    const { rostra, time, give, prunedTo } = await open({ retention: { activityDays: 30 } });
    const stream = await rostra.changes();
    await give('ada');
    time.now = new Date();
    await prunedTo('target', 'activity').toEqual([]);
    await expect(stream.next()).rejects.toThrow(/retention/);
  });
});

describe('in the background', () => {
  test('it runs by itself, reports a failure, carries on, and stops on close', async () => {
    const errors: unknown[] = [];
    const onStatement = vi.fn();
    const { rostra, time, column, give } = await open({
      pruneSeconds: 0.02,
      onPruneError: (error) => errors.push(error),
      onStatement,
    });
    await give('ada', daysAgo(90));
    time.now = new Date(NaN);
    await eventually(() => errors[0]).toMatchObject({ code: 'UNAVAILABLE' });
    time.now = new Date();
    await eventually(() => column('assignable', 'roster_entry')).toEqual([]);
    await rostra.close();
    onStatement.mockClear();
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect(onStatement).not.toHaveBeenCalled();
  });

  test.each([{ activityDays: 0 }, { expiredDays: -1 }, { activitydays: 30 }])(
    'the retention %j is refused',
    async (retention) => expect(await codeOf(openRostra(policy, { retention }))).toBe('BAD_USER_INPUT'),
  );
});
