import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Migrator } from '@mikro-orm/migrations';
import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { expect, test } from 'vitest';
import { RostraOrm, RostraRoleable, RostraRosterEntry } from '../../src/integrations/mikro-orm/index.js';
import { cleanUp } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { POLICY, SCHEMA, fill, openApp, openOrm, ownDatabase } from './roster-support.js';

test("the host's schema generator and migrations leave Rostra's tables alone, attached or not", async () => {
  const path = mkdtempSync(join(tmpdir(), 'rostra-migrations-'));
  cleanUp(() => rmSync(path, { recursive: true }));
  const database = await ownDatabase();
  const options = { extensions: [Migrator], migrations: { path, silent: true } };
  const app = await openApp(database, SCHEMA, options);
  // This is the ORM that MikroORM's command line makes from the same configuration.
  const unattached = await openOrm({ ...database, ...options, schemaGenerator: { ignoreSchema: [SCHEMA] } });

  const { diff } = await app.orm.migrator.createMigration();
  expect(diff.up.join()).toContain('create table "user"');
  expect((await unattached.migrator.createMigration()).diff.up).toEqual([]);
  for (const file of readdirSync(path)) expect(readFileSync(join(path, file), 'utf8')).not.toContain(SCHEMA);

  await fill(app);
  const layout = () =>
    app.run(`select oid, relname, relnatts, relfilenode, (select count(*) from pg_constraint where conrelid = c.oid) as keys
      from pg_class c where relnamespace = '"${SCHEMA}"'::regnamespace order by oid`);
  const before = [await app.dump(), await layout()];
  for (const { schema } of [unattached, app.orm]) {
    expect(await schema.getUpdateSchemaSQL()).toBe('');
    await schema.updateSchema();
    await schema.refreshDatabase();
    await schema.clearDatabase({ schema: SCHEMA });
    await schema.dropSchema({ schema: SCHEMA });
    // Once attached, an ORM refuses to empty a table that belongs to tenants.
    if (schema === unattached.schema) await schema.clearDatabase();
    else await expect(schema.clearDatabase()).rejects.toThrow('This EntityManager has no tenant');
    await schema.dropSchema({ dropMigrationsTable: true });
    await schema.updateSchema();
    expect([await app.dump(), await layout()]).toEqual(before);
  }
});

test('attach refuses roster where it would not be safe, and adds nothing without it', async () => {
  const database = await ownDatabase();
  const ignoring = { ...database, schemaGenerator: { ignoreSchema: ['rostra'] } };
  const orm = await openOrm(database);
  const rostra = await openRostra(POLICY, { database: orm });
  const attach = (orm: MikroORM, options: object, to = rostra) =>
    RostraOrm.attach(to, orm, { entities: {}, ...options });

  await expect(attach(orm, { roster: true })).rejects.toThrow('ignoreSchema: ["rostra"]');
  await expect(attach(orm, { roster: true }, await openRostra(POLICY))).rejects.toThrow(
    "roster needs Rostra's tables in this MikroORM's database",
  );
  const own = new EntitySchema<any>({
    name: 'RostraMember',
    properties: { id: { type: 'string', primary: true } },
  });
  const clashing = await openOrm(ignoring, [own]);
  await expect(
    attach(clashing, { roster: true }, await openRostra(POLICY, { database: clashing })),
  ).rejects.toThrow('already has one of that name');

  await attach(orm, {});
  expect(orm.getMetadata().has('RostraRosterEntry')).toBe(false);
});

test("clearDatabase on an attached ORM empties the host's tables, and not Rostra's", async () => {
  const orm = await openOrm({ ...(await ownDatabase()), schemaGenerator: { ignoreSchema: ['rostra'] } });
  const rostra = await openRostra(POLICY, { database: orm });
  const rows = await RostraOrm.attach(rostra, orm, { entities: {}, roster: true });
  await orm.schema.createSchema();
  await rostra.assignRole({ assignable: 'user:ada', role: 'viewer', on: 'global' });
  for (const truncate of [true, false]) {
    await rows.forAllTenants().insert('Role', { id: 'own' });
    await orm.schema.clearDatabase({ truncate });
    expect(await rows.forAllTenants().count('Role')).toBe(0);
    expect(await rows.forAllTenants().count(RostraRosterEntry)).toBe(1);
  }
});

test("a host's entity cannot have a relation to one of Rostra's", async () => {
  const properties = {
    id: { type: 'string', primary: true },
    roleable: { kind: 'm:1', entity: () => RostraRoleable },
  };
  const linked = new EntitySchema<any>({ name: 'Linked', properties } as any);
  await expect(openOrm({ dbName: 'unused', connect: false }, [linked])).rejects.toThrow('RostraRoleable');
});
