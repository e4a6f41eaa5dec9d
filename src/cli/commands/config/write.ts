import type { Command } from 'commander';
import { parseValue, type CommentOptions } from '../../../config/index.js';
import { failUsage } from '../../options.js';
import { addEditCommand, editFile, type EditOptions } from './subcommand.js';

type ValueOptions = EditOptions & { string?: boolean; ifAbsent?: boolean };

function addValueArgument(command: Command): Command {
  return command
    .argument('<value>', 'a number, true, false, null, [a, list], { a: map }, ${NAME:-default} or text')
    .option('--string', 'write the value as text, whatever it looks like')
    .option('--create', 'make the file if it does not exist');
}

export function addWriteCommands(config: Command): void {
  const set = addEditCommand(config, 'set', 'Set a value, and add whatever is missing on the way to it.', [
    'rostra.yaml roles.editor.level 40',
    "rostra.yaml roles.editor.allow '[posts:read, posts:update]' --dry-run",
    "rostra.yaml tenancy '${TENANCY:-strict}' --if-absent",
  ]);
  addValueArgument(set)
    .option('--if-absent', 'leave a value that is there already')
    .action((file: string, path: string, text: string, options: ValueOptions) =>
      editFile(file, path, options, (selection) =>
        selection[options.ifAbsent ? 'setIfAbsent' : 'set'](options.string ? text : parseValue(text)),
      ),
    );

  const append = addEditCommand(config, 'append', 'Add an item to the end of a list.', [
    'rostra.yaml roles.viewer.allow comments:read',
  ]);
  addValueArgument(append).action((file: string, path: string, text: string, options: ValueOptions) =>
    editFile(file, path, options, (selection) => selection.append(options.string ? text : parseValue(text))),
  );

  addEditCommand(config, 'remove', 'Remove an entry, with its comments.', [
    'rostra.yaml roles.banned',
    "rostra.yaml 'roles.editor.allow[0]'",
  ])
    .option('--if-present', 'succeed when there is nothing to remove')
    .action((file: string, path: string, options: EditOptions & { ifPresent?: boolean }) =>
      editFile(
        file,
        path,
        options,
        (selection) => (selection.exists() || !options.ifPresent) && selection.remove(),
      ),
    );

  addEditCommand(config, 'comment', "Set, rewrite or drop an entry's comment.", [
    "rostra.yaml roles.editor 'Writes and edits posts'",
    "rostra.yaml roles.editor.level 'Below owner' --inline",
    "rostra.yaml roles --title Roles 'Highest level first.'",
    'rostra.yaml roles.editor --drop',
  ])
    .argument('[lines...]', 'the comment, one argument for each line')
    .option('--title <title>', 'write a block with this title')
    .option('--inline', "the comment at the end of the entry's line, not the one above it")
    .option('--drop', 'remove the comment')
    .action(comment);
}

function comment(
  file: string,
  path: string,
  lines: string[],
  options: EditOptions & CommentOptions & { drop?: boolean },
  command: Command,
): Promise<void> {
  const given = lines.length > 0 || options.title !== undefined;
  if (given === Boolean(options.drop)) failUsage(command, 'give either a comment or --drop');
  return editFile(file, path, options, (selection) =>
    selection.comment(given ? lines.join('\n') : null, options),
  );
}
