#!/usr/bin/env node
import { Command } from 'commander';

const program = new Command('rostra').description('Multi-tenant authorization for GraphQL.');

await program.parseAsync();
