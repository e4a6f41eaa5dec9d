import { Command, Option } from 'commander';
import { quote } from '../../model/errors.js';
import { Problems } from '../../maintenance/transfer/problems.js';
import type { ImportCounts, RosterRow } from '../../maintenance/transfer/rows.js';
import { failUsage } from '../options.js';
import {
  addJsonAndExamples,
  createProgress,
  escapeControls,
  formatCount,
  printJson,
  printNote,
  printResult,
  type JsonOption,
} from '../output.js';
import type { FileOptions } from '../roster-file/read.js';
import { addTargetOptions, resolveServerUrl, withTarget } from '../target.js';

interface ImportOptions extends FileOptions, JsonOption {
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
  return addJsonAndExamples(
    addTargetOptions(command),
    ['import roster.csv --dry-run', 'import roster.xlsx --add-members --date-order dmy'],
    'A date without a time means the start of that day.\nWith --url: at most 10,000 rows, and neither --dry-run nor --add-members.',
  ).action(runImport);
}

async function runImport(path: string, options: ImportOptions, command: Command): Promise<void> {
  const remote = resolveServerUrl(command) !== undefined;
  if (remote && options.dryRun)
    failUsage(command, '--dry-run needs --database: a server cannot try a write without keeping it');
  if (remote && options.addMembers)
    failUsage(command, '--add-members needs --database: a server cannot add members and roles as one write');

  const problems = new Problems();
  const file = await (await import('../roster-file/read.js')).openRosterFile(path, options, problems);
  const progress = createProgress();
  let rows = 0;
  let expired = 0;
  const source = async function* (): AsyncGenerator<RosterRow[], void> {
    for await (const batch of file.rows) {
      const now = Date.now();
      expired += batch.filter(({ expiresAt }) => expiresAt !== null && expiresAt <= now).length;
      progress.update(`Read ${formatCount((rows += batch.length), 'row')}`);
      yield batch;
    }
  };
  const onProgress = (done: number, total: number): void =>
    progress.update(`Checked ${done.toLocaleString('en')} of ${formatCount(total, 'row')}`);

  let counts: ImportCounts;
  try {
    if (remote) {
      const { importThroughServer } = await import('../roster-file/through-server.js');
      counts = await withTarget(command, (server) => importThroughServer(server, source(), problems));
    } else {
      const { importRoster } = await import('../../maintenance/transfer/import-roster.js');
      const { withBulkCaller } = await import('../bulk.js');
      counts = await withBulkCaller(command, (caller) =>
        importRoster(caller, source(), problems, { ...options, onProgress }),
      );
    }
  } finally {
    progress.done();
    file.close();
  }

  for (const text of file.notes) printNote(text);
  if (problems.count > 0) failWithProblems(path, options, problems);
  if (expired > 0)
    printNote(
      `${formatCount(expired, 'row has', 'rows have')} an expiry in the past, and so no effect on checks.`,
    );
  const dryRun = options.dryRun ?? false;
  // A server does not report which roles were replaced.
  const replaced = remote ? null : counts.replaced;
  printResult(options, { dryRun, rows, ...counts, replaced, expired }, () =>
    formatSummary(dryRun, rows, counts),
  );
}

function failWithProblems(path: string, options: ImportOptions, { listed, count: total }: Problems): never {
  if (options.json) printJson({ problemCount: total, problems: listed });
  else {
    for (const { line, column, value, cause } of listed)
      printNote(escapeControls(`${path}:${line}: ${column ?? 'row'} ${quote(value)}: ${cause}`));
  }
  const shown = total > listed.length ? `, of which ${listed.length.toLocaleString('en')} are listed` : '';
  throw new Error(`Nothing was imported: the file has ${formatCount(total, 'problem')}${shown}.`);
}

function formatSummary(dryRun: boolean, rows: number, counts: ImportCounts): string {
  const { added, changed, unchanged, replaced, membersAdded, duplicates } = counts;
  const parts = [
    `${added.toLocaleString('en')} added`,
    changed > 0 && `${changed.toLocaleString('en')} with a new expiry`,
    `${unchanged.toLocaleString('en')} unchanged`,
    duplicates > 0 && formatCount(duplicates, 'duplicate'),
    replaced > 0 && `${formatCount(replaced, 'role')} replaced`,
    membersAdded > 0 && formatCount(membersAdded, 'new member'),
  ].filter(Boolean);
  const result = `${formatCount(rows, 'row')}: ${parts.join(', ')}.`;
  return dryRun ? `Would import ${result} Nothing was kept.` : `Imported ${result}`;
}
