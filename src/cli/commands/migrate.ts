import { Command } from 'commander';
import { addJsonAndExamples, printResult, type JsonOption } from '../output.js';
import { addLocalOptions, announceNewDatabase, type LocalOptions } from '../target.js';

export function migrateCommand(): Command {
  const command = new Command('migrate')
    .description("Bring the database's tables up to date, and apply the policy's renamedFrom.")
    .option('--finish-renames', 'drop the copies of renames that the policy no longer declares');
  return addJsonAndExamples(
    addLocalOptions(command),
    ['migrate --database postgres://localhost/app', 'migrate --finish-renames'],
    'Finish renames only once no process runs a policy with the old names.',
  ).action(runMigrate);
}

async function runMigrate(
  options: JsonOption & LocalOptions & { finishRenames?: boolean },
  command: Command,
): Promise<void> {
  const { withDatabase } = await import('../open-database.js');
  const { Store } = await import('../../store/store.js');
  const { applyRenames, describeRename, finishRenames } = await import('../../write/renames/renames.js');
  announceNewDatabase(options.database);
  const done = await withDatabase(command, async ({ database, policy, settings }) => {
    const store = await Store.open(database.orm, policy, { ...settings, cacheBytes: 0 });
    const finished = options.finishRenames ? await finishRenames(store, policy, Date.now) : [];
    return {
      migrations: store.migrated,
      finished,
      renames: await applyRenames(store, policy, Date.now, true),
    };
  });
  const lines = [
    ...done.migrations.map((name) => `Ran the migration ${name}.`),
    ...done.finished.map((rename) => `Finished the rename of ${describeRename(rename)}.`),
    ...done.renames.map((rename) => `Renamed ${describeRename(rename)}.`),
  ];
  printResult(options, done, () => lines.join('\n') || 'The database is up to date.');
}
