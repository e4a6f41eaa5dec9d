#!/usr/bin/env node
import { Command } from 'commander';
import { configCommand } from './commands/config.js';
import { coverageCommand } from './commands/coverage.js';
import { run } from './run.js';

const program = new Command('rostra').description('Multi-tenant authorization for GraphQL.');

program.addCommand(configCommand());
program.addCommand(coverageCommand());

await run(program);
