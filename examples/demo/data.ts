import type { Rostra } from '../../src/index.js';
import { furnishAcme } from './acme.js';

/** Each one's id, and what `fill` gives them. */
export const PEOPLE = {
  ada: 'owner of Acme',
  bob: 'viewer at Acme; edits project:website through team:design',
  cy: 'owner of Globex, and nothing at Acme',
  root: 'bypass everywhere',
};

/** Each step is safe to repeat, so a start that was cut short is finished by the next. */
export async function fill(rostra: Rostra): Promise<void> {
  for (const [ref, slug, name] of [
    ['tenant:acme', 'acme', 'Acme'],
    ['tenant:globex', 'globex', 'Globex'],
  ] as const) {
    if (!(await rostra.tenant({ ref }))) await rostra.createTenant({ ref, slug, name });
  }
  for (const [ref, parent] of [
    ['project:website', 'tenant:acme'],
    ['team:design', 'tenant:acme'],
    ['project:launch', 'tenant:globex'],
  ] as const) {
    if (!(await rostra.roleable({ ref }))) await rostra.createRoleable({ ref, parent });
  }
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada', role: 'owner' },
    { tenant: 'tenant:acme', assignable: 'user:bob', role: 'viewer' },
    { tenant: 'tenant:globex', assignable: 'user:cy', role: 'owner' },
  ]);
  await rostra.assignRoles([
    { assignable: 'user:bob', role: 'viewer', on: 'team:design' },
    { assignable: 'team:design', role: 'editor', on: 'project:website' },
    { assignable: 'user:root', role: 'root', on: 'global' },
  ]);
  await furnishAcme(rostra);
}
