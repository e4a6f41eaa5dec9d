import type { App } from './app.js';
import { Project } from './entities.js';

/** Ada owns Acme, where Bob contributes to one project of three. Gus owns Globex. */
export async function seed({ rostra, rows }: App) {
  if (await rostra.tenant({ ref: 'tenant:acme' })) return;
  await rostra.createTenant({ ref: 'tenant:acme', name: 'Acme' });
  await rostra.createTenant({ ref: 'tenant:globex', name: 'Globex' });
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada', role: 'owner' },
    { tenant: 'tenant:acme', assignable: 'user:bob', role: 'member' },
    { tenant: 'tenant:globex', assignable: 'user:gus', role: 'owner' },
  ]);

  const acme = await rows.forTenant('tenant:acme');
  const website = await acme.insert(Project, { name: 'Website', budget: 12_000 });
  await acme.insertMany(Project, [{ name: 'Payroll', budget: 40_000 }, { name: 'Office move' }]);
  await rostra.assignRole({ assignable: 'user:bob', role: 'contributor', on: `project:${website}` });
  await (await rows.forTenant('tenant:globex')).insert(Project, { name: 'Merger', budget: 900_000 });
}
