import { InvalidArgumentError, Option, type Command } from 'commander';
import { DEFAULT_LIMITS, type Limits } from '../../../model/limits.js';
import {
  DEFAULT_SERVER_LIMITS,
  KEY_RATE_FACTOR,
  type ServerLimits,
} from '../../../server/limits/defaults.js';
import { DEFAULT_SETTINGS, type ServerOptions } from '../../../server/settings.js';

type LimitName = keyof Limits | keyof ServerLimits;

/** A server's setting has the name of its flag, so a new one needs only its line in `addServeFlags`. */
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

const LIMITS: Record<LimitName, string> = {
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

export function whole(least: number, most = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

/** An empty value is more likely a variable that failed to expand than a wish to skip a check. */
export function text(value: string): string {
  if (value.trim() === '') throw new InvalidArgumentError('It is empty.');
  return value;
}

export function onOrOff(value: string): boolean {
  if (/^(true|on|yes|1)$/i.test(value)) return true;
  if (/^(false|off|no|0)$/i.test(value)) return false;
  throw new InvalidArgumentError('Expected true or false.');
}

function list(value: string): string[] {
  return value.split(/[\s,]+/).filter((item) => item !== '');
}

/** `--pool-size` is also `ROSTRA_POOL_SIZE`. */
export function flag(usage: string, help: string, read: (text: string) => unknown = text): Option {
  const option = new Option(usage, help).argParser(read);
  return option.env(`ROSTRA_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function addServeFlags(command: Command): Command {
  const { host, port, jwtSubjectClaim, jwtSubjectType, logLevel, drainMs } = DEFAULT_SETTINGS;
  const options = [
    flag('--policy <file>', 'the policy').default('rostra.yaml'),
    flag('--database <place>', 'a postgres:// URL, a folder, or :memory:'),
    flag('--schema <name>', "the PostgreSQL schema of Rostra's tables (default: rostra)"),
    flag('--migrate <boolean>', 'run missing migrations (default: true)', onOrOff),
    flag('--pool-size <n>', 'connections to PostgreSQL (default: 10)', whole(1)),
    flag('--timeout-ms <n>', 'how long to wait for the database (default: 5000)', whole(1)),
    flag('--cache-megabytes <n>', "the shared cache's bound (default: 64)", whole(0)),
    flag('--retain-feed-minutes <n>', 'how long the change feed is kept (default: 60)', whole(0, 525_600)),
    flag(
      '--retain-expired-days <n>',
      'the same for expired entries and grants (default: 7)',
      whole(0, 36_500),
    ),
    flag('--retain-activity-days <n>', 'the same for the activity log (default: for ever)', whole(1, 36_500)),
    flag('--prune-seconds <n>', 'how often to prune; 0 is never (default: 300)', whole(0, 604_800)),
    flag('--host <address>', 'where to listen').default(host),
    flag('--port <n>', '0 takes a free port', whole(0, 65_535)).default(port),
    flag('--jwks-url <url>', "the identity provider's keys"),
    flag('--jwt-issuer <text>', 'the issuer that a token must name'),
    flag('--jwt-audience <text>', 'the audience that a token must name'),
    flag('--jwt-subject-claim <name>', "the claim with the subject's id").default(jwtSubjectClaim),
    flag('--jwt-subject-type <type>', "the subject's type").default(jwtSubjectType),
    flag('--jwt-roles-claim <name>', "a claim that gives the policy's sessionRoles"),
    flag('--introspection <boolean>', 'answer introspection (default: true)', onOrOff),
    flag('--console <boolean>', 'serve the console at /console (default: true)', onOrOff),
    flag('--name-prefix <word>', 'goes before type and root field names: authz gives AuthzRole, authzViewer'),
    flag('--public-url <url>', "where others reach this server, for AuthZEN's discovery document"),
    flag('--cors-origins <list>', 'origins whose pages may call the server (default: none)', list),
    flag('--trust-proxy <list>', 'addresses or ranges whose X-Forwarded-For is believed', list),
    flag('--log-level <level>', 'the least level logged')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .default(logLevel),
    flag('--drain-ms <n>', 'how long requests may take to finish at a stop', whole(0)).default(drainMs),
  ];
  for (const [name, help] of Object.entries(LIMITS) as [LimitName, string][]) {
    const usual = {
      ...DEFAULT_LIMITS,
      ...DEFAULT_SERVER_LIMITS,
      keyRate: `${KEY_RATE_FACTOR} times --max-rate`,
    };
    const usage = `--max-${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <n>`;
    const least = name === 'rate' || name === 'keyRate' ? 0 : 1;
    options.push(flag(usage, `${help} (default: ${usual[name]})`, whole(least)).helpGroup('Limits:'));
  }
  for (const option of options) command.addOption(option);
  return command;
}

/** The `--max-*` flags that were given, among the limits that `defaults` names. */
export function limitsIn<Some extends object>(flags: ServeFlags, defaults: Some): Partial<Some> {
  const entries = Object.keys(defaults).map((name) => [
    name,
    Reflect.get(flags, `max${name[0]?.toUpperCase()}${name.slice(1)}`) as unknown,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Partial<Some>;
}
