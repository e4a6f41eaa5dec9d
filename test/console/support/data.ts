import { fileURLToPath } from 'node:url';
import type { Rostra } from '../../../src/index.js';

export const DEMO_POLICY = fileURLToPath(new URL('../../../examples/demo/rostra.yaml', import.meta.url));

/** An address for each view, which has something to show to user:ada on the demo data. */
export const VIEWS = {
  roster: 'roster?on=tenant:acme',
  'inherited roster': 'roster?on=project:website',
  'roster below': 'roster?on=tenant:acme&show=below',
  members: 'members?on=tenant:acme',
  grants: 'grants?on=tenant:acme',
  matrix: 'roles?on=tenant:acme',
  explain: 'explain?on=project:website&subject=user:gus&permission=posts:create',
  'review of a subject': 'review?on=tenant:acme&subject=user:ada',
  'review of a permission': 'review?on=project:website&by=permission&permission=posts:read',
  activity: 'activity?on=tenant:acme',
  explorer: 'explorer?on=tenant:acme',
};

const ACME = 'tenant:acme';

/** Grows the demo's Acme. Half of the entries are on the tenant, and half on its projects. */
export async function crowd(
  rostra: Rostra,
  size: { entries: number; permissions: number; projects: number },
) {
  const pad = (n: number) => String(n).padStart(6, '0');
  async function inBatches<Item>(
    count: number,
    item: (n: number) => Item,
    write: (items: Item[]) => Promise<unknown>,
  ) {
    const items = Array.from({ length: count }, (_, n) => item(n));
    for (let start = 0; start < count; start += 5000) await write(items.slice(start, start + 5000));
  }
  const user = (n: number) => `user:u${pad(n)}`;
  const project = (n: number) => `project:p${pad(n % size.projects)}`;
  const permission = (n: number) => `feature:f${pad(n)}`;
  await inBatches(
    size.projects,
    (n) => ({ ref: project(n), parent: ACME }),
    (all) => rostra.createRoleables(all),
  );
  await inBatches(
    size.permissions,
    (n) => ({ name: permission(n), owner: ACME }),
    (all) => rostra.createPermissions(all),
  );
  const allow = Array.from({ length: size.permissions / 2 }, (_, n) => permission(2 * n));
  await rostra.createRole({ name: 'tester', owner: ACME, level: 20, allow });
  await inBatches(
    size.entries / 2,
    (n) => ({ tenant: ACME, assignable: user(n), role: 'viewer' }),
    (all) => rostra.addMembers(all),
  );
  await inBatches(
    size.entries / 2,
    (n) => ({ assignable: user(n), role: n % 2 ? 'editor' : 'tester', on: project(n) }),
    (all) => rostra.assignRoles(all),
  );
  await inBatches(
    size.projects,
    (n) => ({ assignable: user(n), permission: permission(n % size.permissions), on: ACME }),
    (all) => rostra.grantPermissions(all),
  );
}
