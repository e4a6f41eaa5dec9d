import { Command } from 'commander';
import { addJsonAndExamples, formatTable, printNote, printResult, type JsonOption } from '../output.js';
import { readAllPages } from '../pages.js';
import { addTargetOptions, withTarget } from '../target.js';

export function keyCommand(): Command {
  const key = new Command('key').description("Create, list and revoke services' API keys.");
  const subcommand = (name: string, description: string, example: string): Command =>
    addJsonAndExamples(addTargetOptions(key.command(name).description(description)), [example]);

  subcommand(
    'create',
    'Make a key, and print it. It is shown only this once.',
    'key create service:billing --name invoices',
  )
    .argument('<assignable>', 'whom the key acts as')
    .option('--name <text>', 'what it is for')
    .option('--expires-at <time>', 'when it ends, such as 2031-01-31T12:00:00Z')
    .action(
      async (
        assignable: string,
        options: JsonOption & { name?: string; expiresAt?: string },
        command: Command,
      ) => {
        const { name, expiresAt } = options;
        const created = await withTarget(command, (rostra) =>
          rostra.createApiKey({ assignable, name, expiresAt }),
        );
        if (!options.json)
          printNote(
            `The key ${created.id} acts as ${created.assignable}. Keep it now: it is not shown again.`,
          );
        printResult(options, created, () => created.key);
      },
    );

  subcommand('list', 'List keys, without their secrets.', 'key list service:billing')
    .argument('[assignable]', "only this one's keys")
    .action(async (assignable: string | undefined, options: JsonOption, command: Command) => {
      const keys = await withTarget(command, (rostra) =>
        readAllPages((page) => rostra.apiKeys({ assignable }, page)),
      );
      const rows = keys.map((each) => [
        each.id,
        each.assignable,
        each.name,
        each.createdAt.toISOString(),
        each.expiresAt?.toISOString(),
      ]);
      printResult(options, keys, () =>
        keys.length === 0
          ? 'There are no keys.'
          : formatTable(['ID', 'ASSIGNABLE', 'NAME', 'CREATED', 'EXPIRES'], rows),
      );
    });

  subcommand(
    'revoke',
    'Stop a key at once, on every server.',
    'key revoke 0b6c1c1e-5f0a-4d3b-9a57-2f4e8d7c6b10',
  )
    .argument('<id>', 'as "rostra key list" shows it')
    .action(async (id: string, options: JsonOption, command: Command) => {
      const revoked = await withTarget(command, (rostra) => rostra.revokeApiKey({ id }));
      printResult(options, revoked, () => `Revoked the key ${revoked.id} of ${revoked.assignable}.`);
    });
  return key;
}
