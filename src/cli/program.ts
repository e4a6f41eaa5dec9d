import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { backupCommand } from './commands/backup.js';
import { callCommand } from './commands/call.js';
import { checkCommand } from './commands/check.js';
import { configCommand } from './commands/config.js';
import { coverageCommand } from './commands/coverage.js';
import { doctorCommand } from './commands/doctor.js';
import { exportCommand } from './commands/export.js';
import { importCommand } from './commands/import.js';
import { initCommand } from './commands/init.js';
import { keyCommand } from './commands/key.js';
import { migrateCommand } from './commands/migrate.js';
import { policyCommand } from './commands/policy.js';
import { restoreCommand } from './commands/restore.js';
import { roleCommand } from './commands/role.js';
import { assignCommand, revokeCommand, rosterCommand } from './commands/roster.js';
import { schemaCommand } from './commands/schema.js';
import { seedCommand } from './commands/seed.js';
import { serveCommand } from './commands/serve.js';
import { testCommand } from './commands/test.js';
import { tokenCommand } from './commands/token.js';
import { memberCommand, roleableCommand, tenantCommand } from './commands/tree.js';

/**
 * The commands, under the headings that the help shows. Each command imports its heavy modules inside its
 * action, so that the help and the light commands start quickly.
 */
const GROUPS: Readonly<Record<string, readonly (() => Command)[]>> = {
  'The policy:': [initCommand, roleCommand, policyCommand, testCommand, configCommand],
  'The data:': [
    tenantCommand,
    roleableCommand,
    memberCommand,
    assignCommand,
    revokeCommand,
    rosterCommand,
    checkCommand,
    callCommand,
    seedCommand,
    importCommand,
    exportCommand,
  ],
  'The server:': [serveCommand, tokenCommand, keyCommand, schemaCommand, coverageCommand],
  'The database:': [migrateCommand, doctorCommand, backupCommand, restoreCommand],
};

const HELP = `
Examples:
  rostra init --roles
  rostra tenant create tenant:acme
  rostra member add user:ada tenant:acme --role editor
  rostra check user:ada posts:update tenant:acme`;

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('rostra')
    .description('Multi-tenant authorization for GraphQL.')
    .version(version)
    .enablePositionalOptions()
    .addHelpText('after', HELP);
  for (const [heading, commands] of Object.entries(GROUPS)) {
    for (const make of commands) program.addCommand(make().helpGroup(heading));
  }
  return program;
}
