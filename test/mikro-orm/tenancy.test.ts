import { RequestContext, raw } from '@mikro-orm/core';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { RostraOrm } from '../../src/integrations/mikro-orm/index.js';
import { codeOf } from '../support/rostra.js';
import { idsOf, openApp, type App } from './support.js';

let app: App;
let foreign: unknown;
const foreignRows = () =>
  app.run(`select to_json(p) from host.project p where tenant_id = 'globex'
    union all select to_json(t) from host.task t where tenant_id = 'globex'
    union all select to_json(l) from host.project_tags l where project_id > 200`);

beforeAll(async () => {
  app = await openApp('shared');
  const em = app.all();
  await em.insert('Tag', { id: 1, name: 'urgent' });
  await em.insertMany('Project', [
    { id: 101, tenantId: 'acme', name: 'a', tags: [1] },
    { id: 201, tenantId: 'globex', name: 'secret', tags: [1] },
    { id: 202, tenantId: 'globex', name: 'secret' },
  ]);
  await em.insertMany('Task', [
    { id: 111, tenantId: 'acme', project: 101 },
    { id: 112, tenantId: 'acme', project: 201 },
    { id: 211, tenantId: 'globex', project: 101, title: 'secret' },
  ]);
  foreign = await foreignRows();
});

afterEach(async () => expect(await foreignRows()).toEqual(foreign));

describe('reads give only the tenant’s rows', () => {
  const joined = (strategy: string) => async (em: any) =>
    (await em.find('Tag', {}, { populate: ['projects'], strategy, limit: 5 }))[0].projects.getItems();
  test.each<[string, (em: any) => Promise<any[]>]>([
    ['find', (em) => em.find('Project', {})],
    ['find without filters', (em) => em.find('Project', {}, { filters: false })],
    ['find with $or', (em) => em.find('Project', { $or: [{ id: 101 }, { id: 201 }] })],
    ['find with raw SQL', (em) => em.find('Project', { [raw('true or true')]: [] })],
    ['a repository', (em) => em.getRepository('Project').findAll()],
    ['a fork', (em) => em.fork().find('Project', {})],
    ['a transaction', (em) => em.transactional((inner: any) => inner.find('Project', {}))],
    ['a request context', (em) => RequestContext.create(em, () => app.orm.em.find('Project', {}))],
    ['a joined collection', joined('joined')],
    ['a collection loaded apart', joined('select-in')],
    ['a lazy collection', async (em) => (await em.findOne('Tag', 1)).projects.loadItems()],
    ['a QueryBuilder', (em) => em.qb('Project').where({ id: 201 }).orWhere({ id: 101 }).getResult()],
    ['a cloned QueryBuilder', (em) => em.qb('Project').clone().execute()],
    ['a QueryBuilder’s join', (em) => em.qb('Tag', 't').select('p.id').join('t.projects', 'p').execute()],
  ])('through %s', async (_, read) => {
    expect(idsOf(await read(await app.as('ada')))).toEqual([101]);
  });

  test('counts and conditions on relations learn nothing of other tenants', async () => {
    const em = await app.as('ada');
    expect(await em.count('Project')).toBe(1);
    expect(await em.qb('Project').getCount()).toBe(1);
    expect(await em.count('Task', { project: { name: 'secret' } })).toBe(0);
    expect(await em.count('Project', { tasks: { $some: { title: 'secret' } } })).toBe(0);
    expect(await (await em.findOne('Project', 101)).tasks.loadCount()).toBe(1);
  });

  test.each(['joined', 'select-in'])('a link across tenants loads nothing when %s', async (strategy) => {
    const em = await app.as('ada');
    expect(
      (await em.findOne('Task', 112, { populate: ['project'], strategy })).project?.name,
    ).toBeUndefined();
    expect(
      idsOf((await em.findOne('Project', 101, { populate: ['tasks'], strategy })).tasks.getItems()),
    ).toEqual([111]);
  });

  test('a row loaded for one tenant is not found by id for another, nor in the result cache', async () => {
    const [globex, acme] = [await app.as('gus', 'globex'), await app.as('ada')];
    for (const options of [{}, { cache: 5000 }, { cache: ['key', 5000] }]) {
      expect(await globex.fork().findOne('Project', 201, { ...options })).toMatchObject({ name: 'secret' });
      expect(await globex.findOne('Project', 201)).not.toBeNull();
      expect(await acme.findOne('Project', 201, { ...options })).toBeNull();
    }
    acme.getReference('Project', 201);
    expect(await acme.findOne('Project', 201)).toBeNull();
  });
});

