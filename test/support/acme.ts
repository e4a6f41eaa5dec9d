import type { RostraOptions } from '../../src/index.js';
import { openRostra } from './rostra.js';

export const acmePolicy = `
types:
  project: {}
  team: { group: true, selfService: true }
permissions:
  posts: { crud: true, title: Posts }
  billing: {}
aliases:
  write: [posts:create, posts:update]
sessionRoles: [root, banned]
roles:
  root: { level: 100, bypass: true }
  owner: { level: 90, allow: ['*'], minHolders: 1 }
  manager: { level: 50, allow: [posts, 'authz:*'] }
  editor: { level: 40, includes: [viewer], allow: [write] }
  accountant: { level: 20, allow: [billing] }
  viewer: { level: 10, allow: [posts:read] }
  member: { types: [team] }
  banned: { suspends: true }
`;

/**
 * Acme has the owner olga, the manager max, and bob and cy, who hold nothing; the projects a and b; and the team core.
 * Globex has the owner gus, the project g and the team secret.
 */
export async function openAcme(options: Partial<RostraOptions> = {}) {
  const rostra = await openRostra(acmePolicy, options);
  await rostra.createRoleables([
    { ref: 'tenant:acme', parent: 'global' },
    { ref: 'tenant:globex', parent: 'global' },
    ...['project:a', 'project:b', 'team:core'].map((ref) => ({ ref, parent: 'tenant:acme' })),
    ...['project:g', 'team:secret'].map((ref) => ({ ref, parent: 'tenant:globex' })),
  ]);
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:olga', role: 'owner' },
    { tenant: 'tenant:acme', assignable: 'user:max', role: 'manager' },
    { tenant: 'tenant:acme', assignable: 'user:bob' },
    { tenant: 'tenant:acme', assignable: 'user:cy' },
    { tenant: 'tenant:globex', assignable: 'user:gus', role: 'owner' },
  ]);
  const as = (name: string) => rostra.session({ subject: `user:${name}` });
  const can = async (name: string, permission: string, on: string) =>
    (await rostra.check({ subject: `user:${name}`, permission, on })).allowed;
  const give = (assignable: string, role: string, on: string, expiresAt?: Date) =>
    rostra.assignRole({ assignable, role, on, expiresAt });
  return { rostra, as, can, give };
}

/** The data that an operation's `example` may use: Acme, and these additions to it. */
export async function openExampleStore(options: Partial<RostraOptions> = {}) {
  const { rostra } = await openAcme(options);
  await rostra.createRoleable({ ref: 'project:42', parent: 'tenant:acme' });
  await rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:ada' });
  await rostra.assignRole({ assignable: 'user:ada', role: 'editor', on: 'project:42' });
  await rostra.createPermission({ name: 'reports:export', owner: 'tenant:acme' });
  await rostra.createRole({ name: 'auditor', owner: 'tenant:acme', allow: ['posts:read'] });
  return rostra;
}

export function refsOf({ nodes }: { nodes: { ref: string }[] }) {
  return nodes.map(({ ref }) => ref);
}

export function inHours(hours: number) {
  return new Date(Date.now() + hours * 3_600_000);
}
