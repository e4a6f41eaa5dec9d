#!/usr/bin/env node
import { Command } from 'commander';
import { backupCommand } from './commands/backup.js';
import { configCommand } from './commands/config.js';
import { coverageCommand } from './commands/coverage.js';
import { exportCommand } from './commands/export.js';
import { importCommand } from './commands/import.js';
import { restoreCommand } from './commands/restore.js';
import { serveCommand } from './commands/serve.js';
import { tokenCommand } from './commands/token.js';
import { run } from './run.js';

const program = new Command('rostra').description('Multi-tenant authorization for GraphQL.');

program.addCommand(configCommand());
program.addCommand(coverageCommand());

program.addCommand(serveCommand());
program.addCommand(tokenCommand());

program.addCommand(importCommand());
program.addCommand(exportCommand());
program.addCommand(backupCommand());
program.addCommand(restoreCommand());

await run(program);
