import type { Command } from 'commander';
import { stringify } from 'yaml';
import { openConfig } from '../../../config/index.js';
import { fileCommand, print, toJson, type FileOptions } from './shared.js';

const YAML = { lineWidth: 0, aliasDuplicateObjects: false };

export function addReadCommands(config: Command): void {
  fileCommand(config, 'get', 'Print a value. Exits with 1 if there is none.', [
    'rostra.yaml roles.editor.level',
    'rostra.yaml roles.editor --json',
    'app.yaml database.url --resolve',
  ])
    .option('--resolve', 'fill in ${NAME:-default} from the environment')
    .action(async (file: string, path: string, options: FileOptions & { resolve?: boolean }) => {
      const selection = (await openConfig(file, options)).at(path);
      const value = selection.require({ env: options.resolve ? process.env : undefined });
      if (options.json) print(toJson(value));
      else print(typeof value === 'string' ? value : stringify(value, YAML));
    });

  fileCommand(config, 'inspect', 'Describe an entry: its kind, lines, text, comments and neighbours.', [
    'rostra.yaml roles.editor',
    'rostra.yaml . --json',
  ]).action(async (file: string, path: string, options: FileOptions) => {
    const info = (await openConfig(file, options)).at(path).inspect();
    print(options.json ? toJson(info) : stringify(info, YAML));
  });
}
