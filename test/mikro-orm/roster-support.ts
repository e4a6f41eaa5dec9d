import { randomBytes } from 'node:crypto';
import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import {
  RostraDirectGrant,
  RostraMember,
  RostraOrm,
  RostraRoleable,
  RostraRosterEntry,
  RostraStoredRole,
} from '../../src/integrations/mikro-orm/index.js';
import { cleanUp, ormOptions, sql } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { serverUrl } from '../support/server-url.js';

export const POLICY = {
  types: { tenant: {}, project: {} },
  permissions: ['view'],
  roles: { viewer: { allow: ['view'] } },
};
export const ALL = [RostraRoleable, RostraMember, RostraStoredRole, RostraRosterEntry, RostraDirectGrant];
export const SCHEMA = 'Authz-1';

/** A database of its own, since the schema generator drops whatever it does not know. */
export async function ownDatabase() {
  if (!serverUrl) return ormOptions();
  const url = new URL(serverUrl);
  const name = `roster_${randomBytes(6).toString('hex')}`;
  await sql(`create database ${name}`);
  cleanUp(() => sql(`drop database ${name} with (force)`));
  url.pathname = name;
  return { clientUrl: url.href };
}

/** The host has a `Role` and a `Member` of its own, in tables with the same names as Rostra's. */
export async function openOrm(options: object, moreEntities: object[] = []) {
  const id = { type: 'string', primary: true };
  const define = (name: string, properties = {}) =>
    new EntitySchema<any>({ name, properties: { id, ...properties } });
  const entities = [
    define('User', { name: { type: 'string' } }),
    define('Project', { tenantId: { type: 'string' } }),
    define('Role'),
    define('Member'),
    ...moreEntities,
  ];
  const orm = await MikroORM.init({ ...options, entities } as any);
  cleanUp(() => orm.close());
  return orm;
}

export async function openApp(database: object, schema = SCHEMA, options = {}, moreEntities: object[] = []) {
  const orm = await openOrm(
    { ...database, schemaGenerator: { ignoreSchema: [schema] }, ...options },
    moreEntities,
  );
  const rostra = await openRostra(POLICY, { database: orm, schema });
  const entities = { Project: { tenant: 'tenantId' } };
  const rows = await RostraOrm.attach(rostra, orm, { entities, roster: true });
  const run = (text: string) => orm.em.getConnection().execute(text);
  const dump = () =>
    Promise.all(
      ['roleable', 'member', 'role', 'roster_entry', 'direct_grant', 'activity', 'migration'].map((table) =>
        run(`select t::text from "${schema}".${table} t order by 1`),
      ),
    );
  return { orm, rostra, rows, run, dump, all: (): any => rows.forAllTenants() };
}

export type App = Awaited<ReturnType<typeof openApp>>;

export async function fill({ orm, rostra, all, run }: App) {
  await orm.schema.createSchema();
  await all().insertMany('User', [
    { id: 'ada', name: 'Ada' },
    { id: 'bob', name: 'Bob' },
    { id: 'gus', name: 'Gus' },
  ]);
  await all().insertMany('Project', [
    { id: 'web', tenantId: 'acme' },
    { id: 'lab', tenantId: 'globex' },
  ]);
  await rostra.createTenant({ ref: 'tenant:acme', name: 'Acme' });
  await rostra.createTenant({ ref: 'tenant:globex' });
  await rostra.createRoleables([
    { ref: 'project:web', parent: 'tenant:acme', attributes: { open: true } },
    { ref: 'project:lab', parent: 'tenant:globex' },
  ]);
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada' },
    { tenant: 'tenant:acme', assignable: 'user:bob' },
    { tenant: 'tenant:globex', assignable: 'user:gus' },
  ]);
  await rostra.createRole({ owner: 'tenant:acme', name: 'lead', level: 5, allow: [{ permission: 'view' }] });
  await rostra.assignRoles([
    { assignable: 'user:ada', role: 'lead', on: 'project:web' },
    { assignable: 'user:bob', role: 'viewer', on: 'project:web' },
    { assignable: 'user:gus', role: 'viewer', on: 'project:lab' },
  ]);
  await rostra.grantPermission({
    assignable: 'user:bob',
    permission: 'view',
    on: 'tenant:acme',
    effect: 'DENY',
  });
  await run(`update "${SCHEMA}".roster_entry set expires_at = '2020-01-01Z' where assignable = 'user:bob'`);
}
