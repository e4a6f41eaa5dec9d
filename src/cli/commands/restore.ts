import { existsSync } from 'node:fs';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Command } from 'commander';
import { damaged, readBackup } from '../../store/backup/read-backup.js';
import { openInput, type Input } from '../files.js';
import { describeRows, storeOptions, withOperator } from '../operator.js';
import { count, jsonAndExamples, note, progress, report, type JsonOption } from '../output.js';

interface Options extends JsonOption {
  force?: boolean;
  policy: string;
}

const GZIP = '1f8b';

export function restoreCommand(): Command {
  const command = new Command('restore')
    .description('Load a backup into a database: all of it, or none.')
    .argument('<file>', 'what "rostra backup" wrote; - for standard input')
    .option('--force', 'replace all that the database holds');
  return jsonAndExamples(
    storeOptions(command),
    ['restore rostra.backup.gz --database postgres://localhost/app', 'restore rostra.backup.gz --force'],
    'It needs the database itself, not --url.',
  ).action(run);
}

async function run(file: string, options: Options, command: Command): Promise<void> {
  const { force, policy } = options;
  const input = await openInput(file);
  const bar = progress();
  try {
    const backup = await readBackup(expanded(input));
    const { restoreBackup } = await import('../../maintenance/transfer/restore-backup.js');
    const onProgress = (table: string, rows: number): void =>
      bar.update(`Loading ${table}: ${count(rows, 'row')}`);
    const hasPolicy = command.getOptionValueSource('policy') !== 'default' || existsSync(policy);
    const tables = await withOperator(
      command,
      (caller) => restoreBackup(caller, backup, { force, onProgress }),
      hasPolicy ? {} : { policy: {} },
    );
    if (!hasPolicy)
      note(`There is no ${policy}. If your policy has renamedFrom, restart the servers that are running.`);
    bar.done();
    const { createdAt } = backup.header;
    report(
      options,
      { file, createdAt, tables },
      () => `Restored ${describeRows(tables)} as of ${createdAt}.`,
    );
  } finally {
    bar.done();
    input.close();
  }
}

async function* expanded({ head, bytes }: Input): AsyncGenerator<Buffer, void> {
  if (head.toString('hex', 0, 2) !== GZIP) return yield* bytes;
  try {
    // A failure of either stream ends the iteration.
    yield* pipeline(Readable.from(bytes), createGunzip(), () => undefined);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    throw damaged(code === 'Z_BUF_ERROR' ? 'it is cut short' : 'it cannot be decompressed');
  }
}
