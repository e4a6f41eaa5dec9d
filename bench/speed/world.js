import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { Rostra } from '../../dist/index.js';

export const PERMISSIONS = ['view', 'comment', 'edit', 'share', 'remove'];
/** Each role has the permissions up to its own place. */
export const ROLES = ['viewer', 'commenter', 'editor', 'manager', 'owner'];

export const policy = {
  types: { project: {}, team: { group: true } },
  permissions: PERMISSIONS,
  roles: {
    ...Object.fromEntries(ROLES.map((role, n) => [role, { level: n, allow: PERMISSIONS.slice(0, n + 1) }])),
    asker: { allow: ['authz:decisions:read'] },
  },
};

/** A Rostra in a schema of its own, with a plain connection beside it and a count of its statements. */
export async function openStore(database, options = {}) {
  const schema = `bench_${randomBytes(4).toString('hex')}`;
  const counter = { statements: 0 };
  const rostra = await Rostra.open({ policy, database, schema, ...options });
  const counted = await Rostra.open({
    policy,
    database,
    schema,
    ...options,
    onStatement: () => counter.statements++,
  });
  const client = new pg.Client(database);
  await client.connect();
  await client.query(`set search_path = ${schema}`);
  return {
    rostra,
    schema,
    sql: (text, values) => client.query(text, values),
    /** The statements that `work` sends with an empty cache, and then again. */
    async statements(work) {
      counted.clearCache();
      const counts = [];
      for (let pass = 0; pass < 2; pass++) {
        counter.statements = 0;
        await work(counted);
        counts.push(counter.statements);
      }
      return counts;
    },
    async close() {
      await client.query(`drop schema ${schema} cascade`);
      await Promise.all([client.end(), rostra.close(), counted.close()]);
    },
  };
}

export const USERS_PER_TENANT = 100;
export const PROJECTS_PER_TENANT = 20;

/**
 * Tenants of 100 members and 20 projects. User `u` is in tenant `u / 100`, and holds two entries: the role `u % 2`
 * on the tenant, and the role `u % 5` on its project `u % 20`. It is written by SQL, since a million rows are not
 * what is being timed.
 */
export async function fillTenants({ sql }, tenants) {
  const users = `generate_series(0, ${tenants * USERS_PER_TENANT - 1}) u`;
  const tenant = `'tenant:' || u / ${USERS_PER_TENANT}`;
  const role = (index) => `(array['${ROLES.join("','")}'])[${index} + 1]`;
  await sql(`
    insert into roleable (ref, uid, parent, path, attributes, slug, name)
      select 'tenant:' || t, gen_random_uuid(), 'global', array['tenant:' || t], '{}', t, t from generate_series(0, ${tenants - 1}) t;
    insert into roleable (ref, uid, parent, path, attributes)
      select ref, gen_random_uuid(), parent, array[parent, ref], '{}' from generate_series(0, ${tenants * PROJECTS_PER_TENANT - 1}) p,
        lateral (select 'project:' || p, 'tenant:' || p / ${PROJECTS_PER_TENANT}) r (ref, parent);
    insert into member select ${tenant}, 'user:' || u from ${users};
    insert into roster_entry (scope, assignable, role, created_at, updated_at)
      select ${tenant}, 'user:' || u, ${role('u % 2')}, now(), now() from ${users}
      union all
      select 'project:' || (u / ${USERS_PER_TENANT} * ${PROJECTS_PER_TENANT} + u % ${PROJECTS_PER_TENANT}), 'user:' || u, ${role('u % 5')}, now(), now() from ${users}`);
  // What autovacuum would have done by the time a store is this large.
  await sql('vacuum analyze roleable, member, roster_entry');
}

export const tenantOfUser = (user) => Math.floor(user / USERS_PER_TENANT);
export const tenantOfProject = (project) => Math.floor(project / PROJECTS_PER_TENANT);
export const projectOfUser = (user) =>
  tenantOfUser(user) * PROJECTS_PER_TENANT + (user % PROJECTS_PER_TENANT);

/** The right answer, worked out by arithmetic. `permission` is an index. */
export function isAllowed(user, project, permission) {
  const onTenant = tenantOfProject(project) === tenantOfUser(user) && permission <= user % 2;
  return onTenant || (project === projectOfUser(user) && permission <= user % 5);
}

/** A question about that world, with its answer. One in ten is about another tenant. */
export function question(random, tenants, user = random(tenants * USERS_PER_TENANT)) {
  const kind = random(10);
  const tenant = kind === 0 ? random(tenants) : tenantOfUser(user);
  const project = kind > 5 ? projectOfUser(user) : tenant * PROJECTS_PER_TENANT + random(PROJECTS_PER_TENANT);
  const permission = random(PERMISSIONS.length);
  return {
    user,
    project,
    permission: PERMISSIONS[permission],
    allowed: isAllowed(user, project, permission),
  };
}

export function checkInput({ user, project, permission }) {
  return { subject: `user:${user}`, permission, on: `project:${project}` };
}
