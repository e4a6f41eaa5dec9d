#!/usr/bin/env node
import { Command } from 'commander';
import { configCommand } from './commands/config.js';
import { coverageCommand } from './commands/coverage.js';
import { serveCommand } from './commands/serve.js';
import { tokenCommand } from './commands/token.js';
import { run } from './run.js';

const program = new Command('rostra').description('Multi-tenant authorization for GraphQL.');

program.addCommand(configCommand());
program.addCommand(coverageCommand());

program.addCommand(serveCommand());
program.addCommand(tokenCommand());

await run(program);
