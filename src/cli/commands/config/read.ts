import type { Command } from 'commander';
import { stringify } from 'yaml';
import { openConfig } from '../../../config/index.js';
import { addFileCommand, printRaw, toJson, type ConfigFileOptions } from './subcommand.js';

const YAML = { lineWidth: 0, aliasDuplicateObjects: false };

export function addReadCommands(config: Command): void {
  addFileCommand(config, 'get', 'Print a value. Exits with 1 if there is none.', [
    'rostra.yaml roles.editor.level',
    'rostra.yaml roles.editor --json',
    'app.yaml database.url --resolve',
  ])
    .option('--resolve', 'fill in ${NAME:-default} from the environment')
    .action(async (file: string, path: string, options: ConfigFileOptions & { resolve?: boolean }) => {
      const selection = (await openConfig(file, options)).at(path);
      const value = selection.require({ env: options.resolve ? process.env : undefined });
      if (options.json) printRaw(toJson(value));
      else printRaw(typeof value === 'string' ? value : stringify(value, YAML));
    });

  addFileCommand(config, 'inspect', 'Describe an entry: its kind, lines, text, comments and neighbours.', [
    'rostra.yaml roles.editor',
    'rostra.yaml . --json',
  ]).action(async (file: string, path: string, options: ConfigFileOptions) => {
    const info = (await openConfig(file, options)).at(path).inspect();
    printRaw(options.json ? toJson(info) : stringify(info, YAML));
  });
}
