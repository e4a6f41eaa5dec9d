import { Command } from 'commander';
import { addArrangeCommands } from './config/arrange.js';
import { addReadCommands } from './config/read.js';
import { addWriteCommands } from './config/write.js';

const HELP = `
Examples:
  rostra config get rostra.yaml roles.editor.level
  rostra config set rostra.yaml roles.editor.level 40 --dry-run
  rostra config set app.yaml 'hosts."example.com".port' 443

Exit codes: 0 done, 1 refused or not found (the file is unchanged), 2 wrong usage.`;

export function configCommand(): Command {
  const config = new Command('config')
    .description('Read and edit the policy, or any YAML file, keeping its comments and layout.')
    .addHelpText('after', HELP);
  addReadCommands(config);
  addWriteCommands(config);
  addArrangeCommands(config);
  return config;
}