describe('writes', () => {
  const flush = (change: (em: any) => unknown) => (em: any) => (change(em), em.flush());
  const rename = (em: any, id: number) => (em.getReference('Project', id).name = 'mine');
  const globex = { tenantId: 'globex' };
  test.each<[string, string, (em: any) => Promise<unknown>]>([
    ['changing a reference', 'NOT_FOUND', flush((em) => rename(em, 201))],
    ['changing many references', 'NOT_FOUND', flush((em) => [201, 202].map((id) => rename(em, id)))],
    ['removing a reference', 'NOT_FOUND', flush((em) => em.remove(em.getReference('Project', 201)))],
    ['creating', 'FORBIDDEN', flush((em) => em.create('Project', globex))],
    [
      'giving a row away',
      'FORBIDDEN',
      async (em) => (em.assign(await em.findOne('Project', 101), globex), em.flush()),
    ],
    ['pointing at a row', 'NOT_FOUND', flush((em) => em.create('Task', { project: 201 }))],
    [
      'pointing from an unmarked entity',
      'NOT_FOUND',
      flush((em) => em.create('Tag', { id: 9, projects: [202] })),
    ],
    ['insert', 'FORBIDDEN', (em) => em.insert('Project', globex)],
    ['insert by column name', 'FORBIDDEN', (em) => em.insertMany('Task', [{ tenant_id: 'globex' }])],
    ['insertMany', 'FORBIDDEN', (em) => em.insertMany('Project', [{ name: 'x' }, globex])],
    ['nativeUpdate of the tenant', 'FORBIDDEN', (em) => em.nativeUpdate('Project', 101, globex)],
    [
      'SQL as the tenant',
      'BAD_USER_INPUT',
      (em) => em.nativeUpdate('Task', 111, { tenantId: raw("'globex'") }),
    ],
    ['nativeUpdate of a link', 'NOT_FOUND', (em) => em.nativeUpdate('Task', 111, { project: 201 })],
    ['upsert', 'FORBIDDEN', (em) => em.upsert('Project', { id: 201, name: 'mine' })],
    ['upsertMany', 'FORBIDDEN', (em) => em.upsertMany('Project', [{ id: 202, name: 'mine' }])],
    ['a QueryBuilder’s insert', 'FORBIDDEN', (em) => em.qb('Task').insert(globex).execute()],
    ['truncating', 'FORBIDDEN', (em) => em.qb('Task').truncate().execute()],
    ['making a tenant', 'FORBIDDEN', (em) => em.insert('Company', { id: 'initech' })],
  ])('%s is refused across tenants', async (_, code, write) => {
    expect(await codeOf(write(await app.as('ada')))).toBe(code);
  });

  test('an entity loaded for another tenant cannot be written', async () => {
    const theirs = await (await app.as('gus', 'globex')).find('Project', {});
    for (const project of theirs) project.name = 'mine';
    expect(await codeOf((await app.as('ada')).persist(theirs).flush())).toBe('NOT_FOUND');
  });

  test('updates and deletes by condition skip other tenants’ rows', async () => {
    const em = await app.as('ada');
    expect(await em.nativeUpdate('Project', {}, { name: 'b' }, { filters: false })).toBe(1);
    expect(await em.nativeUpdate('Task', { project: { name: 'b' } }, { title: 'c' })).toBe(1);
    expect(await em.nativeDelete('Project', { name: 'secret' })).toBe(0);
    expect(await em.qb('Task').delete({ title: 'secret' })).toMatchObject({ affectedRows: 0 });
    await em.nativeUpdate('Project', { id: 201 }, { tags: [] });
    await em.qb('Task').insert({ id: 211, title: 'mine' }).onConflict(raw('(id)')).merge().execute();
  });

  test('new rows get the tenant’s id, however they are inserted', async () => {
    const em = await app.as('ada');
    const [task, invoice] = [em.create('Task', { id: 1 }), em.create('Invoice', {})];
    await em.flush();
    expect([task.tenantId, invoice.company.id]).toEqual(['acme', 'acme']);
    await em.insert('Task', { id: 2 });
    await em.insertMany('Task', [{ id: 3 }, { id: 4 }]);
    await em.qb('Task').insert({ id: 5 }).execute();
    await em.upsert('Task', { id: 6, title: 'x' });
    await em.fork().upsertMany('Task', [
      { id: 6, title: 'y' },
      { id: 7, title: 'y' },
    ]);
    expect(await em.count('Task', { title: 'y' })).toBe(2);
    expect(await em.nativeDelete('Task', { id: { $lt: 8 } })).toBe(7);
  });
});

