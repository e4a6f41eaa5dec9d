import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import type { RostraOptions } from '../library/options.js';
import type { Rostra } from '../library/rostra.js';
import type { Methods, SessionOptions } from '../model/methods.js';
import { onOrOff } from './commands/serve/flags.js';
import { note } from './output.js';
import { secretOf } from './secrets.js';

export const DEFAULT_POLICY = 'rostra.yaml';
const DEFAULT_DATABASE = '.rostra';

export interface LocalOptions {
  policy: string;
  database: string;
  schema: string;
}

export interface TargetOptions extends LocalOptions {
  url?: string;
  key?: string;
}

/** What a local Rostra and a server's client have in common. */
export type Target = Methods & { session(options: SessionOptions): Methods };

export function policyOption(command: Command): Command {
  return command.addOption(
    new Option('--policy <file>', 'the policy').env('ROSTRA_POLICY').default(DEFAULT_POLICY),
  );
}

function databaseOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--database <place>', 'a postgres:// URL, or a folder for the embedded database')
        .env('ROSTRA_DATABASE')
        .default(DEFAULT_DATABASE),
    )
    .addOption(
      new Option('--schema <name>', "the PostgreSQL schema of Rostra's tables")
        .env('ROSTRA_SCHEMA')
        .default('rostra'),
    )
    .hook('preAction', readDatabaseFile);
}

/** Beside a server that is set up this way, a command would otherwise write to a new folder, and seem to succeed. */
function readDatabaseFile(command: Command): void {
  if (command.getOptionValueSource('database') !== 'default') return;
  const place = secretOf('ROSTRA_DATABASE');
  if (place !== undefined) command.setOptionValueWithSource('database', place, 'env');
}

/** `--policy`, `--database` and `--schema`, for a command that calls `withLocal`. */
export function localOptions(command: Command): Command {
  return databaseOptions(policyOption(command));
}

/** The same with `--url` and `--key`, for a command that calls `withTarget`. */
export function targetOptions(command: Command): Command {
  return serverOptions(localOptions(command));
}

export function serverOptions(command: Command): Command {
  return command
    .addOption(new Option('--url <url>', 'a running server, in place of a database').env('ROSTRA_URL'))
    .addOption(new Option('--key <key>', "the server's admin key, or an API key").env('ROSTRA_KEY'));
}

/** The server to ask, if any. A flag beats a variable, and of two variables the server's wins. */
export function urlOf(command: Command): string | undefined {
  const flagged = (name: string) => command.getOptionValueSource(name) === 'cli';
  const local = ['policy', 'database', 'schema'].find(flagged);
  if (local === undefined) return command.opts<TargetOptions>().url || undefined;
  if (flagged('url')) command.error(`give either --url or --${local}: a server has its own`, { exitCode: 2 });
  if (flagged('database') || !command.opts<TargetOptions>().url) return undefined;
  return command.error(`ROSTRA_URL is set, so --${local} needs --database too`, { exitCode: 2 });
}

/** Does the work on a server or a database, whichever the options name, and always closes it. */
export async function withTarget<Result>(
  command: Command,
  work: (target: Target) => Promise<Result>,
  overrides: Partial<RostraOptions> = {},
): Promise<Result> {
  const url = urlOf(command);
  if (url === undefined) return withLocal(command, work, overrides);
  const { key } = command.opts<TargetOptions>();
  if (!key) return command.error('--url needs --key, or the variable ROSTRA_KEY', { exitCode: 2 });
  const { connect } = await import('../client/index.js');
  const isBare = URL.canParse('/graphql', url) && new URL(url).pathname === '/';
  const client = await connect({ url: isBare ? new URL('/graphql', url) : url, key });
  try {
    return await work(client);
  } finally {
    await client.close();
  }
}

/** Does the work on the database itself, and always closes it. */
export async function withLocal<Result>(
  command: Command,
  work: (rostra: Rostra) => Promise<Result>,
  overrides: Partial<RostraOptions> = {},
): Promise<Result> {
  const rostra = await openLocal(command, overrides);
  try {
    return await work(rostra);
  } finally {
    await rostra.close();
  }
}

/** The caller closes it. */
async function openLocal(command: Command, overrides: Partial<RostraOptions> = {}): Promise<Rostra> {
  const given = command.opts<LocalOptions>();
  const options = {
    policy: given.policy,
    database: given.database,
    schema: given.schema,
    roleKeySecret: secretOf('ROSTRA_ROLE_KEY_SECRET'),
    migrate: mayMigrate(command),
    // A command does not know the servers' retention, and the shortest would win.
    pruneSeconds: 0,
    ...overrides,
  };
  if (typeof options.policy === 'string') requirePolicy(options.policy);
  if (typeof options.database === 'string') announceNew(options.database);
  const { Rostra } = await import('../library/rostra.js');
  return explainLock(command, () => Rostra.open(options));
}

/** Where servers are told to leave migrations to `rostra migrate`, a newer command must not run one under them. */
function mayMigrate(command: Command): boolean {
  const value = process.env.ROSTRA_MIGRATE;
  try {
    return value === undefined || onOrOff(value);
  } catch {
    return command.error('ROSTRA_MIGRATE must be true or false', { exitCode: 2 });
  }
}

export function requirePolicy(path: string): void {
  if (existsSync(path)) return;
  throw new Error(`${path} does not exist. Make a policy with "rostra init", or name one with --policy.`);
}

/** Said aloud, since a mistyped folder would otherwise look like lost data. */
export function announceNew(place: string): void {
  if (isNewFolder(place)) note(`Making a new database in ${place}.`);
}

/** For a command that only looks, and would find nothing wrong in a database that it had just made. */
export function requireDatabase(place: string): void {
  if (isNewFolder(place))
    throw new Error(
      `There is no database in ${place}. Make one with "rostra migrate", or name one with --database.`,
    );
}

export function isNewFolder(place: string): boolean {
  return place.trim() !== '' && !/^:memory:$|:\/\/|[@=]/.test(place) && !existsSync(place);
}

/** Adds the way out to the error of a locked folder. */
export async function explainLock<Result>(command: Command, open: () => Promise<Result>): Promise<Result> {
  try {
    return await open();
  } catch (cause) {
    const { FolderLockedError } = await import('../store/db/folder-lock.js');
    if (!(cause instanceof FolderLockedError)) throw cause;
    const advice = command.options.some(({ long }) => long === '--url')
      ? 'If it is "rostra serve", give its address with --url, and its key with --key.'
      : 'This command needs the database itself: --url cannot stand in for it.';
    throw new Error(`${cause.message}\n${advice}`, { cause });
  }
}
