import { Command } from 'commander';
import { jsonAndExamples, note, report, table, type JsonOption } from '../output.js';
import { readAll } from '../pages.js';
import { targetOptions, withTarget } from '../target.js';

export function keyCommand(): Command {
  const key = new Command('key').description("Create, list and revoke services' API keys.");
  const subcommand = (name: string, description: string, example: string): Command =>
    jsonAndExamples(targetOptions(key.command(name).description(description)), [example]);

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
        const made = await withTarget(command, (rostra) =>
          rostra.createApiKey({ assignable, name, expiresAt }),
        );
        if (!options.json)
          note(`The key ${made.id} acts as ${made.assignable}. Keep it now: it is not shown again.`);
        report(options, made, () => made.key);
      },
    );

  subcommand('list', 'List keys, without their secrets.', 'key list service:billing')
    .argument('[assignable]', "only this one's keys")
    .action(async (assignable: string | undefined, options: JsonOption, command: Command) => {
      const keys = await withTarget(command, (rostra) =>
        readAll((page) => rostra.apiKeys({ assignable }, page)),
      );
      const rows = keys.map((each) => [
        each.id,
        each.assignable,
        each.name,
        each.createdAt.toISOString(),
        each.expiresAt?.toISOString(),
      ]);
      report(options, keys, () =>
        keys.length === 0
          ? 'There are no keys.'
          : table(['ID', 'ASSIGNABLE', 'NAME', 'CREATED', 'EXPIRES'], rows),
      );
    });

  subcommand(
    'revoke',
    'Stop a key at once, on every server.',
    'key revoke 0b6c1c1e-5f0a-4d3b-9a57-2f4e8d7c6b10',
  )
    .argument('<id>', 'as "rostra key list" shows it')
    .action(async (id: string, options: JsonOption, command: Command) => {
      const gone = await withTarget(command, (rostra) => rostra.revokeApiKey({ id }));
      report(options, gone, () => `Revoked the key ${gone.id} of ${gone.assignable}.`);
    });
  return key;
}
