import { randomBytes } from 'node:crypto';
import { Collection, EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { RostraOrm } from '../../src/integrations/mikro-orm/index.js';
import { cleanUp, emptyStore, ormOptions } from '../support/database.js';
import { openRostra } from '../support/rostra.js';

export const POLICY = `
types:
  tenant: {}
  team: { group: true }
  project: { idFormat: integer, creatorRole: owner }
  task: {}
  note: {}
permissions: { view: {}, edit: {} }
roles:
  owner: { level: 90, allow: ['*'] }
  viewer: { level: 10, allow: [view] }
  editor: { level: 40, allow: [view, { permission: edit, when: '!resource.archived' }] }
  user: { level: 1 }
  root: { level: 100, bypass: true }
  banned: { suspends: true }
`;

export class Project {
  tasks = new Collection<any>(this);
  tags = new Collection<any>(this);
  children = new Collection<any>(this);
}

function entities() {
  const id = { type: 'number', primary: true };
  const text = { type: 'string', nullable: true };
  const tenantId = { type: 'string' };
  const toOne = (entity: string, more = {}) => ({ kind: 'm:1', entity, nullable: true, ...more });
  const define = (options: any) => new EntitySchema(options);
  return [
    define({ name: 'Company', properties: { id: { type: 'string', primary: true }, title: text } }),
    define({
      name: 'Tag',
      properties: { id, name: text, projects: { kind: 'm:n', entity: 'Project', mappedBy: 'tags' } },
    }),
    define({ name: 'Invoice', properties: { id, company: { kind: 'm:1', entity: 'Company' } } }),
    define({
      class: Project,
      properties: {
        id,
        tenantId,
        name: text,
        archived: { type: 'boolean', default: false },
        parent: toOne('Project', { deleteRule: 'cascade' }),
        children: { kind: '1:m', entity: 'Project', mappedBy: 'parent', orphanRemoval: true },
        tasks: { kind: '1:m', entity: 'Task', mappedBy: 'project' },
        tags: { kind: 'm:n', entity: 'Tag', owner: true },
      },
    }),
    define({ name: 'Task', properties: { id, tenantId, title: text, project: toOne('Project') } }),
    define({ name: 'Note', properties: { id: { type: 'string', primary: true }, task: toOne('Task') } }),
  ];
}

export const ENTITIES = {
  Company: { type: 'tenant', tenant: 'id', name: 'title' },
  Invoice: { tenant: 'company' },
  Project: {
    type: 'project',
    tenant: 'tenantId',
    parent: { property: 'parent', type: 'project' },
    attributes: ['archived'],
  },
  Task: { type: 'task', tenant: 'tenantId', parent: { property: 'project', type: 'project' }, stored: false },
  Note: { type: 'note', parent: { property: 'task', type: 'task' }, stored: false },
};

export async function openHost() {
  const schema = `host_${randomBytes(6).toString('hex')}`;
  const orm = await MikroORM.init({ ...(await ormOptions()), schema, entities: entities() });
  const run = (text: string, values: unknown[] = []): Promise<any[]> =>
    orm.em.getConnection().execute(text.replaceAll('host.', `${schema}.`), values);
  cleanUp(() =>
    run(`drop schema ${schema} cascade; drop schema if exists ${schema}_r cascade`).then(() => orm.close()),
  );
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return { orm, schema, run };
}

/** `apart` gives Rostra connections of its own, and on the embedded database a database of its own too. */
export async function openApp(mode: 'shared' | 'apart') {
  const host = await openHost();
  const store = mode === 'shared' ? { database: host.orm, schema: `${host.schema}_r` } : await emptyStore();
  const rostra = await openRostra(POLICY, store);
  const rows = await RostraOrm.attach(rostra, host.orm, { entities: ENTITIES, shared: mode === 'shared' });
  const all = (): any => rows.forAllTenants();
  await all().insertMany('Company', [{ id: 'acme' }, { id: 'globex' }]);
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada' },
    { tenant: 'tenant:acme', assignable: 'user:bob' },
    { tenant: 'tenant:globex', assignable: 'user:gus' },
  ]);
  const as = (user: string | null, tenant: string | null = 'acme', options = {}): Promise<any> =>
    rows.forSession(
      rostra.session({ subject: user && `user:${user}`, tenant: tenant && `tenant:${tenant}` }),
      options,
    );
  return { ...host, rostra, rows, all, as, rostraSchema: store.schema };
}

export type App = Awaited<ReturnType<typeof openApp>>;
export const idsOf = (rows: any[]) => rows.map(({ id }) => id).sort((a, b) => (a < b ? -1 : 1));