describe('who gets in', () => {
  const entry = async (em: any) => codeOf((await em).find('Project', {}));

  test('an EntityManager with no tenant fails, and still reaches other entities', async () => {
    const em: any = app.orm.em.fork();
    for (const call of [
      () => em.find('Project', {}, { filters: false }),
      () => em.qb('Task').execute(),
      () => em.insertMany('Task', [{ tenantId: 'acme' }]),
      () => em.nativeDelete('Task', {}),
      () => em.find('Tag', {}, { populate: ['projects'] }),
    ])
      expect(await codeOf(call())).toBe('FORBIDDEN');
    expect(await em.count('Tag')).toBe(1);
  });

  test('strangers, guests of one project, and the suspended get nothing', async () => {
    const { rostra, as } = app;
    await rostra.assignRoles([
      { assignable: 'user:eve', role: 'user', on: 'global' },
      { assignable: 'user:sam', role: 'viewer', on: 'global' },
      { assignable: 'user:bob', role: 'banned', on: 'tenant:acme' },
    ]);
    await rostra.grantPermission({
      assignable: 'user:eve',
      permission: 'view',
      effect: 'DENY',
      on: 'global',
    });
    await rostra.createTenant({ ref: 'tenant:inner', parent: 'tenant:acme' });
    await rostra.addMember({ tenant: 'tenant:inner', assignable: 'user:ivy', role: 'owner' });
    const entries = [
      as(null),
      as('ada', null),
      as('gus'),
      as('eve'),
      as('ivy'),
      as('sam', 'nowhere'),
      as('bob'),
      as('sam'),
      as('ada', 'inner'),
    ];
    expect(await Promise.all(entries.map(entry))).toEqual([
      'UNAUTHENTICATED',
      ...Array(5).fill('FORBIDDEN'),
      'ACCOUNT_SUSPENDED',
      'OK',
      'OK',
    ]);
  });

  test('sub-tenants are included on request, except where the subject is suspended', async () => {
    const { rostra, rows, as } = app;
    const odd = `o'?"\\ $1`;
    await rostra.createTenant({ ref: `tenant:${odd}`, slug: 'odd', parent: 'tenant:acme' });
    await (await rows.forTenant(`tenant:${odd}`)).insert('Project', { id: 301 });
    const seen = async (em: any) =>
      idsOf(await (await em).find('Project', {}, { populate: ['tasks'], strategy: 'joined', limit: 9 }));
    expect(await seen(as('ada'))).toEqual([101]);
    expect(await seen(as('ada', 'acme', { subTenants: true }))).toEqual([101, 301]);
    await rostra.assignRole({ assignable: 'user:ada', role: 'banned', on: `tenant:${odd}` });
    expect(await seen(as('ada', 'acme', { subTenants: true }))).toEqual([101]);
    expect(await seen(app.all())).toEqual([101, 201, 202, 301]);
    expect(await codeOf(rows.forTenant('tenant:nowhere'))).toBe('NOT_FOUND');
    expect(await codeOf(rows.forSession(rostra as any))).toBe('BAD_USER_INPUT');
  });
});

test.each<[object, string]>([
  [{ Projet: { tenant: 'tenantId' } }, 'Did you mean "Project"?'],
  [{ Project: { tenant: 'tenantID' } }, 'Did you mean "tenantId"?'],
  [{ Project: { tennant: 'tenantId' } }, 'Did you mean "tenant"?'],
  [{ Project: { tenant: undefined } }, 'give it a type or a tenant'],
  [{ Project: { type: 'projet' } }, 'Did you mean "project"?'],
  [{ Project: { tenant: 'archived' } }, 'must be a column of text, uuid or integers'],
  [
    { Project: { type: 'project', stored: false, parent: { property: 'parent', type: 'project' } } },
    'nests in itself',
  ],
  [{}, 'already attached'],
])('attach refuses %j', async (entities, message) => {
  await expect(RostraOrm.attach(app.rostra, app.orm, { entities: entities as any })).rejects.toThrow(message);
});
