import { Command, Option } from 'commander';
import { quote } from '../../model/errors.js';
import { Problems } from '../../maintenance/transfer/problems.js';
import type { ImportCounts, RosterRow } from '../../maintenance/transfer/rows.js';
import {
  count,
  jsonAndExamples,
  note,
  plain,
  printJson,
  progress,
  report,
  type JsonOption,
} from '../output.js';
import type { FileOptions } from '../roster-file/read.js';
import { targetOptions, urlOf, withTarget } from '../target.js';

interface Options extends FileOptions, JsonOption {
  dryRun?: boolean;
  addMembers?: boolean;
}

export function importCommand(): Command {
  const command = new Command('import')
    .description('Assign the roles in a CSV file or an Excel workbook: all of them, or none.')
    .argument('<file>', 'with the columns assignable, role, on and perhaps expiresAt; - for standard input')
    .option('--dry-run', 'check every row and say what would change, but keep nothing')
    .option('--add-members', 'make each assignable a member of the tenant in which it gets a role')
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 03/04/2030').choices([
        'dmy',
        'mdy',
        'ymd',
      ]),
    )
    .option('--time-zone <zone>', 'the zone of dates that have none, such as Europe/Berlin', 'UTC')
    .option('--encoding <name>', 'for CSV that is not in UTF-8, UTF-16 or Windows-1252')
    .option('--sheet <name>', 'the sheet to read, where several hold a roster');
  return jsonAndExamples(
    targetOptions(command),
    ['import roster.csv --dry-run', 'import roster.xlsx --add-members --date-order dmy'],
    'A date without a time means the start of that day.\nWith --url: at most 10,000 rows, and neither --dry-run nor --add-members.',
  ).action(run);
}

async function run(path: string, options: Options, command: Command): Promise<void> {
  const remote = urlOf(command) !== undefined;
  if (remote && options.dryRun)
    command.error('--dry-run needs --database: a server cannot try a write without keeping it', {
      exitCode: 2,
    });
  if (remote && options.addMembers)
    command.error('--add-members needs --database: a server cannot add members and roles as one write', {
      exitCode: 2,
    });

  const problems = new Problems();
  const file = await (await import('../roster-file/read.js')).openRosterFile(path, options, problems);
  const bar = progress();
  let rows = 0;
  let expired = 0;
  const source = async function* (): AsyncGenerator<RosterRow[], void> {
    for await (const batch of file.rows) {
      const now = Date.now();
      expired += batch.filter(({ expiresAt }) => expiresAt !== null && expiresAt <= now).length;
      bar.update(`Read ${count((rows += batch.length), 'row')}`);
      yield batch;
    }
  };
  const onProgress = (done: number, total: number): void =>
    bar.update(`Checked ${done.toLocaleString('en')} of ${count(total, 'row')}`);

  let counts: ImportCounts;
  try {
    if (remote) {
      const { importThroughServer } = await import('../roster-file/through-server.js');
      counts = await withTarget(command, (server) => importThroughServer(server, source(), problems));
    } else {
      const { importRoster } = await import('../../maintenance/transfer/import-roster.js');
      const { withOperator } = await import('../operator.js');
      counts = await withOperator(command, (caller) =>
        importRoster(caller, source(), problems, { ...options, onProgress }),
      );
    }
  } finally {
    bar.done();
    file.close();
  }

  for (const text of file.notes) note(text);
  if (problems.count > 0) refuse(path, options, problems);
  if (expired > 0)
    note(`${count(expired, 'row has', 'rows have')} an expiry in the past, and so no effect on checks.`);
  const dryRun = options.dryRun ?? false;
  // A server does not say which roles made way.
  const replaced = remote ? null : counts.replaced;
  report(options, { dryRun, rows, ...counts, replaced, expired }, () => summary(dryRun, rows, counts));
}

function refuse(path: string, options: Options, { listed, count: total }: Problems): never {
  if (options.json) printJson({ problemCount: total, problems: listed });
  else {
    for (const { line, column, value, cause } of listed)
      note(plain(`${path}:${line}: ${column ?? 'row'} ${quote(value)}: ${cause}`));
  }
  const shown = total > listed.length ? `, of which ${listed.length.toLocaleString('en')} are listed` : '';
  throw new Error(`Nothing was imported: the file has ${count(total, 'problem')}${shown}.`);
}

function summary(dryRun: boolean, rows: number, counts: ImportCounts): string {
  const { added, changed, unchanged, replaced, membersAdded, duplicates } = counts;
  const parts = [
    `${added.toLocaleString('en')} added`,
    changed > 0 && `${changed.toLocaleString('en')} with a new expiry`,
    `${unchanged.toLocaleString('en')} unchanged`,
    duplicates > 0 && count(duplicates, 'duplicate'),
    replaced > 0 && `${count(replaced, 'role')} replaced`,
    membersAdded > 0 && count(membersAdded, 'new member'),
  ].filter(Boolean);
  const result = `${count(rows, 'row')}: ${parts.join(', ')}.`;
  return dryRun ? `Would import ${result} Nothing was kept.` : `Imported ${result}`;
}
