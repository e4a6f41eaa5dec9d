import { Command } from 'commander';
import { parseJsonObject } from '../options.js';
import { addJsonAndExamples, formatCount, printResult, type JsonOption } from '../output.js';
import { addTargetOptions, withTarget } from '../target.js';

interface CreateRoleableOptions extends JsonOption {
  parent: string;
  creator?: string;
  attributes?: object;
}

function addCreateSubcommand(parent: Command, description: string, examples: string[]): Command {
  const command = parent
    .command('create')
    .description(description)
    .argument('<ref>')
    .option('--creator <ref>', "who gets the type's creatorRole")
    .option('--attributes <json>', 'what conditions see as resource', parseJsonObject);
  return addJsonAndExamples(addTargetOptions(command), examples);
}

export function tenantCommand(): Command {
  const tenant = new Command('tenant').description('Create a tenant.');
  addCreateSubcommand(tenant, 'Create a tenant.', ["tenant create tenant:acme --name 'Acme Ltd'"])
    .option('--parent <ref>', 'the tenant above it')
    .option('--name <text>', 'its name for people')
    .option('--slug <slug>', 'its name in the X-Tenant header')
    .action(
      async (
        ref: string,
        options: CreateRoleableOptions & { name?: string; slug?: string },
        command: Command,
      ) => {
        const { parent, creator, attributes, name, slug } = options;
        const created = await withTarget(command, (rostra) =>
          rostra.createTenant({ ref, parent, creator, attributes, name, slug }),
        );
        printResult(options, created, () => `Created ${created.ref}, with the slug ${created.slug}.`);
      },
    );
  return tenant;
}

export function roleableCommand(): Command {
  const roleable = new Command('roleable').description(
    'Store a project, a team, or anything else that roles are held on.',
  );
  addCreateSubcommand(roleable, 'Store a roleable.', ['roleable create project:42 --parent tenant:acme'])
    .requiredOption('--parent <scope>', 'global, or the ref above it')
    .action(async (ref: string, options: CreateRoleableOptions, command: Command) => {
      const { parent, creator, attributes } = options;
      const created = await withTarget(command, (rostra) =>
        rostra.createRoleable({ ref, parent, creator, attributes }),
      );
      printResult(options, created, () => `Created ${created.ref} under ${parent}.`);
    });
  return roleable;
}

export function memberCommand(): Command {
  const member = new Command('member').description("Add and remove a tenant's members.");
  const subcommand = (name: string, description: string, example: string): Command =>
    addJsonAndExamples(
      addTargetOptions(member.command(name).description(description).arguments('<assignable> <tenant>')),
      [example],
    );

  subcommand('add', 'Add a member to a tenant.', 'member add user:ada tenant:acme --role admin')
    .option('--role <name>', "a role on the tenant; without it, the tenant type's defaultRole")
    .action(
      async (
        assignable: string,
        tenant: string,
        options: JsonOption & { role?: string },
        command: Command,
      ) => {
        const added = await withTarget(command, (rostra) =>
          rostra.addMember({ assignable, tenant, role: options.role }),
        );
        printResult(options, added, () => `${added.ref} is a member of ${tenant}.`);
      },
    );

  subcommand(
    'remove',
    'Remove a member, with all that they hold in the tenant.',
    'member remove user:ada tenant:acme',
  ).action(async (assignable: string, tenant: string, options: JsonOption, command: Command) => {
    const removal = await withTarget(command, (rostra) => rostra.removeMember({ assignable, tenant }));
    printResult(
      options,
      removal,
      () =>
        `${assignable} is no member of ${tenant}. Removed ${formatCount(removal.removed, 'entry or grant', 'entries and grants')}.`,
    );
  });
  return member;
}
