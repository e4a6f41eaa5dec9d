import { makeExecutableSchema } from '@graphql-tools/schema';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { directiveTypeDefs } from '../../src/index.js';
import { ask, codeOf } from '../support/rostra.js';
import { idsOf, openApp, type App } from './support.js';

const ODD = [`it's`, '?', '$1', 'a"\\b,{}', 'rostra.x', ' padded', '*', 'é'];

describe.each(['shared', 'apart'] as const)('with the databases %s', (mode) => {
  let app: App;
  beforeAll(async () => {
    app = await openApp(mode);
    const em = app.all();
    const acme = (id: number, more = {}) => ({ id, tenantId: 'acme', ...more });
    await em.insertMany('Project', [
      acme(1),
      acme(2, { parent: 1 }),
      acme(3, { parent: 2 }),
      acme(4),
      { id: 5, tenantId: 'globex' },
    ]);
    await app.run(`insert into host.project (id, tenant_id) values (6, 'acme')`);
    await em.insertMany(
      'Task',
      [1, 2, 3, 4, 5, 6, null].map((project, index) => acme(index + 1, { project })),
    );
    await em.insertMany('Note', [
      ...ODD.map((id, index) => ({ id, task: (index % 7) + 1 })),
      { id: 'loose' },
    ]);
    await app.rostra.createRoleables([
      { ref: 'team:core', parent: 'tenant:acme' },
      { ref: 'task:1', parent: 'project:4' },
      ...ODD.slice(0, 4).map((id) => ({ ref: `note:${id}`, parent: 'project:2' })),
    ]);
    await app.rostra.assignRole({ assignable: 'team:core', role: 'viewer', on: 'project:2' });
  });

  test('where gives exactly the rows that a guard lets through', async () => {
    const { rostra, rows } = app;
    const types = ['Project', 'Task', 'Note'];
    const guarded = (type: string) =>
      `type ${type} @hasPermission(name: "view", on: "${type.toLowerCase()}:{self.id}", onDeny: OMIT) { id: ID }`;
    const everything = Object.fromEntries(
      await Promise.all(types.map(async (type) => [type, await app.all().find(type, {})])),
    );
    const schema = rostra.protect(
      makeExecutableSchema({
        typeDefs: [
          directiveTypeDefs,
          ...types.map(guarded),
          `type Query { ${types.map((type) => `${type}: [${type}]`)} }`,
        ],
        resolvers: { Query: Object.fromEntries(types.map((type) => [type, () => everything[type]])) },
      }),
      { locate: rows.locate },
    );
    const scopes = [
      'global',
      'tenant:acme',
      'team:core',
      'task:1',
      ...[1, 2, 3, 4].map((id) => `project:${id}`),
      ...ODD.slice(0, 4).map((id) => `note:${id}`),
    ];
    const assignment = fc.tuple(
      fc.constantFrom(...scopes),
      fc.constantFrom('viewer', 'viewer', 'root', 'banned', 'ALLOW', 'DENY'),
    );
    const sizes = new Set<number>();
    for (const [index, assignments] of fc
      .sample(fc.array(assignment, { minLength: 1, maxLength: 5 }), { seed: 7, numRuns: 30 })
      .entries()) {
      const assignable = `user:u${index}`;
      await rostra.addMember({ tenant: 'tenant:acme', assignable });
      for (const [on, what] of assignments) {
        if (what === 'ALLOW' || what === 'DENY')
          await rostra.grantPermission({ assignable, on, permission: 'view', effect: what });
        else await rostra.assignRole({ assignable, on, role: what });
      }
      const { data, errors } = await ask(
        rostra,
        assignable,
        `{ ${types.map((type) => `${type} { id }`)} }`,
        {},
        schema,
      );
      expect(errors).toBeUndefined();
      for (const type of types) {
        const em = app.all();
        const where = await rows.where(em, type, 'view', {
          session: rostra.session({ subject: assignable }),
        });
        const [found, count] = await em.findAndCount(type, where);
        expect(idsOf(found).map(String), `${type} ${assignments.join(' ')}`).toEqual(idsOf(data[type]));
        expect(count).toBe(found.length);
        sizes.add(count);
      }
    }
    expect(sizes.size).toBeGreaterThan(5);
  });

  test('it works in joins, QueryBuilders and bulk updates, as often as it is used', async () => {
    await app.rostra.assignRole({ assignable: 'user:ada', role: 'viewer', on: 'project:2' });
    const em = await app.as('ada');
    const where = await app.rows.where(em, 'Project', 'view');
    expect(idsOf(await em.find('Project', { ...where, id: [1, 2] }))).toEqual([2]);
    expect(
      idsOf(await em.find('Project', where, { populate: ['tasks'], strategy: 'joined', limit: 5 })),
    ).toEqual([2, 3]);
    expect(idsOf(await em.find('Task', { project: where }))).toEqual([2, 3]);
    expect(idsOf(await em.qb('Project', 'h').where(where))).toEqual([2, 3]);
    expect(await em.nativeUpdate('Project', where, { name: 'seen' })).toBe(2);
    expect(await em.count('Project', await app.rows.where(em, 'Project', 'unheard-of'))).toBe(0);
    expect(await codeOf(app.rows.where(await app.as(null), 'Note', 'view'))).toBe('UNAUTHENTICATED');
    expect(await codeOf(app.rows.where(app.all(), 'Project', 'view'))).toBe('BAD_USER_INPUT');
  });

  test('a condition on the row is refused, unless it lies in another tenant', async () => {
    const { rostra, rows, as } = app;
    await rostra.addMember({ tenant: 'tenant:globex', assignable: 'user:bob', role: 'editor' });
    await rostra.grantPermission({
      assignable: 'user:bob',
      permission: 'edit',
      on: 'project:4',
      when: 'context.trusted',
    });
    await expect(rows.where(await as('bob', 'globex'), 'Project', 'edit')).rejects.toThrow(
      '"edit" depends on a condition that reads resource, on tenant:globex',
    );
    const em = await as('bob');
    const editable = async (trusted: boolean) =>
      idsOf(await em.find('Project', await rows.where(em, 'Project', 'edit', { context: { trusted } })));
    expect([await editable(true), await editable(false)]).toEqual([[4], []]);
  });

  test('locate knows no row for an id that its column cannot hold', async () => {
    expect(await app.rows.locate.task!(['2', '02', 'x', '99999999999999999999', '7'], {})).toEqual([
      { parent: 'project:2', attributes: {} },
      null,
      null,
      null,
      { parent: 'tenant:acme', attributes: {} },
    ]);
  });

  test.runIf(mode === 'shared')('it pages over 100,000 rows without naming them', async () => {
    const { rostra, rows, run, rostraSchema } = app;
    await run(`insert into host.project (id, tenant_id, parent_id)
        select n, 'acme', case when n % 10 = 0 then 4 else 1 end from generate_series(1001, 101000) n;
      insert into ${rostraSchema}.roleable (ref, uid, parent, path, attributes)
        select 'project:' || id, gen_random_uuid(), 'project:' || parent_id,
          array['tenant:acme', 'project:' || parent_id, 'project:' || id], '{}' from host.project where id > 1000;
      analyze host.project, ${rostraSchema}.roleable`);
    await rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:pat', role: 'viewer' });
    await rostra.grantPermissions(
      ['project:1', 'project:1020'].map((on) => ({
        assignable: 'user:pat',
        permission: 'view',
        effect: 'DENY' as const,
        on,
      })),
    );
    const em = await app.as('pat');
    const where = await rows.where(em, 'Project', 'view');
    expect(em.qb('Project').where(where).getFormattedQuery().length).toBeLessThan(2000);
    const ids = [];
    for (let page: any; page?.hasNextPage ?? true;) {
      page = await em.fork().findByCursor('Project', where, {
        first: 2500,
        after: page?.endCursor,
        orderBy: { id: 'asc' },
        fields: ['id'],
        includeCount: false,
      });
      ids.push(...page.items.map(({ id }: any) => id));
    }
    const tenths = Array.from({ length: 10_000 }, (_, index) => 1010 + 10 * index);
    expect(ids).toEqual([4, ...tenths.filter((id) => id !== 1020)]);
  });
});
