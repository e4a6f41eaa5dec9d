import type { Rostra } from '../../src/index.js';

const ACME = 'tenant:acme';
const DAY = 86_400_000;

/** Gives each view of the console something to show. Ada makes the changes, so the log has an actor. */
export async function furnishAcme(rostra: Rostra): Promise<void> {
  const inDays = (days: number): Date => new Date(Date.now() + days * DAY);
  if (!(await rostra.tenant({ ref: 'tenant:acme-eu' })))
    await rostra.createTenant({ ref: 'tenant:acme-eu', name: 'Acme Europe', parent: ACME });
  for (const [ref, parent, attributes] of [
    ['project:handbook', ACME, { amount: 800 }],
    ['project:rebrand', ACME, { amount: 24_000 }],
    ['project:paris-office', 'tenant:acme-eu', { amount: 3500 }],
    ['team:freelancers', ACME, {}],
  ] as const) {
    if (!(await rostra.roleable({ ref }))) await rostra.createRoleable({ ref, parent, attributes });
  }

  const ada = rostra.session({ subject: 'user:ada' });
  for (const role of [
    {
      name: 'moderator',
      description: 'Keeps the comments civil',
      level: 30,
      includes: ['viewer'],
      allow: ['comments:*', 'posts:update'],
      forbid: ['comments:update'],
    },
    {
      name: 'finance',
      description: 'Approves spending up to 25,000',
      level: 50,
      allow: ['budget:read', { permission: 'budget:approve', when: 'resource.amount <= 25000' }],
    },
  ]) {
    if (!(await ada.role({ name: role.name, on: ACME }))) await ada.createRole({ ...role, owner: ACME });
  }
  const members = { dee: 'admin', eli: 'editor', fay: 'finance', gus: 'viewer', hal: 'viewer' };
  await ada.addMembers([
    ...Object.entries(members).map(([id, role]) => ({ tenant: ACME, assignable: `user:${id}`, role })),
    { tenant: ACME, assignable: 'service:importer', role: 'editor' },
    { tenant: 'tenant:acme-eu', assignable: 'user:ines', role: 'admin' },
  ]);
  await ada.assignRoles([
    { assignable: 'user:gus', role: 'viewer', on: 'team:freelancers' },
    { assignable: 'team:freelancers', role: 'viewer', on: 'team:design' },
    { assignable: 'user:gus', role: 'moderator', on: ACME, expiresAt: inDays(30) },
    { assignable: 'user:fay', role: 'moderator', on: 'project:website', expiresAt: inDays(7) },
    { assignable: 'user:hal', role: 'banned', on: 'project:website' },
  ]);
  await ada.grantPermissions([
    { assignable: 'user:eli', permission: 'posts:update', on: 'project:handbook', effect: 'DENY' },
    { assignable: 'user:hal', permission: 'budget:read', on: ACME, expiresAt: inDays(14) },
    { assignable: 'user:gus', permission: 'budget:approve', on: ACME, when: 'resource.amount <= 1000' },
  ]);
}
