import { CommanderError, type Command } from 'commander';
import { printNote } from './output.js';

/** Runs the command line. A failure prints one message and no stack, and exits with 1, or 2 for wrong usage. */
export async function run(program: Command, argv: readonly string[] = process.argv): Promise<void> {
  // It is not a failure when the reader of the output stops early, as `head` does.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') reportFailure(error);
  });
  throwInsteadOfExiting(program);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    reportFailure(error);
  }
}

export function reportFailure(error: unknown): void {
  // Commander has already printed the message of its own error.
  if (error instanceof CommanderError) return void (process.exitCode = error.exitCode === 0 ? 0 : 2);
  printNote(`rostra: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}

/**
 * Makes Commander throw instead of exiting. `addCommand` does not pass settings on, so this visits every
 * subcommand.
 */
function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().configureOutput({
    outputError: (text, write) => write(`rostra: ${text.replace(/^error: /, '')}`),
  });
  command.commands.forEach(throwInsteadOfExiting);
}
