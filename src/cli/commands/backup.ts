import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Command } from 'commander';
import { STANDARD, writeOutput } from '../files.js';
import { describeRows, refuseNewFolder, storeOptions, withOperator } from '../operator.js';
import { count, jsonAndExamples, progress, report, type JsonOption } from '../output.js';

export function backupCommand(): Command {
  const command = new Command('backup')
    .description('Write all the data to a file, from one snapshot.')
    .argument('<file>', 'compressed if its name ends in .gz; - for standard output');
  return jsonAndExamples(
    storeOptions(command),
    [
      'backup rostra.backup.gz',
      'backup - --database postgres://localhost/app | age -r "$RECIPIENT" > rostra.age',
    ],
    'The policy is not in it: keep that in git. It needs the database itself, not --url.',
  ).action(run);
}

async function run(file: string, options: JsonOption, command: Command): Promise<void> {
  if (file === STANDARD && options.json)
    command.error('--json prints a summary, so it needs a file', { exitCode: 2 });
  refuseNewFolder(command);
  const { backUp } = await import('../../store/backup/back-up.js');
  const bar = progress();
  // Gzip streams that follow each other read as one.
  const encode = /\.gz$/i.test(file) ? promisify(gzip) : (text: string) => text;
  // Neither migrations nor a policy's renames may change what it is to save, or make a mistyped schema.
  const tables = await writeOutput(file, (write) =>
    withOperator(
      command,
      ({ runtime }) =>
        backUp(
          runtime.store.database,
          async (text) => write(await encode(text)),
          (table, rows) => bar.update(`Writing ${table}: ${count(rows, 'row')}`),
        ),
      { policy: {}, migrate: false },
    ),
  ).finally(() => bar.done());
  if (file !== STANDARD) report(options, { file, tables }, () => `Wrote ${describeRows(tables)} to ${file}.`);
}
