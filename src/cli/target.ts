import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import type { RostraOptions } from '../library/options.js';
import type { Rostra } from '../library/rostra.js';
import type { Methods, SessionOptions } from '../model/methods.js';
import { failUsage, parseBoolean } from './options.js';
import { printNote } from './output.js';
import { readSecret } from './secrets.js';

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

/** What a command works on: a local Rostra, or the client of a server. */
export type Backend = Methods & { session(options: SessionOptions): Methods };

export function addPolicyOption(command: Command): Command {
  return command.addOption(
    new Option('--policy <file>', 'the policy').env('ROSTRA_POLICY').default(DEFAULT_POLICY),
  );
}

export function createSchemaOption(): Option {
  return new Option('--schema <name>', "the PostgreSQL schema of Rostra's tables")
    .env('ROSTRA_SCHEMA')
    .default('rostra');
}

function addDatabaseOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--database <place>', 'a postgres:// URL, or a folder for the embedded database')
        .env('ROSTRA_DATABASE')
        .default(DEFAULT_DATABASE),
    )
    .addOption(createSchemaOption())
    .hook('preAction', readDatabaseFile);
}

/**
 * Reads `ROSTRA_DATABASE_FILE` when no other database is named. Otherwise a command that runs beside a server
 * with that setting would write to a new folder, and seem to succeed.
 */
function readDatabaseFile(command: Command): void {
  if (command.getOptionValueSource('database') !== 'default') return;
  const location = readSecret('ROSTRA_DATABASE');
  if (location !== undefined) command.setOptionValueWithSource('database', location, 'env');
}

/** Adds `--policy`, `--database` and `--schema`, which `withLocal` reads. */
export function addLocalOptions(command: Command): Command {
  return addDatabaseOptions(addPolicyOption(command));
}

/** Adds the local options, `--url` and `--key`, which `withTarget` reads. */
export function addTargetOptions(command: Command): Command {
  return addServerOptions(addLocalOptions(command));
}

export function addServerOptions(command: Command): Command {
  return command
    .addOption(new Option('--url <url>', 'a running server, in place of a database').env('ROSTRA_URL'))
    .addOption(new Option('--key <key>', "the server's admin key, or an API key").env('ROSTRA_KEY'));
}

/**
 * Returns the URL of the server to use, or undefined to use the database directly. A flag overrides an
 * environment variable, and `ROSTRA_URL` overrides `ROSTRA_DATABASE`.
 */
export function resolveServerUrl(command: Command): string | undefined {
  const isFlagGiven = (name: string) => command.getOptionValueSource(name) === 'cli';
  const local = ['policy', 'database', 'schema'].find(isFlagGiven);
  if (local === undefined) return command.opts<TargetOptions>().url || undefined;
  if (isFlagGiven('url')) failUsage(command, `give either --url or --${local}: a server has its own`);
  if (isFlagGiven('database') || !command.opts<TargetOptions>().url) return undefined;
  return failUsage(command, `ROSTRA_URL is set, so --${local} needs --database too`);
}

/** Connects to the server or opens the database, whichever the options name, runs `work`, and closes it. */
export async function withTarget<Result>(
  command: Command,
  work: (target: Backend) => Promise<Result>,
  overrides: Partial<RostraOptions> = {},
): Promise<Result> {
  const url = resolveServerUrl(command);
  if (url === undefined) return withLocal(command, work, overrides);
  const { key } = command.opts<TargetOptions>();
  if (!key) return failUsage(command, '--url needs --key, or the variable ROSTRA_KEY');
  const { connect } = await import('../client/index.js');
  const hasNoPath = URL.canParse('/graphql', url) && new URL(url).pathname === '/';
  const client = await connect({ url: hasNoPath ? new URL('/graphql', url) : url, key });
  try {
    return await work(client);
  } finally {
    await client.close();
  }
}

/** Opens Rostra on the database, runs `work`, and closes it. */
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

/** Opens Rostra as the command's options say. The caller must close it. */
async function openLocal(command: Command, overrides: Partial<RostraOptions> = {}): Promise<Rostra> {
  const given = command.opts<LocalOptions>();
  const options = {
    policy: given.policy,
    database: given.database,
    schema: given.schema,
    roleKeySecret: readSecret('ROSTRA_ROLE_KEY_SECRET'),
    migrate: mayMigrate(command),
    // A command never prunes. It does not know the servers' retention, and might delete what they keep.
    pruneSeconds: 0,
    ...overrides,
  };
  if (typeof options.policy === 'string') requirePolicy(options.policy);
  if (typeof options.database === 'string') announceNewDatabase(options.database);
  const { Rostra } = await import('../library/rostra.js');
  return withLockAdvice(command, () => Rostra.open(options));
}

/**
 * Reads `ROSTRA_MIGRATE`. Where servers are told to leave migrations to `rostra migrate`, another command
 * from a newer version must not migrate the database while they use it.
 */
function mayMigrate(command: Command): boolean {
  const value = process.env.ROSTRA_MIGRATE;
  try {
    return value === undefined || parseBoolean(value);
  } catch {
    return failUsage(command, 'ROSTRA_MIGRATE must be true or false');
  }
}

export function requirePolicy(path: string): void {
  if (existsSync(path)) return;
  throw new Error(`${path} does not exist. Make a policy with "rostra init", or name one with --policy.`);
}

/**
 * Says when a new database is about to be made, because a mistyped folder would otherwise look like lost
 * data.
 */
export function announceNewDatabase(location: string): void {
  if (isNewFolder(location)) printNote(`Making a new database in ${location}.`);
}

/**
 * Throws if the database folder does not exist. A command that only reads would otherwise make an empty
 * database, and find nothing wrong in it.
 */
export function requireDatabase(location: string): void {
  if (isNewFolder(location))
    throw new Error(
      `There is no database in ${location}. Make one with "rostra migrate", or name one with --database.`,
    );
}

/** Says whether `location` is a folder that does not exist yet, and not `:memory:` or a connection string. */
export function isNewFolder(location: string): boolean {
  return location.trim() !== '' && !/^:memory:$|:\/\/|[@=]/.test(location) && !existsSync(location);
}

/** Runs `open`. If another process has locked the database folder, it adds advice to the error. */
export async function withLockAdvice<Result>(command: Command, open: () => Promise<Result>): Promise<Result> {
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
