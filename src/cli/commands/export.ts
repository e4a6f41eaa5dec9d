import { Command } from 'commander';
import { GLOBAL } from '../../model/refs.js';
import type { ExportedRow } from '../../maintenance/transfer/export-roster.js';
import { OutputClosed, STDIO, writeOutput, type Write } from '../files.js';
import { refuseNewFolder, withBulkCaller } from '../bulk.js';
import { failUsage } from '../options.js';
import { addJsonAndExamples, createProgress, formatCount, printResult, type JsonOption } from '../output.js';
import { formatCsvCell } from '../roster-file/formulas.js';
import { addTargetOptions, resolveServerUrl, withTarget } from '../target.js';

interface ExportOptions extends JsonOption {
  within: string;
}

export function exportCommand(): Command {
  const command = new Command('export')
    .description('Write the roster as CSV that "rostra import" reads.')
    .argument('[file]', 'where to write it; - for standard output', STDIO)
    .option('--within <scope>', 'only the entries on this scope and below it', GLOBAL);
  return addJsonAndExamples(addTargetOptions(command), [
    'export roster.csv',
    'export --within tenant:acme',
  ]).action(runExport);
}

async function runExport(file: string, options: ExportOptions, command: Command): Promise<void> {
  if (file === STDIO && options.json) failUsage(command, '--json prints a summary, so it needs a file');
  if (/\.(xlsx?|ods)$/i.test(file)) failUsage(command, 'export writes CSV: give the file a name in .csv');
  const remote = resolveServerUrl(command) !== undefined;
  if (!remote) refuseNewFolder(command);
  const progress = createProgress();
  let rows = 0;

  const fill = async (write: Write): Promise<void> => {
    // Without the byte-order mark, Excel reads UTF-8 as a local code page.
    let header = `${file === STDIO ? '' : '\uFEFF'}assignable,role,on,expiresAt\n`;
    const writeBatch = async (batch: readonly ExportedRow[]): Promise<void> => {
      await write(header + batch.map(formatCsvLine).join(''));
      header = '';
      rows += batch.length;
      if (file !== STDIO) progress.update(`Wrote ${formatCount(rows, 'row')}`);
    };
    if (remote) {
      const { exportThroughServer } = await import('../roster-file/through-server.js');
      await withTarget(command, (server) => exportThroughServer(server, options.within, writeBatch));
    } else {
      const { exportRoster } = await import('../../maintenance/transfer/export-roster.js');
      await withBulkCaller(command, (caller) => exportRoster(caller, options.within, writeBatch));
    }
    if (header) await writeBatch([]);
  };
  try {
    await writeOutput(file, fill);
  } catch (error) {
    if (!(error instanceof OutputClosed)) throw error;
  } finally {
    progress.done();
  }
  if (file !== STDIO)
    printResult(options, { file, rows }, () => `Wrote ${formatCount(rows, 'row')} to ${file}.`);
}

function formatCsvLine({ assignable, role, on, expiresAt }: ExportedRow): string {
  const expiry = expiresAt === null ? '' : new Date(expiresAt).toISOString().replace('.000Z', 'Z');
  return `${[assignable, role, on].map(formatCsvCell).join(',')},${expiry}\n`;
}
