import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { addJsonAndExamples, printResult, type JsonOption } from '../output.js';
import { addPolicyOption } from '../target.js';

const POLICY_TEMPLATE = `# yaml-language-server: $schema=./node_modules/rostra/schema/policy.schema.json

# strict: roles inside a tenant go to its members only. Or: open, off.
tenancy: strict

# The kinds of thing that roles are held on, besides global and tenant.
types:
  project: {}
  team: { group: true, selfService: true }

# A CRUD name makes posts:create, posts:read, posts:update and posts:delete.
permissions:
  posts: { crud: true }

# Add one with "rostra role create".
roles:
`;

const ROLE_SETS = {
  tenant: `  admin:
    level: 6
    description: Does everything
    allow: ['*']
  manager:
    level: 5
    description: Manages members and their roles
    includes: [editor]
    allow: [authz:members:write, authz:roster:write, authz:roster:read, authz:roles:read]
  editor:
    level: 4
    description: Changes and deletes content
    includes: [contributor]
    allow: [posts:update, posts:delete]
  contributor:
    level: 3
    description: Adds content
    includes: [viewer]
    allow: [posts:create]
  viewer:
    level: 2
    description: Reads content
    allow: [posts:read]
  guest:
    level: 1
    description: Has no permission yet
`,
  global: `  admin:
    level: 100
    types: [global]
    allow: ['*']
  moderator:
    level: 50
    types: [global]
    allow: [posts]
  user:
    level: 10
    types: [global]
    allow: [posts:read, posts:create]
  banned:
    level: 0
    suspends: true
`,
};

interface InitOptions extends JsonOption {
  policy: string;
  roles?: keyof typeof ROLE_SETS;
  force?: boolean;
}

const ROLE_SETS_HELP = `Sets of roles:
  tenant  admin 6, manager 5, editor 4, contributor 3, viewer 2, guest 1
  global  admin 100, moderator 50, user 10, banned 0`;

export function initCommand(): Command {
  const command = addPolicyOption(new Command('init').description('Write a first policy.'))
    .addOption(
      new Option('--roles [set]', 'start with a set of roles')
        .choices(Object.keys(ROLE_SETS))
        .preset('tenant'),
    )
    .option('--force', 'replace a policy that is there');
  return addJsonAndExamples(
    command,
    ['init', 'init --roles', 'init --roles global --force'],
    ROLE_SETS_HELP,
  ).action(runInit);
}

async function runInit(options: InitOptions): Promise<void> {
  const { policy: file, roles, force } = options;
  const { readBytes, replaceBytes } = await import('../../config/file.js');
  const before = await readBytes(resolve(file), file);
  if (before && !force) throw new Error(`${file} exists already. Use --force to replace it.`);
  await replaceBytes(
    resolve(file),
    file,
    before,
    Buffer.from(POLICY_TEMPLATE + (roles ? ROLE_SETS[roles] : '')),
  );
  printResult(options, { file, replaced: before !== null }, () =>
    [
      `${before ? 'Replaced' : 'Wrote'} ${file}. Next, for example:`,
      '  rostra role create author --highest --allow posts',
      '  rostra tenant create tenant:acme',
      '  rostra member add user:ada tenant:acme --role author',
      '  rostra check user:ada posts:read tenant:acme',
    ].join('\n'),
  );
}
