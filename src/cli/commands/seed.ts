import { Command } from 'commander';
import type { Methods } from '../../model/methods.js';
import { addJsonAndExamples, printResult, type JsonOption } from '../output.js';
import { addTargetOptions, withTarget } from '../target.js';

interface SeedOptions extends JsonOption {
  zeus: string;
  owner: string;
  tenant: string | false;
}

type SeedStep = readonly [description: string, run: () => Promise<unknown>];

export function seedCommand(): Command {
  const command = new Command('seed')
    .description(
      'Add demo data: CRUD permissions, a superuser, and a tenant with its owner. It is safe to repeat.',
    )
    .option('--zeus <ref>', 'who gets the role zeus, with bypass on global', 'user:zeus')
    .option('--owner <ref>', "the tenant's owner", 'user:owner')
    .option('--tenant <ref>', 'the ref of Demo Corporation', 'tenant:demo')
    .option('--no-tenant', 'leave the tenant out, for "tenancy: off"');
  return addJsonAndExamples(
    addTargetOptions(command),
    ['seed', 'seed --zeus user:ada --owner user:bob'],
    'Whoever can sign in as --zeus can do everything. Outside development, name a real person.',
  ).action(async (options: SeedOptions) => {
    const added = await withTarget(command, async (rostra) => {
      const steps = await findMissingSteps(rostra, options);
      for (const [, run] of steps) await run();
      return steps.map(([description]) => description);
    });
    printResult(
      options,
      { added },
      () => added.map((each) => `Added ${each}.`).join('\n') || 'Everything is there already.',
    );
  });
}

/**
 * Returns the writes that are still needed. It only reads, so a wrong ref fails before anything has changed.
 */
async function findMissingSteps(rostra: Methods, { zeus, owner, tenant }: SeedOptions): Promise<SeedStep[]> {
  const steps: SeedStep[] = [];
  const holds = async (assignable: string, role: string, on: string): Promise<boolean> =>
    (await rostra.roster({ assignable, role, on })).nodes.length > 0;

  for (const name of ['users', 'roles', 'permissions']) {
    const names = [name, ...['create', 'read', 'update', 'delete'].map((action) => `${name}:${action}`)];
    const known = await Promise.all(names.map((each) => rostra.permission({ name: each, on: 'global' })));
    if (known.some(Boolean)) continue;
    steps.push([
      `the CRUD permissions ${name}`,
      () => rostra.createPermission({ name, owner: 'global', crud: true }),
    ]);
  }

  const role = await rostra.role({ name: 'zeus', on: 'global' });
  if (role && !role.bypass) throw new Error('There is a role "zeus" without bypass, so nothing was added.');
  const spec = { name: 'zeus', owner: 'global', title: 'Zeus', level: 1000, bypass: true, types: ['global'] };
  if (!role) steps.push(['the role zeus, with bypass', () => rostra.createRole(spec)]);
  if (!(await holds(zeus, 'zeus', 'global'))) {
    steps.push([
      `${zeus} as zeus on global`,
      () => rostra.assignRole({ assignable: zeus, role: 'zeus', on: 'global' }),
    ]);
  }
  if (tenant === false) return steps;

  const stored = await rostra.tenant({ ref: tenant });
  // The tenant is created first, because a taken slug is the one failure that the reads above cannot predict.
  if (!stored) {
    steps.unshift([
      `${tenant}, Demo Corporation`,
      () => rostra.createTenant({ ref: tenant, name: 'Demo Corporation' }),
    ]);
  }
  const addOwner = async (): Promise<unknown> => {
    // This is checked only now, because the new tenant may have been given a seed role of that name.
    if (!(await rostra.role({ name: 'owner', on: tenant }))) {
      await rostra.createRole({
        name: 'owner',
        owner: tenant,
        title: 'Owner',
        level: 90,
        allow: ['*'],
        minHolders: 1,
      });
    }
    return rostra.addMember({ tenant, assignable: owner, role: 'owner' });
  };
  if (!(await holds(owner, 'owner', tenant))) steps.push([`${owner} as owner of ${tenant}`, addOwner]);
  return steps;
}
