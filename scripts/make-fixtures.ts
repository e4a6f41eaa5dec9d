// Keeps a database, a policy and a backup of this version, which every later one must open: npm run fixtures
// Run it for each release that changes a stored format. It needs PostgreSQL's programs.
import assert from 'node:assert';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Rostra } from '../src/index.js';
import { CALLER } from '../src/library/methods.js';
import { backUp } from '../src/store/backup/back-up.js';
import { startPostgres } from './postgres.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const folder = `test/fixtures/versions/${version}`;
assert(!existsSync(folder), `${folder} exists, and the fixtures of a released version never change.`);

const policy = 'test/upgrades/support/policy.yaml';
const postgres = await startPostgres();
let now = new Date('2026-01-01T00:00:00Z');
const rostra = await Rostra.open({ policy, database: postgres.url, clock: () => now });

const [acme, project] = ['tenant:acme', 'project:1'];
await rostra.createTenant({ ref: acme, slug: 'acme', name: 'Ácme "&" Co', creator: 'user:ada' });
await rostra.createTenant({ ref: 'tenant:labs', parent: acme });
await rostra.createTenant({ ref: 'tenant:globex', attributes: { plan: 'free' } });
await rostra.addMembers(
  ['ada', 'bob', 'cy', 'dee', 'eve', 'fay', 'gus'].map((name) => ({
    tenant: acme,
    assignable: `user:${name}`,
  })),
);
await rostra.createRoleables([
  {
    ref: project,
    parent: 'tenant:labs',
    creator: 'user:ada',
    attributes: { stage: 'draft', tags: ['é', 1.5, null] },
  },
  { ref: 'team:core', parent: acme },
  { ref: 'team:all', parent: acme },
]);
await rostra.updateAssignable({ ref: 'user:cy', attributes: { grade: 7 } });
await rostra.createPermission({ owner: acme, name: 'reports', crud: true, title: 'Reports' });
await rostra.createRole({
  owner: acme,
  name: 'Analyst',
  level: 20,
  includes: ['viewer'],
  allow: [{ permission: 'reports:*', when: 'subject.grade >= 5 && resource.stage == "draft"' }],
  forbid: ['reports:delete'],
});
await rostra.assignRoles([
  { assignable: 'user:bob', role: 'member', on: 'team:core' },
  { assignable: 'team:core', role: 'member', on: 'team:all' },
  { assignable: 'team:all', role: 'editor', on: 'tenant:labs' },
  { assignable: 'user:cy', role: 'Analyst', on: acme, expiresAt: '2030-01-01T00:00:00.123Z' },
  { assignable: 'user:dee', role: 'editor', on: project, expiresAt: '2026-01-02T00:00:00Z' },
  { assignable: 'user:eve', role: 'banned', on: acme },
  { assignable: 'user:fay', role: 'reviewer', on: project },
  { assignable: 'service:billing', role: 'root', on: 'global' },
]);
await rostra.session({ subject: 'user:ada' }).grantPermissions([
  { assignable: 'user:bob', permission: 'posts:create', on: project, effect: 'DENY' },
  { assignable: 'user:gus', permission: 'posts:*', on: project, when: 'context.urgent' },
]);
await rostra.logActivity({ on: acme, action: 'invoiceSent', data: { total: 12 } });
const { key } = await rostra.createApiKey({ assignable: 'service:billing', name: 'fixture' });
now = new Date('2026-01-03T00:00:00Z');

const checks: [reason: string, subject: string, permission: string, more?: object][] = [
  ['ROLE_ALLOW', 'user:ada', 'posts:delete'],
  ['NO_RULE', 'user:ada', 'posts:read', { on: 'tenant:globex' }],
  ['ROLE_ALLOW', 'user:bob', 'posts:update', { on: 'project:01' }],
  ['DIRECT_DENY', 'user:bob', 'write'],
  ['ROLE_FORBID', 'user:bob', 'posts:delete'],
  ['ROLE_ALLOW', 'user:bob', 'budget:approve', { resource: { amount: 5000 } }],
  ['NO_RULE', 'user:bob', 'budget:approve', { resource: { amount: 5001 } }],
  ['ROLE_ALLOW', 'user:cy', 'reports:read'],
  ['ROLE_FORBID', 'user:cy', 'reports:delete'],
  ['UNKNOWN_PERMISSION', 'user:cy', 'reports:read', { on: 'tenant:globex' }],
  ['NO_RULE', 'user:dee', 'posts:update'],
  ['SUSPENDED', 'user:eve', 'posts:read'],
  ['ROLE_ALLOW', 'user:fay', 'browse'],
  ['DIRECT_ALLOW', 'user:gus', 'posts:delete', { context: { urgent: true } }],
  ['BYPASS', 'service:billing', 'budget:approve'],
];
const answers: object[] = [];
for (const [reason, subject, permission, more] of checks) {
  const input = { subject, permission, on: project, ...more };
  const decision = await rostra.check(input);
  assert.equal(decision.reason, reason, JSON.stringify(input));
  answers.push({ method: 'check', args: [input], answer: { allowed: decision.allowed, reason } });
}
const { endCursor } = (await rostra.activity({}, { first: 1 })).pageInfo;
const reads: [method: string, ...args: object[]][] = [
  ['tenant', { ref: acme }],
  ['roleable', { ref: project }],
  ['role', { name: 'Analyst', on: acme }],
  ['permission', { name: 'reports:read', on: acme }],
  ['members', { tenant: acme }],
  ['roster', { assignable: 'user:cy' }],
  ['grants', { within: acme }],
  ['subjectsWith', { permission: 'posts:update', on: project }],
  ['apiKeys', {}],
  ['activity', {}, { first: 3, after: endCursor }],
];
for (const [method, ...args] of reads) {
  // Wording may change, and edges repeat the nodes.
  const text = JSON.stringify(await Reflect.get(rostra, method).apply(rostra, args), (name, value) =>
    ['edges', 'description'].includes(name) ? undefined : value,
  );
  answers.push({ method, args, answer: JSON.parse(text) });
}

let backup = '';
await backUp(
  rostra[CALLER].runtime.store.database,
  async (text) => void (backup += text),
  () => {},
);
await rostra.close();
const { stdout } = await postgres.run(
  'pg_dump',
  '--no-owner',
  '--column-inserts',
  '--schema=rostra',
  postgres.url,
);
postgres.close();

mkdirSync(folder, { recursive: true });
copyFileSync(policy, `${folder}/policy.yaml`);
writeFileSync(`${folder}/backup.jsonl`, backup);
// Without psql's commands and the session's settings, it loads through any driver.
const dump = stdout
  .replace(/^(--|\\|SET |SELECT pg_catalog\.set_config).*\n/gm, '')
  .replace(/\n{3,}/g, '\n\n');
writeFileSync(`${folder}/database.sql`, dump.trimStart());
writeFileSync(`${folder}/answers.json`, `${JSON.stringify({ now, key, answers }, null, 1)}\n`);
