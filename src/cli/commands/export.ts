import { Command } from 'commander';
import { GLOBAL } from '../../model/refs.js';
import type { ExportedRow } from '../../maintenance/transfer/export-roster.js';
import { OutputClosed, STANDARD, writeOutput, type Write } from '../files.js';
import { refuseNewFolder, withOperator } from '../operator.js';
import { count, jsonAndExamples, progress, report, type JsonOption } from '../output.js';
import { csvCell } from '../roster-file/formulas.js';
import { targetOptions, urlOf, withTarget } from '../target.js';

interface Options extends JsonOption {
  within: string;
}

export function exportCommand(): Command {
  const command = new Command('export')
    .description('Write the roster as CSV that "rostra import" reads.')
    .argument('[file]', 'where to write it; - for standard output', STANDARD)
    .option('--within <scope>', 'only the entries on this scope and below it', GLOBAL);
  return jsonAndExamples(targetOptions(command), ['export roster.csv', 'export --within tenant:acme']).action(
    run,
  );
}

async function run(file: string, options: Options, command: Command): Promise<void> {
  if (file === STANDARD && options.json)
    command.error('--json prints a summary, so it needs a file', { exitCode: 2 });
  if (/\.(xlsx?|ods)$/i.test(file))
    command.error('export writes CSV: give the file a name in .csv', { exitCode: 2 });
  const remote = urlOf(command) !== undefined;
  if (!remote) refuseNewFolder(command);
  const bar = progress();
  let rows = 0;

  const fill = async (write: Write): Promise<void> => {
    // Without the byte-order mark, Excel reads UTF-8 as a code page.
    let header = `${file === STANDARD ? '' : '\uFEFF'}assignable,role,on,expiresAt\n`;
    const take = async (batch: readonly ExportedRow[]): Promise<void> => {
      await write(header + batch.map(lineOf).join(''));
      header = '';
      rows += batch.length;
      if (file !== STANDARD) bar.update(`Wrote ${count(rows, 'row')}`);
    };
    if (remote) {
      const { exportThroughServer } = await import('../roster-file/through-server.js');
      await withTarget(command, (server) => exportThroughServer(server, options.within, take));
    } else {
      const { exportRoster } = await import('../../maintenance/transfer/export-roster.js');
      await withOperator(command, (caller) => exportRoster(caller, options.within, take));
    }
    if (header) await take([]);
  };
  try {
    await writeOutput(file, fill);
  } catch (error) {
    if (!(error instanceof OutputClosed)) throw error;
  } finally {
    bar.done();
  }
  if (file !== STANDARD) report(options, { file, rows }, () => `Wrote ${count(rows, 'row')} to ${file}.`);
}

function lineOf({ assignable, role, on, expiresAt }: ExportedRow): string {
  const expiry = expiresAt === null ? '' : new Date(expiresAt).toISOString().replace('.000Z', 'Z');
  return `${[assignable, role, on].map(csvCell).join(',')},${expiry}\n`;
}
