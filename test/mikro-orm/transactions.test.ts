import { setTimeout as sleep } from 'node:timers/promises';
import { IsolationLevel } from '@mikro-orm/core';
import { beforeAll, expect, test } from 'vitest';
import { RostraOrm } from '../../src/integrations/mikro-orm/index.js';
import { emptyStore } from '../support/database.js';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';
import { serverUrl } from '../support/server-url.js';
import { ENTITIES, POLICY, idsOf, openApp, openHost, type App } from './support.js';

let app: App;
beforeAll(async () => void (app = await openApp('shared')));

const bob = (id: number) => ({ assignable: 'user:bob', role: 'viewer', on: `project:${id}` });
const sees = async (who: any, id: number) =>
  (await who.check({ subject: 'user:bob', permission: 'view', on: `project:${id}` })).allowed;
const trusted = (em: any) => app.rows.inTransaction(em, app.rostra);
const inTransaction = async (work: (em: any) => Promise<unknown>, options = {}) =>
  (await app.as('ada')).transactional(work, options);

test.each([
  ['commit', 1, true],
  ['rollback', 2, false],
])('a row and its role share a %s, and no cache shows the role early', async (_, id, kept) => {
  const { rostra, rows } = app;
  const session = rostra.session({ subject: 'user:bob', tenant: 'tenant:acme' });
  const others = [rostra, await openTwin(rostra), session];
  const answers = () => Promise.all(others.map((who) => sees(who, id)));
  expect(await answers()).toEqual([false, false, false]);
  const result = await inTransaction(async (em) => {
    await em.persist(em.create('Project', { id })).flush();
    await rows.inTransaction(em, rostra.session({ subject: 'user:ada' })).assignRole(bob(id));
    expect(await rows.inTransaction(em, session).can('view', `project:${id}`)).toBe(true);
    expect(idsOf(await em.find('Project', await rows.where(em, 'Project', 'view', { session })))).toContain(
      id,
    );
    // The embedded database has one connection, so nobody else can ask meanwhile.
    if (serverUrl) expect(await answers()).toEqual([false, false, false]);
    if (!kept) throw 'undone';
  }).catch((error: unknown) => error);
  expect(result).toBe(kept ? undefined : 'undone');
  expect(await answers()).toEqual([kept, kept, kept]);
  expect(await app.all().count('Project', id)).toBe(Number(kept));
});

test('a savepoint that is rolled back takes its roles with it', async () => {
  await inTransaction(async (em) => {
    await em.insertMany('Project', [{ id: 10 }, { id: 11 }]);
    await em.transactional((inner: any) => trusted(inner).assignRole(bob(10)));
    const undone = em.transactional(async (inner: any) => {
      await trusted(inner).assignRole(bob(11));
      await trusted(inner).revokeRole(bob(10));
      throw [await sees(trusted(inner), 10), await sees(trusted(inner), 11)];
    });
    await expect(undone).rejects.toEqual([false, true]);
    expect([await sees(trusted(em), 10), await sees(trusted(em), 11)]).toEqual([true, false]);
  });
  expect([await sees(app.rostra, 10), await sees(app.rostra, 11)]).toEqual([true, false]);
});

test('calls run side by side in one transaction, and transactions side by side', async () => {
  const ids = [20, 21, 22, 23];
  await Promise.all(
    ids.map((id) =>
      inTransaction(async (em) => {
        await em.insert('Project', { id });
        const calls = ids.flatMap(() => [
          trusted(em).assignRole(bob(id)),
          sees(trusted(em), id),
          em.count('Task'),
        ]);
        await Promise.all(calls);
      }),
    ),
  );
  for (const id of ids)
    expect((await app.rostra.roster({ assignable: 'user:bob', on: `project:${id}` })).nodes).toHaveLength(1);
});

test('a refusal leaves the transaction usable', async () => {
  await inTransaction(async (em) => {
    await em.insert('Project', { id: 30 });
    const refused = [
      app.rows.inTransaction(em, app.rostra.session({ subject: 'user:bob' })).assignRole(bob(30)),
      trusted(em).assignRole(bob(999)),
      trusted(em).assignRole({ ...bob(30), assignable: 'user:gus' }),
      trusted(em).createTenant({ ref: 'tenant:acme' }),
    ];
    expect(await Promise.all(refused.map(codeOf))).toEqual([
      'FORBIDDEN',
      'NOT_FOUND',
      'TENANT_MISMATCH',
      'CONFLICT',
    ]);
    await trusted(em).assignRole(bob(30));
  });
  expect(await sees(app.rostra, 30)).toBe(true);
});

test('losing a race for a ref leaves the transaction usable', async () => {
  const claim = (id: number) =>
    inTransaction(async (em) => {
      await em.insert('Task', { id });
      const code = await codeOf(trusted(em).createTenant({ ref: 'tenant:raced' }));
      await sleep(200);
      return code;
    });
  expect((await Promise.all([claim(40), claim(41)])).sort()).toEqual(['CONFLICT', 'OK']);
  expect(await app.all().count('Task', { id: [40, 41] })).toBe(2);
});

test('a transaction that is missing, over or too strictly isolated is refused', async () => {
  expect(() => trusted(app.all())).toThrow('in no transaction');
  const late: any = await inTransaction(async (em) => {
    expect(() => app.rows.inTransaction(em, undefined as any)).toThrow('Expected a session');
    return trusted(em);
  });
  expect(await codeOf(late.assignRole(bob(30)))).toBe('UNAVAILABLE');
  const strict = inTransaction((em) => sees(trusted(em), 30), {
    isolationLevel: IsolationLevel.SERIALIZABLE,
  });
  await expect(strict).rejects.toThrow('READ COMMITTED');
});

test('a database is shared when it is the same one, however it was named', async () => {
  const { orm } = await openHost();
  const rostra = await openRostra(POLICY, await emptyStore());
  const attach = (shared?: boolean) => RostraOrm.attach(rostra, orm, { entities: ENTITIES, shared });
  if (!serverUrl) await expect(attach(true)).rejects.toThrow('not in this MikroORM');
  const rows = await attach();
  expect(rows.shared).toBe(serverUrl !== undefined);
  const joined = rows.forAllTenants().transactional(async (em) => {
    await em.insert('Company', { id: 'acme' });
    return rows.inTransaction(em, rostra).tenant({ ref: 'tenant:acme' });
  });
  if (serverUrl) expect(await joined).toMatchObject({ slug: 'acme' });
  else await expect(joined).rejects.toThrow('another database');
});
