import { EntityCaseNamingStrategy, raw, wrap } from '@mikro-orm/postgresql';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  RostraDirectGrant,
  RostraMember,
  RostraRoleable,
  RostraRosterEntry,
  RostraStoredRole,
} from '../../src/integrations/mikro-orm/index.js';
import { ALL, SCHEMA, fill, openApp, ownDatabase, type App } from './roster-support.js';

describe('an application with the roster as entities', () => {
  let app: App;
  beforeAll(async () => {
    app = await openApp(await ownDatabase());
    await fill(app);
  });

  test.each(['joined', 'select-in'])('entries are found with their relations, %s', async (strategy) => {
    const [ada, bob, ...rest] = await app
      .all()
      .find(
        RostraRosterEntry,
        { scope: { path: { $contains: ['tenant:acme'] } } },
        { populate: ['scope.parent', 'storedRole.owner'], orderBy: { assignable: 'asc' }, strategy },
      );
    expect(rest).toEqual([]);
    expect(ada).toMatchObject({ assignable: 'user:ada', expiresAt: null, createdAt: expect.any(Date) });
    expect(ada.scope).toMatchObject({ path: ['tenant:acme', 'project:web'], attributes: { open: true } });
    expect(ada.scope.parent.name).toBe('Acme');
    expect(ada.storedRole).toMatchObject({
      id: ada.role,
      name: 'lead',
      level: 5,
      minHolders: 0,
      types: null,
    });
    expect(ada.storedRole.allow).toMatchObject([{ permission: 'view' }]);
    expect(ada.storedRole.owner).toBe(ada.scope.parent);
    expect(bob).toMatchObject({ role: 'viewer', storedRole: null, expiresAt: new Date('2020-01-01Z') });
  });

  test.each(['joined', 'select-in'])(
    'collections load, and flushing them writes nothing, %s',
    async (strategy) => {
      const em = app.all();
      const populate = ['children.entries', 'members', 'roles.entries', 'grants'];
      const acme = await em.findOneOrFail(RostraRoleable, 'tenant:acme', { populate, strategy });
      const assignables = (collection: any) => collection.map((each: any) => each.assignable).sort();
      expect(assignables(acme.members)).toEqual(['user:ada', 'user:bob']);
      expect(assignables(acme.children[0].entries)).toEqual(['user:ada', 'user:bob']);
      expect(assignables(acme.roles[0].entries)).toEqual(['user:ada']);
      expect(acme.grants[0]).toMatchObject({ permission: 'view', effect: 'DENY', condition: null });
      em.create('Role', { id: strategy });
      await em.flush();
      expect(await app.all().count('Role', strategy)).toBe(1);
    },
  );

  test('an expired entry is a row until a condition leaves it out', async () => {
    const live = { $or: [{ expiresAt: null }, { expiresAt: { $gt: new Date() } }] };
    expect(await app.all().count(RostraRosterEntry, { scope: 'project:web' })).toBe(2);
    expect(await app.all().count(RostraRosterEntry, { scope: 'project:web', ...live })).toBe(1);
    expect(await app.all().count(RostraStoredRole, { entries: { $none: {} } })).toBe(0);
  });

  test("a QueryBuilder joins the roster with the host's own entity", async () => {
    const em = app.all();
    const entries = em.createQueryBuilder(RostraRosterEntry).where({ scope: 'project:web' });
    const people = await em
      .createQueryBuilder('User', 'u')
      .select(['u.name', 'e.role'])
      .join(entries, 'e', { 'e.assignable': raw(`'user:' || u.id`) })
      .orderBy({ name: 'asc' })
      .execute();
    expect(people).toEqual([
      { name: 'Ada', role: expect.stringMatching(/^#/) },
      { name: 'Bob', role: 'viewer' },
    ]);
  });

  test("a tenant's query may join a subquery from forAllTenants, and keeps to its own rows", async () => {
    const em: any = await app.rows.forTenant('tenant:acme');
    const entries = app.all().createQueryBuilder(RostraRosterEntry).where({ role: 'viewer' });
    const found = await em
      .createQueryBuilder('Project', 'p')
      .select(['p.id', 'e.assignable'])
      .join(entries, 'e', { 'e.scope': raw(`'project:' || p.id`) })
      .execute();
    expect(found).toEqual([{ id: 'web', assignable: 'user:bob' }]);
  });

  test('only forAllTenants reads the roster, even after it has filled the result cache', async () => {
    const { rows, rostra, orm } = app;
    const managers: any[] = [
      orm.em.fork(),
      await rows.forTenant('tenant:acme'),
      (await rows.forTenant('tenant:acme', { subTenants: true })).fork(),
      await rows.forSession(rostra.session({ subject: 'user:ada', tenant: 'tenant:acme' })),
      await rows.forSession(rostra.session({ subject: null })),
    ];
    const refusal = { code: 'FORBIDDEN', message: expect.stringContaining('forAllTenants') };
    for (const entity of ALL) {
      expect(await app.all().find(entity, {}, { cache: 60_000 })).not.toEqual([]);
      for (const em of managers) {
        const reads = [
          () => em.find(entity, {}, { cache: 60_000 }),
          () => em.find(entity, {}, { filters: false }),
          () => em.count(entity),
          async () => em.createQueryBuilder(entity).select('*').getKnex(),
          () => em.createQueryBuilder(entity).execute(),
          async () => em.createQueryBuilder('User').join(em.createQueryBuilder(entity), 'e').execute(),
        ];
        for (const read of reads) await expect(read()).rejects.toMatchObject(refusal);
      }
    }
    for (const em of managers) {
      const acme = em.getReference(RostraRoleable, 'tenant:acme');
      await expect(wrap(acme).init()).rejects.toMatchObject(refusal);
    }
  });

  const ada = { assignable: 'user:ada' };
  const member = { tenant: 'tenant:acme', assignable: 'user:eve' };
  const deny = { scope: 'tenant:acme', assignable: 'user:bob', permission: 'view' };
  const flushing = (change: (em: any) => unknown) => async (em: any) => {
    await change(em);
    await em.flush();
  };
  const WRITES: Record<string, (em: any) => unknown> = {
    'flushing a new entity': flushing((em) => em.create(RostraMember, member)),
    'flushing a changed entity': flushing(async (em) => {
      (await em.findOne(RostraDirectGrant, deny)).effect = 'ALLOW';
    }),
    'flushing many changed entities': flushing(async (em) => {
      for (const entry of await em.findAll(RostraRosterEntry)) entry.expiresAt = new Date();
    }),
    'flushing a changed JSON value': flushing(async (em) => {
      (await em.findOne(RostraStoredRole, { name: 'lead' })).allow.push({ permission: '*' });
    }),
    'flushing a changed relation': flushing(async (em) => {
      (await em.findOne(RostraRosterEntry, ada)).storedRole = null;
    }),
    'flushing a changed reference': flushing((em) => {
      em.getReference(RostraRoleable, 'tenant:acme').name = 'Other';
    }),
    'flushing a changed collection': flushing(async (em) => {
      (await em.findOne(RostraRoleable, 'tenant:acme', { populate: ['children'] })).children.removeAll();
    }),
    'flushing an emptied collection that was not loaded': flushing(async (em) => {
      (await em.findOne(RostraRoleable, 'tenant:acme')).children.removeAll();
    }),
    'flushing a removed entity': flushing(async (em) => em.remove(await em.findOne(RostraDirectGrant, deny))),
    insert: (em) => em.insert(RostraMember, member),
    insertMany: (em) => em.insertMany(RostraMember, [member, { ...member, assignable: 'user:fay' }]),
    upsert: (em) => em.upsert(RostraDirectGrant, { ...deny, effect: 'ALLOW' }),
    upsertMany: (em) => em.upsertMany(RostraDirectGrant, [{ ...deny, effect: 'ALLOW' }]),
    nativeUpdate: (em) => em.nativeUpdate(RostraRosterEntry, ada, { role: 'viewer' }),
    nativeDelete: (em) => em.nativeDelete(RostraDirectGrant, {}),
    'nativeDelete through a join': (em) => em.nativeDelete(RostraMember, { tenant: { name: 'Acme' } }),
    "a QueryBuilder's insert": (em) => em.qb(RostraMember).insert(member).execute(),
    "a QueryBuilder's update": (em) => em.qb(RostraStoredRole).update({ bypass: true }).execute(),
    "a QueryBuilder's delete": (em) => em.qb(RostraRoleable).delete().clone().execute(),
    "a QueryBuilder's truncate": (em) => em.qb(RostraDirectGrant).truncate().execute(),
    "a QueryBuilder's knex query": (em) => em.qb(RostraDirectGrant).delete().getKnexQuery(),
  };

  test.each(Object.keys(WRITES))('%s is refused', async (name) => {
    const before = await app.dump();
    await expect((async () => WRITES[name]!(app.all()))()).rejects.toMatchObject({
      code: 'FORBIDDEN',
      message: expect.stringMatching(/^Rostra\w+ is read-only/),
    });
    expect(await app.dump()).toEqual(before);
  });

  test("SQL that the host writes is not stopped, and Rostra's own writes show in the transaction", async () => {
    const em: any = await app.rows.forTenant('tenant:acme');
    expect(await em.execute(`select from "${SCHEMA}".member`)).toHaveLength(3);
    expect(await em.qb('Member').withSchema(SCHEMA).select('*').execute()).toHaveLength(3);
    expect(await em.qb('Member').withSchema(SCHEMA).delete().where('false').execute()).toMatchObject({
      affectedRows: 0,
    });
    expect(await app.all().qb(RostraMember).getKnex().where({ assignable: 'user:nobody' }).delete()).toBe(0);
    const undone = app.all().transactional(async (em: any) => {
      await app.rows.inTransaction(em, app.rostra).addMember(member);
      throw new Error(`found ${await em.count(RostraMember, member)}`);
    });
    await expect(undone).rejects.toThrow('found 1');
  });

  test('API keys, the activity log and internal columns are not added', () => {
    const added = Object.values(app.orm.getMetadata().getAll()).filter(({ schema }) => schema === SCHEMA);
    expect(added.map(({ className }) => className).sort()).toEqual(ALL.map(({ name }) => name).sort());
    const properties = added.flatMap(({ props }) => props.map(({ name }) => name));
    expect(properties.filter((name) => ['hash', 'uid', 'folded'].includes(name))).toEqual([]);
  });

  test('a second ORM has its own schema, whatever its naming strategy, and may list the entities', async () => {
    const options = { namingStrategy: EntityCaseNamingStrategy, schema: 'app' };
    const other = await openApp(await ownDatabase(), 'rostra', options, ALL);
    await other.rostra.assignRole({ assignable: 'user:zoe', role: 'viewer', on: 'global' });
    const entries = await other.all().findAll(RostraRosterEntry, { populate: ['scope', 'storedRole'] });
    expect(entries).toMatchObject([{ assignable: 'user:zoe', scope: { path: [] }, expiresAt: null }]);
    expect(await other.orm.schema.getCreateSchemaSQL()).not.toMatch(/rost/i);
    expect(await app.all().count(RostraRosterEntry)).toBe(3);
  });
});
