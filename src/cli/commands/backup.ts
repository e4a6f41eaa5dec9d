import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Command } from 'commander';
import { STDIO, writeOutput } from '../files.js';
import { addDatabaseOnlyOptions, describeRows, refuseNewFolder, withBulkCaller } from '../bulk.js';
import { failUsage } from '../options.js';
import { addJsonAndExamples, createProgress, formatCount, printResult, type JsonOption } from '../output.js';

export function backupCommand(): Command {
  const command = new Command('backup')
    .description('Write all the data to a file, from one snapshot.')
    .argument('<file>', 'compressed if its name ends in .gz; - for standard output');
  return addJsonAndExamples(
    addDatabaseOnlyOptions(command),
    [
      'backup rostra.backup.gz',
      'backup - --database postgres://localhost/app | age -r "$RECIPIENT" > rostra.age',
    ],
    'The policy is not in it: keep that in git. It needs the database itself, not --url.',
  ).action(runBackup);
}

async function runBackup(file: string, options: JsonOption, command: Command): Promise<void> {
  if (file === STDIO && options.json) failUsage(command, '--json prints a summary, so it needs a file');
  refuseNewFolder(command);
  const { backUp } = await import('../../store/backup/back-up.js');
  const progress = createProgress();
  // Each chunk is compressed separately, because concatenated gzip streams read as one.
  const encode = /\.gz$/i.test(file) ? promisify(gzip) : (text: string) => text;
  // The policy is empty and migrations are off, so that no rename or migration changes the data before it is
  // saved, and a mistyped schema is not created.
  const tables = await writeOutput(file, (write) =>
    withBulkCaller(
      command,
      ({ runtime }) =>
        backUp(
          runtime.store.database,
          async (text) => write(await encode(text)),
          (table, rows) => progress.update(`Writing ${table}: ${formatCount(rows, 'row')}`),
        ),
      { policy: {}, migrate: false },
    ),
  ).finally(() => progress.done());
  if (file !== STDIO)
    printResult(options, { file, tables }, () => `Wrote ${describeRows(tables)} to ${file}.`);
}
