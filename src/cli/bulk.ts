import { Option, type Command } from 'commander';
import type { RostraOptions } from '../library/options.js';
import type { Caller } from '../runtime/caller.js';
import type { RowCounts } from '../store/backup/format.js';
import { failUsage } from './options.js';
import { formatCount } from './output.js';
import { addLocalOptions, isNewFolder, withLocal, type LocalOptions } from './target.js';

/**
 * The timeout is long because one statement may sort or delete millions of rows, and a slow pipe may keep the
 * transaction waiting.
 */
const TIMEOUT_MS = 60_000;

/** Opens the database, runs bulk work on it as a trusted caller, and closes it. */
export async function withBulkCaller<Result>(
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

/**
 * Adds the options of a command that cannot work through a server. `--url` and `--key` are declared, and
 * hidden, only so that a URL can be refused with a helpful message.
 */
export function addDatabaseOnlyOptions(command: Command): Command {
  return addLocalOptions(command)
    .addOption(new Option('--url <url>').env('ROSTRA_URL').hideHelp())
    .addOption(new Option('--key <key>').hideHelp())
    .hook('preAction', refuseUrl);
}

/**
 * Refuses `--url`, and `ROSTRA_URL` when no database is named. Otherwise the command would work on the
 * default folder instead of the server, and seem to succeed.
 */
function refuseUrl(command: Command): void {
  if (command.getOptionValueSource('url') !== 'cli' && command.getOptionValueSource('database') !== 'default')
    return;
  if (!command.opts<{ url?: string }>().url) return;
  failUsage(
    command,
    `${command.name()} needs --database: a server does not move API key hashes or whole tables. PostgreSQL can be reached while servers run; for an embedded database, stop its server first`,
  );
}

/**
 * Throws if the database folder does not exist. Otherwise a mistyped folder would replace a good backup or
 * export with an empty one.
 */
export function refuseNewFolder(command: Command): void {
  const { database } = command.opts<LocalOptions>();
  if (isNewFolder(database))
    throw new Error(`There is no database in ${database}. Name one with --database.`);
}

export function describeRows(tables: RowCounts): string {
  const total = Object.values(tables).reduce((sum, rows) => sum + rows, 0);
  return `${formatCount(total, 'row')}, with ${formatCount(tables.roster_entry ?? 0, 'roster entry', 'roster entries')},`;
}
