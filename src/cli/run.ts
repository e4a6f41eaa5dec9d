import { CommanderError, type Command } from 'commander';
import { note } from './output.js';

/** Runs the command line. A failure prints one message and no stack, and exits with 1, or 2 for wrong usage. */
export async function run(program: Command, argv: readonly string[] = process.argv): Promise<void> {
  // A reader that stops early, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') fail(error);
  });
  throwInsteadOfExiting(program);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    fail(error);
  }
}

export function fail(error: unknown): void {
  // Commander has printed its own already.
  if (error instanceof CommanderError) return void (process.exitCode = error.exitCode === 0 ? 0 : 2);
  note(`rostra: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}

/** `addCommand` hands no settings down, so each command is given them. */
function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().configureOutput({
    outputError: (text, write) => write(`rostra: ${text.replace(/^error: /, '')}`),
  });
  command.commands.forEach(throwInsteadOfExiting);
}
