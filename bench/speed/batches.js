import assert from 'node:assert/strict';
import { createMongoAbility, subject as tagged } from '@casl/ability';
import { StringAdapter, newEnforcer, newModelFromString } from 'casbin';
import { interleave, line, median, ms, range, seeded } from './measure.js';
import * as world from './world.js';

const TENANTS = 100;
const USERS = TENANTS * world.USERS_PER_TENANT;
const upTo = (role) => world.PERMISSIONS.slice(0, role + 1);

/** Every user's ability is built beforehand, and so is every project's object. */
function casl() {
  const abilities = new Map(
    range(USERS, (user) => [
      `user:${user}`,
      createMongoAbility([
        { action: upTo(user % 2), subject: 'Project', conditions: { tenant: world.tenantOfUser(user) } },
        { action: upTo(user % 5), subject: 'Project', conditions: { id: world.projectOfUser(user) } },
      ]),
    ]),
  );
  const projects = new Map(
    range(TENANTS * world.PROJECTS_PER_TENANT, (id) => [
      `project:${id}`,
      tagged('Project', { id, tenant: world.tenantOfProject(id) }),
    ]),
  );
  return (inputs) =>
    inputs.map(({ subject, permission, on }) => abilities.get(subject).can(permission, projects.get(on)));
}

/** Roles within domains, with the five roles' rules written once. */
async function casbin() {
  const model = newModelFromString(`
[request_definition]
r = sub, tenant, obj, act
[policy_definition]
p = role, act
[role_definition]
g = _, _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.act == p.act && (g(r.sub, p.role, r.tenant) || g(r.sub, p.role, r.obj))`);
  const lines = [
    ...world.ROLES.flatMap((role, n) => upTo(n).map((permission) => `p, ${role}, ${permission}`)),
    ...range(
      USERS,
      (user) => `g, user:${user}, ${world.ROLES[user % 2]}, tenant:${world.tenantOfUser(user)}`,
    ),
    ...range(
      USERS,
      (user) => `g, user:${user}, ${world.ROLES[user % 5]}, project:${world.projectOfUser(user)}`,
    ),
  ];
  const enforcer = await newEnforcer(model, new StringAdapter(lines.join('\n')));
  const tenants = new Map(
    range(TENANTS * world.PROJECTS_PER_TENANT, (id) => [
      `project:${id}`,
      `tenant:${world.tenantOfProject(id)}`,
    ]),
  );
  return (inputs) =>
    inputs.map(({ subject, permission, on }) =>
      enforcer.enforceSync(subject, tenants.get(on), on, permission),
    );
}

/** Batches of 1,000 checks over 10,000 users in 100 tenants. Each contender goes through the same 50 batches. */
export default async function batches({ database }) {
  const store = await world.openStore(database);
  await world.fillTenants(store, TENANTS);
  const random = seeded(1);
  const all = range(50, () => {
    const questions = range(1000, () => world.question(random, TENANTS));
    return { inputs: questions.map(world.checkInput), expected: questions.map(({ allowed }) => allowed) };
  });
  const contender = (answer, allowedOf = (each) => each) => {
    let turn = 0;
    return {
      run: () => answer(all[++turn % all.length].inputs),
      verify: (answers) => assert.deepEqual(answers.map(allowedOf), all[turn % all.length].expected),
    };
  };
  const rostra = contender(
    (inputs) => store.rostra.checkMany(inputs),
    ({ allowed }) => allowed,
  );
  const measured = await interleave({ rostra, casl: contender(casl()) }, { rounds: 30, runs: 25, warmUp: 6 });
  const slow = await interleave({ casbin: contender(await casbin()) }, { rounds: 3, runs: 1, warmUp: 1 });
  const [cold, warm] = await store.statements((counted) => counted.checkMany(all[0].inputs));
  await store.close();

  const details = `${ms(median(measured.rostra))}; CASL ${ms(median(measured.casl))}; casbin ${ms(median(slow.casbin))}`;
  return [
    line(
      "`checkMany` of 1,000, as a share of CASL's speed",
      median(measured.casl) / median(measured.rostra),
      { atLeast: 1 },
      details,
    ),
    line('SQL statements for that batch, cold', cold, { atMost: 3, show: String }, ''),
    line('SQL statements for that batch, warm', warm, { atMost: 1, show: String }, ''),
  ];
}
