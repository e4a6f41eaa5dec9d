import { Option, type Command } from 'commander';
import type { RostraOptions } from '../library/options.js';
import type { Caller } from '../runtime/caller.js';
import type { RowCounts } from '../store/backup/format.js';
import { count } from './output.js';
import { isNewFolder, localOptions, withLocal, type LocalOptions } from './target.js';

/** A statement here may sort or delete millions of rows, and a pipe may keep the transaction waiting. */
const TIMEOUT_MS = 60_000;

/** Does bulk work on the database itself, as a trusted caller. */
export async function withOperator<Result>(
  command: Command,
  work: (caller: Caller) => Promise<Result>,
  overrides: Partial<RostraOptions> = {},
): Promise<Result> {
  const library = await import('../library/methods.js');
  return withLocal(command, (rostra) => work(rostra[library.CALLER]), {
    timeoutMs: TIMEOUT_MS,
    ...overrides,
  });
}

/** For a command that needs the database itself. `--url` is there only to be refused. */
export function storeOptions(command: Command): Command {
  return localOptions(command)
    .addOption(new Option('--url <url>').env('ROSTRA_URL').hideHelp())
    .addOption(new Option('--key <key>').hideHelp())
    .hook('preAction', refuseUrl);
}

/** Otherwise `ROSTRA_URL` alone would have it work on the default folder, and seem to succeed. */
function refuseUrl(command: Command): void {
  if (command.getOptionValueSource('url') !== 'cli' && command.getOptionValueSource('database') !== 'default')
    return;
  if (!command.opts<{ url?: string }>().url) return;
  command.error(
    `${command.name()} needs --database: a server does not move API key hashes or whole tables. PostgreSQL can be reached while servers run; for an embedded database, stop its server first`,
    { exitCode: 2 },
  );
}

/** A mistyped folder must not yield an empty file in place of a good one. */
export function refuseNewFolder(command: Command): void {
  const { database } = command.opts<LocalOptions>();
  if (isNewFolder(database))
    throw new Error(`There is no database in ${database}. Name one with --database.`);
}

export function describeRows(tables: RowCounts): string {
  const total = Object.values(tables).reduce((sum, rows) => sum + rows, 0);
  return `${count(total, 'row')}, with ${count(tables.roster_entry ?? 0, 'roster entry', 'roster entries')},`;
}
