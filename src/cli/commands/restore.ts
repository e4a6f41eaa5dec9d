import { existsSync } from 'node:fs';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Command } from 'commander';
import { openInput, type InputFile } from '../files.js';
import { addDatabaseOnlyOptions, describeRows, withBulkCaller } from '../bulk.js';
import {
  addJsonAndExamples,
  createProgress,
  formatCount,
  printNote,
  printResult,
  type JsonOption,
} from '../output.js';

interface RestoreOptions extends JsonOption {
  force?: boolean;
  policy: string;
}

const GZIP_SIGNATURE = '1f8b';

export function restoreCommand(): Command {
  const command = new Command('restore')
    .description('Load a backup into a database: all of it, or none.')
    .argument('<file>', 'what "rostra backup" wrote; - for standard input')
    .option('--force', 'replace all that the database holds');
  return addJsonAndExamples(
    addDatabaseOnlyOptions(command),
    ['restore rostra.backup.gz --database postgres://localhost/app', 'restore rostra.backup.gz --force'],
    'It needs the database itself, not --url.',
  ).action(runRestore);
}

async function runRestore(file: string, options: RestoreOptions, command: Command): Promise<void> {
  const { force, policy } = options;
  const { readBackup } = await import('../../store/backup/read-backup.js');
  const input = await openInput(file);
  const progress = createProgress();
  try {
    const backup = await readBackup(gunzipIfCompressed(input));
    const { restoreBackup } = await import('../../maintenance/transfer/restore-backup.js');
    const onProgress = (table: string, rows: number): void =>
      progress.update(`Loading ${table}: ${formatCount(rows, 'row')}`);
    const hasPolicy = command.getOptionValueSource('policy') !== 'default' || existsSync(policy);
    const tables = await withBulkCaller(
      command,
      (caller) => restoreBackup(caller, backup, { force, onProgress }),
      hasPolicy ? {} : { policy: {} },
    );
    if (!hasPolicy)
      printNote(
        `There is no ${policy}. If your policy has renamedFrom, restart the servers that are running.`,
      );
    progress.done();
    const { createdAt } = backup.header;
    printResult(
      options,
      { file, createdAt, tables },
      () => `Restored ${describeRows(tables)} as of ${createdAt}.`,
    );
  } finally {
    progress.done();
    input.close();
  }
}

async function* gunzipIfCompressed({ head, bytes }: InputFile): AsyncGenerator<Buffer, void> {
  if (head.toString('hex', 0, 2) !== GZIP_SIGNATURE) return yield* bytes;
  try {
    // The callback can ignore errors, because a failure of either stream also throws from the iteration.
    yield* pipeline(Readable.from(bytes), createGunzip(), () => undefined);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    const { damaged } = await import('../../store/backup/read-backup.js');
    throw damaged(code === 'Z_BUF_ERROR' ? 'it is cut short' : 'it cannot be decompressed');
  }
}
