import { Command, Option } from 'commander';
import type { Role } from '../../model/results.js';
import { collectRepeated, parseWholeNumber } from '../options.js';
import { addJsonAndExamples, formatTable, printResult, type JsonOption } from '../output.js';
import { addPolicyOption, addTargetOptions, requirePolicy, resolveServerUrl, withTarget } from '../target.js';
import type { CreateRoleOptions } from './role/options.js';

const RANK_OPTIONS = ['level', 'lowest', 'highest', 'lowerThan', 'higherThan'];

export function roleCommand(): Command {
  const role = new Command('role').description('Add a role to the policy, and list roles.');

  const create = addPolicyOption(role.command('create'))
    .description(
      'Add a role to the policy, and work out its level. On a terminal, it asks for what is missing.',
    )
    .argument('[name]');
  for (const option of [
    new Option('--level <number>', 'exactly this level; no other role moves').argParser(parseWholeNumber),
    new Option('--lowest', 'level 1; every role above 0 moves up'),
    new Option('--highest', 'one above the highest'),
    new Option('--lower-than <role>', "that role's level; it and those above move up"),
    new Option('--higher-than <role>', 'one above that role; if that is taken, those above move up'),
  ]) {
    create.addOption(option.conflicts(RANK_OPTIONS.filter((name) => name !== option.attributeName())));
  }
  create
    .option('--title <text>', 'its name for people')
    .option('--description <text>', 'what it is for')
    .option('--allow <permission>', 'an allow rule; repeat it for more', collectRepeated)
    .option('--forbid <permission>', 'a forbid rule; repeat it for more', collectRepeated)
    .option('--includes <role>', 'a role whose rules it also has; repeat it for more', collectRepeated)
    .option('--type <type>', 'a type that it can be assigned on; repeat it for more', collectRepeated)
    .option('--bypass', 'give every permission')
    .option('--suspends', 'refuse its holders everything')
    .option('--dry-run', 'print a diff, and save nothing');
  addJsonAndExamples(create, [
    'role create',
    'role create reviewer --higher-than viewer --allow posts:read --allow posts:update',
    'role create intern --lowest --dry-run',
  ]).action(async (name: string | undefined, options: CreateRoleOptions, command: Command) =>
    (await import('./role/create.js')).createRole(name, options, command),
  );

  const list = addTargetOptions(role.command('list'))
    .description(
      "List the policy's roles, highest first. With --on, --database or --url, the stored ones too.",
    )
    .option('--on <scope>', 'the roles that can be named on this scope');
  addJsonAndExamples(list, ['role list', 'role list --on tenant:acme --json']).action(listRoles);
  return role;
}

async function listRoles(
  options: JsonOption & { policy: string; on?: string },
  command: Command,
): Promise<void> {
  const stored =
    options.on !== undefined ||
    resolveServerUrl(command) ||
    command.getOptionValueSource('database') === 'cli';
  const all = stored
    ? await withTarget(command, (rostra) => rostra.roles({ on: options.on ?? 'global' }))
    : await readPolicyRoles(options.policy);
  // Keys are left out: a hashed key needs the secret, which listing the policy's roles does not require.
  const roles = all.map(({ key, ...role }) => role);
  printResult(options, roles, () =>
    roles.length === 0
      ? 'There are no roles.'
      : formatTable(
          ['ROLE', 'LEVEL', 'FROM', 'TYPES', 'RULES', 'DESCRIPTION'],
          roles.map((role) => [
            role.name,
            role.level,
            role.readOnly ? 'policy' : role.owner,
            role.types?.join(', ') ?? 'all',
            formatRules(role),
            role.description ?? role.title,
          ]),
        ),
  );
}

function formatRules({ bypass, suspends, allow, forbid, includes }: Omit<Role, 'key'>): string {
  if (bypass || suspends) return bypass ? 'bypass' : 'suspends';
  return [
    ...allow.map(({ permission, when }) => (when === null ? permission : `${permission}?`)),
    ...forbid.map(({ permission, when }) => `-${permission}${when === null ? '' : '?'}`),
    ...includes.map((name) => `+${name}`),
  ].join(' ');
}

async function readPolicyRoles(file: string): Promise<Role[]> {
  requirePolicy(file);
  const { readPolicyOnce, compileWithoutSecret } = await import('../read-policy.js');
  const { Scope } = await import('../../engine/scope.js');
  const { describeRole } = await import('../../runtime/presenter.js');
  const scope = new Scope(compileWithoutSecret((await readPolicyOnce(file)).policy), 'global', null, null);
  return scope.roles.map((role) => describeRole(role, scope));
}
