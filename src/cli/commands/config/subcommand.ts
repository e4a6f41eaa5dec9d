import { InvalidArgumentError, type Command } from 'commander';
import { openConfig, type Selection } from '../../../config/index.js';

export interface ConfigFileOptions {
  json?: boolean;
  document?: number;
}

export interface EditOptions extends ConfigFileOptions {
  dryRun?: boolean;
  create?: boolean;
}

function parseDocumentNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It is a whole number, counted from 0.');
  return Number(text);
}

/** Adds a subcommand that takes a YAML file and a path in it. */
export function addFileCommand(
  parent: Command,
  name: string,
  description: string,
  examples: string[],
): Command {
  const lines = examples.map((example) => `  rostra config ${name} ${example}`);
  return parent
    .command(name)
    .description(description)
    .argument('<file>', 'a YAML file')
    .argument('<path>', 'a dotted path, such as roles.editor.allow[0]; the root is "."')
    .option('--json', 'print JSON')
    .option('--document <number>', 'which document of several, counted from 0', parseDocumentNumber)
    .addHelpText('after', `\nExamples:\n${lines.join('\n')}`);
}

export function addEditCommand(
  parent: Command,
  name: string,
  description: string,
  examples: string[],
): Command {
  return addFileCommand(parent, name, description, examples).option(
    '--dry-run',
    'print a diff, and save nothing',
  );
}

/** Formats a value as JSON. Bigints, NaN and infinities have no JSON form, so they are written as strings. */
export function toJson(value: unknown): string {
  const inexact = (item: unknown) =>
    typeof item === 'bigint' || (typeof item === 'number' && !isFinite(item));
  return JSON.stringify(value, (_key, item: unknown) => (inexact(item) ? String(item) : item), 2);
}

/** Prints text exactly as it is. Unlike `print`, it does not escape control characters. */
export function printRaw(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export async function editFile(
  file: string,
  path: string,
  options: EditOptions,
  change: (selection: Selection) => unknown,
): Promise<void> {
  const config = await openConfig(file, options);
  const before = config.render();
  change(config.at(path));
  const changed = config.render() !== before;
  const diff = options.json || options.dryRun ? config.diff() : '';
  const saved = !options.dryRun && (await config.save());
  if (options.json) printRaw(toJson({ file, changed, saved, diff }));
  else if (saved) printRaw(`Saved ${file}.`);
  else printRaw(diff || `Nothing to change in ${file}.`);
}
