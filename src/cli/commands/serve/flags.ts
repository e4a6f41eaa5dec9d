import type { Command } from 'commander';
import { DEFAULT_LIMITS, type Limits } from '../../../model/limits.js';
import {
  DEFAULT_SERVER_LIMITS,
  KEY_RATE_FACTOR,
  type ServerLimits,
} from '../../../server/limits/defaults.js';
import { DEFAULT_SETTINGS, type ServerOptions } from '../../../server/settings.js';
import { envOption, parseBoolean, parseList, wholeNumberBetween } from '../../options.js';
import { DEFAULT_POLICY } from '../../target.js';

type LimitName = keyof Limits | keyof ServerLimits;

/**
 * The parsed flags. A server setting has the same name as its flag, so a new one needs only a line in
 * `addServeFlags`.
 */
export type ServeFlags = Omit<ServerOptions, 'limits'> & {
  readonly policy: string;
  readonly database?: string;
  readonly schema?: string;
  readonly migrate?: boolean;
  readonly poolSize?: number;
  readonly timeoutMs?: number;
  readonly cacheMegabytes?: number;
  readonly retainFeedMinutes?: number;
  readonly retainExpiredDays?: number;
  readonly retainActivityDays?: number;
  readonly pruneSeconds?: number;
} & { readonly [Name in LimitName as `max${Capitalize<Name>}`]?: number };

export const HELP = `
Secrets have no flag and no default. Set the variable, or NAME_FILE to a file that holds the value:
  ROSTRA_ADMIN_KEY        the operator's bearer key
  ROSTRA_JWT_SECRET       verifies HS256 tokens
  ROSTRA_METRICS_KEY      a bearer key for /metrics alone
  ROSTRA_ROLE_KEY_SECRET  for a policy with roleKeys: hashed
ROSTRA_DATABASE_FILE works too.

Example:
  ROSTRA_ADMIN_KEY=$(openssl rand -hex 32) rostra serve --policy rostra.yaml --database ./data`;

const LIMIT_HELP: Record<LimitName, string> = {
  bodyBytes: "bytes in a body or a socket's message",
  tokens: 'tokens in a query',
  depth: 'fields within fields',
  aliases: 'aliases in a query',
  comparisons: 'pairs of repeated fields and fragments in a query',
  cost: 'estimated values that an operation takes and gives',
  sockets: 'open sockets',
  callerSockets: 'open sockets of one caller',
  socketOperations: 'operations under way on one socket',
  rate: 'requests a minute by one person or address; 0 is no limit',
  keyRate: 'requests a minute by one key; 0 is no limit',
  page: 'items on a page',
  batch: 'items in a bulk call',
  attributeBytes: 'bytes of JSON in one set of attributes',
  treeDepth: 'roleables from the top of the tree to a leaf',
  groupDepth: 'groups inside groups',
  rules: 'rules in a stored role',
  conditions: 'rules with a condition in a stored role',
};

export function addServeFlags(command: Command): Command {
  const { host, port, jwtSubjectClaim, jwtSubjectType, logLevel, drainMs } = DEFAULT_SETTINGS;
  const options = [
    envOption('--policy <file>', 'the policy').default(DEFAULT_POLICY),
    envOption('--database <place>', 'a postgres:// URL, a folder, or :memory:'),
    envOption('--schema <name>', "the PostgreSQL schema of Rostra's tables (default: rostra)"),
    envOption('--migrate <boolean>', 'run missing migrations (default: true)', parseBoolean),
    envOption('--pool-size <n>', 'connections to PostgreSQL (default: 10)', wholeNumberBetween(1)),
    envOption('--timeout-ms <n>', 'how long to wait for the database (default: 5000)', wholeNumberBetween(1)),
    envOption('--cache-megabytes <n>', "the shared cache's bound (default: 64)", wholeNumberBetween(0)),
    envOption(
      '--retain-feed-minutes <n>',
      'how long the change feed is kept (default: 60)',
      wholeNumberBetween(0, 525_600),
    ),
    envOption(
      '--retain-expired-days <n>',
      'the same for expired entries and grants (default: 7)',
      wholeNumberBetween(0, 36_500),
    ),
    envOption(
      '--retain-activity-days <n>',
      'the same for the activity log (default: for ever)',
      wholeNumberBetween(1, 36_500),
    ),
    envOption(
      '--prune-seconds <n>',
      'how often to prune; 0 is never (default: 300)',
      wholeNumberBetween(0, 604_800),
    ),
    envOption('--host <address>', 'where to listen').default(host),
    envOption('--port <n>', '0 takes a free port', wholeNumberBetween(0, 65_535)).default(port),
    envOption('--jwks-url <url>', "the identity provider's keys"),
    envOption('--jwt-issuer <text>', 'the issuer that a token must name'),
    envOption('--jwt-audience <text>', 'the audience that a token must name'),
    envOption('--jwt-subject-claim <name>', "the claim with the subject's id").default(jwtSubjectClaim),
    envOption('--jwt-subject-type <type>', "the subject's type").default(jwtSubjectType),
    envOption('--jwt-roles-claim <name>', "a claim that gives the policy's sessionRoles"),
    envOption('--introspection <boolean>', 'answer introspection (default: true)', parseBoolean),
    envOption('--console <boolean>', 'serve the console at /console (default: true)', parseBoolean),
    envOption(
      '--name-prefix <word>',
      'goes before type and root field names: authz gives AuthzRole, authzViewer',
    ),
    envOption('--public-url <url>', "where others reach this server, for AuthZEN's discovery document"),
    envOption('--cors-origins <list>', 'origins whose pages may call the server (default: none)', parseList),
    envOption('--trust-proxy <list>', 'addresses or ranges whose X-Forwarded-For is believed', parseList),
    envOption('--log-level <level>', 'the least level logged')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default(logLevel),
    envOption(
      '--drain-ms <n>',
      'how long requests may take to finish at a stop',
      wholeNumberBetween(0),
    ).default(drainMs),
  ];
  for (const [name, help] of Object.entries(LIMIT_HELP) as [LimitName, string][]) {
    const defaults = {
      ...DEFAULT_LIMITS,
      ...DEFAULT_SERVER_LIMITS,
      keyRate: `${KEY_RATE_FACTOR} times --max-rate`,
    };
    const usage = `--max-${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <n>`;
    const min = name === 'rate' || name === 'keyRate' ? 0 : 1;
    options.push(
      envOption(usage, `${help} (default: ${defaults[name]})`, wholeNumberBetween(min)).helpGroup('Limits:'),
    );
  }
  for (const option of options) command.addOption(option);
  return command;
}

/** Returns the limits that were set with `--max-*` flags, among those that `defaults` has a key for. */
export function pickLimits<Subset extends object>(flags: ServeFlags, defaults: Subset): Partial<Subset> {
  const entries = Object.keys(defaults).map((name) => [
    name,
    Reflect.get(flags, `max${name[0]?.toUpperCase()}${name.slice(1)}`) as unknown,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Partial<Subset>;
}
