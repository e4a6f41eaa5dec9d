import type { Command } from 'commander';
import { failUsage } from '../../options.js';
import { addEditCommand, editFile, type EditOptions } from './subcommand.js';

const DIRECTIONS = ['up', 'down', 'first', 'last'] as const;

type MoveOptions = EditOptions &
  Partial<Record<(typeof DIRECTIONS)[number], true> & Record<'before' | 'after', string>>;

export function addArrangeCommands(config: Command): void {
  addEditCommand(config, 'rename', 'Give an entry another key, in the same place.', [
    'rostra.yaml roles.viewer reader',
  ])
    .argument('<name>', 'the new key, exactly as it is')
    .action((file: string, path: string, name: string, options: EditOptions) =>
      editFile(file, path, options, (selection) => selection.rename(name)),
    );

  addEditCommand(config, 'move', 'Move an entry and its comments among its siblings, or to another path.', [
    'rostra.yaml roles.editor --up',
    'rostra.yaml roles.editor --before viewer',
    'rostra.yaml roles.reviewer types.project.seedRoles.reviewer',
  ])
    .argument('[to]', 'the path that it will have')
    .option('--up', 'one place up')
    .option('--down', 'one place down')
    .option('--first', 'to the first place')
    .option('--last', 'to the last place')
    .option('--before <sibling>', 'before the sibling with this key or position')
    .option('--after <sibling>', 'after the sibling with this key or position')
    .action(move);

  addEditCommand(config, 'copy', 'Copy an entry and its comments to another path.', [
    'rostra.yaml roles.editor roles.author',
  ])
    .argument('<to>', 'the path of the copy')
    .action((file: string, path: string, to: string, options: EditOptions) =>
      editFile(file, path, options, (selection) => selection.copyTo(to)),
    );
}

function move(file: string, path: string, to: string | undefined, options: MoveOptions, command: Command) {
  const { before, after } = options;
  const positions = [
    ...DIRECTIONS.filter((direction) => options[direction]),
    ...(before === undefined ? [] : [{ before }]),
    ...(after === undefined ? [] : [{ after }]),
  ];
  if (positions.length !== (to === undefined ? 1 : 0)) {
    const message = 'give exactly one of a new path, --up, --down, --first, --last, --before and --after';
    failUsage(command, message);
  }
  return editFile(file, path, options, (selection) =>
    to === undefined ? selection.move(positions[0]!) : selection.moveTo(to),
  );
}
