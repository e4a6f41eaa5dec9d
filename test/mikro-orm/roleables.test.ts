import { beforeAll, describe, expect, test } from 'vitest';
import { codeOf } from '../support/rostra.js';
import { openApp, type App } from './support.js';

describe.each(['shared', 'apart'] as const)('with the databases %s', (mode) => {
  let app: App;
  beforeAll(async () => void (app = await openApp(mode)));
  const stored = async (id: number) => {
    const found = await app.rostra.roleable({ ref: `project:${id}` });
    return found && { parent: found.parent?.ref, ...found.attributes };
  };
  const owns = (id: number, subject = 'user:ada') =>
    app.rostra.hasRole({ subject, name: 'owner', on: `project:${id}` });

  test('a roleable is created, moved, changed and deleted with its entity', async () => {
    const em = await app.as('ada');
    const top = em.create('Project', {});
    const inner = em.create('Project', { parent: top });
    await em.flush();
    expect(await stored(top.id)).toEqual({ parent: 'tenant:acme', archived: false });
    expect(await stored(inner.id)).toMatchObject({ parent: `project:${top.id}` });
    expect(await owns(top.id)).toBe(true);

    top.archived = inner.archived = true;
    await em.flush();
    await em.nativeUpdate('Project', inner.id, { parent: null });
    expect(await stored(inner.id)).toEqual({ parent: 'tenant:acme', archived: true });

    await em.remove(inner).flush();
    expect([await stored(inner.id), await owns(inner.id)]).toEqual([null, false]);
  });

  test('native writes, upserts and QueryBuilders update the roleables too', async () => {
    const em = await app.as('ada');
    expect(await em.insert('Project', { id: 10 })).toBe(10);
    await em.insertMany('Project', [
      { id: 12, parent: 11 },
      { id: 11, parent: 10 },
    ]);
    await em.upsert('Project', { id: 13, name: 'new' });
    expect(await em.qb('Project').insert({ id: 14 }).returning('id').execute('get')).toEqual({ id: 14 });
    expect(await Promise.all([10, 11, 12, 13, 14].map((id) => owns(id)))).toEqual(Array(5).fill(true));

    await (await app.as('bob')).upsert('Project', { id: 13, archived: true });
    expect([await stored(13), await owns(13, 'user:bob')]).toEqual([
      { parent: 'tenant:acme', archived: true },
      false,
    ]);
    await em.qb('Project').update({ parent: 13 }).where({ id: 14 });
    expect(await stored(14)).toMatchObject({ parent: 'project:13' });

    const fresh = await app.as('ada');
    (await fresh.findOne('Project', 13)).children.set([
      fresh.create('Project', { id: 15 }),
      fresh.getReference('Project', 10),
    ]);
    await fresh.flush();
    expect([await em.count('Project', 14), await stored(14)]).toEqual([0, null]);
    expect(await stored(10)).toMatchObject({ parent: 'project:13' });
    await em.nativeDelete('Project', { id: [10, 11] });
    expect(await Promise.all([10, 11, 12].map(stored))).toEqual([null, null, null]);
  });

  test('what is rolled back, whole or to a savepoint, leaves no roleable and removes none', async () => {
    const em = await app.as('ada');
    const undone = (outer: any, work: (em: any) => unknown) =>
      expect(
        outer.transactional(async (inner: any) => (await work(inner), Promise.reject(new Error('undo')))),
      ).rejects.toThrow('undo');
    await undone(em, (inner) => inner.insert('Project', { id: 20 }));
    await em.transactional(async (outer: any) => {
      await outer.transactional((inner: any) => inner.insert('Project', { id: 21 }));
      await undone(outer, async (inner) => {
        await inner.insert('Project', { id: 22 });
        await inner.nativeDelete('Project', 21);
      });
    });
    expect([await stored(20), await owns(21), await stored(22)]).toEqual([null, true, null]);
  });

  test('a row made again under an old id inherits nothing', async () => {
    await (await app.as('ada')).insert('Project', { id: 30 });
    await (
      await app.as('bob')
    ).transactional(async (em: any) => {
      await em.nativeDelete('Project', 30);
      await em.insert('Project', { id: 30 });
    });
    expect([await owns(30), await owns(30, 'user:bob')]).toEqual([false, true]);

    await app.run('delete from host.project where id = 30');
    const em = await app.as('ada');
    await em.transactional(async (inner: any) => {
      expect(await codeOf(inner.insert('Project', { id: 30 }))).toBe('CONFLICT');
    });
    expect(await em.count('Project', 30)).toBe(0);
    await app.rows.sync('Project', [30]);
    expect(await codeOf(em.insert('Project', { id: 30 }))).toBe('OK');
    expect(await codeOf(em.nativeUpdate('Project', 30, { id: 31 }))).toBe('BAD_USER_INPUT');
  });

  test('a move that would strand a role fails', async () => {
    await (await app.as('ada')).insert('Project', { id: 40 });
    const error = await app
      .all()
      .nativeUpdate('Project', 40, { tenantId: 'globex' })
      .catch((error: any) => error);
    expect(error.code).toBe('CONFLICT');
    if (mode === 'shared') expect(await app.all().count('Project', { id: 40, tenantId: 'acme' })).toBe(1);
    else expect(error.message).toMatch('The rows are committed, but Rostra did not follow: sync project:40.');
  });

  test('an administrator from outside creates a row without owning it', async () => {
    await app.rostra.assignRole({ assignable: 'user:zed', role: 'root', on: 'global' });
    await (await app.as('zed')).insert('Project', { id: 50 });
    expect([await stored(50), await owns(50, 'user:zed')]).toEqual([
      { parent: 'tenant:acme', archived: false },
      false,
    ]);
  });

  test('tenants follow their entity, and sync stores the rows that were there before', async () => {
    await app.rows
      .forAllTenants({ creator: 'user:ina' })
      .insert('Company', { id: 'initech', title: 'Initech' });
    expect(await app.rostra.tenant({ ref: 'tenant:initech' })).toMatchObject({ name: 'Initech' });
    expect(await (await app.as('ina', 'initech')).count('Company')).toBe(1);
    await app.run(`delete from host.project where id = 40; insert into host.company (id) values ('old');
      insert into host.project (id, tenant_id, parent_id) values (60, 'old', 61), (61, 'old', null)`);
    await app.rows.sync('Project');
    expect([await stored(60), await stored(61)]).toMatchObject([
      { parent: 'project:61' },
      { parent: 'tenant:old' },
    ]);
  });
});
