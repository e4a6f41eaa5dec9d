import type { Logger } from 'pino';
import { Rostra } from '../../../library/rostra.js';
import { DEFAULT_LIMITS } from '../../../model/limits.js';
import { DEFAULT_SERVER_LIMITS } from '../../../server/limits/defaults.js';
import { openLog } from '../../../server/log.js';
import { Metrics } from '../../../server/metrics.js';
import { startServer, type Server } from '../../../server/server.js';
import { resolveServerSettings, type ServerSettings } from '../../../server/settings.js';
import { readSecret } from '../../secrets.js';
import { pickLimits, type ServeFlags } from './flags.js';

/** How long the database may take to close after requests have drained. */
const CLOSE_MS = 5000;
/** How long the log's reader and a tracing SDK may keep the process alive after the database has closed. */
const FLUSH_MS = 2000;

export interface Hooks {
  readonly env?: NodeJS.ProcessEnv;
  /** Runs once the store is open, before any request. */
  prepare?(rostra: Rostra): Promise<void>;
  ready?(server: Server, settings: ServerSettings): Promise<void>;
}

/** Serves until SIGTERM or SIGINT. */
export async function runServer(flags: ServeFlags, { env, prepare, ready }: Hooks = {}): Promise<void> {
  const settings = resolveServerSettings({
    ...flags,
    adminKey: readSecret('ROSTRA_ADMIN_KEY', env),
    metricsKey: readSecret('ROSTRA_METRICS_KEY', env),
    jwtSecret: readSecret('ROSTRA_JWT_SECRET', env),
    limits: pickLimits(flags, DEFAULT_SERVER_LIMITS),
  });
  const database = flags.database ?? readSecret('ROSTRA_DATABASE', env);
  if (database === undefined)
    throw new Error('Name the database with --database or ROSTRA_DATABASE: a postgres:// URL, or a folder.');

  const log = openLog(settings.logLevel);
  const metrics = new Metrics();
  metrics.watchProcess();
  const { policy, schema, migrate, poolSize, timeoutMs, cacheMegabytes } = flags;
  const rostra = await Rostra.open({
    ...{ policy, database, schema, migrate, poolSize, timeoutMs, cacheMegabytes },
    limits: pickLimits(flags, DEFAULT_LIMITS),
    roleKeySecret: readSecret('ROSTRA_ROLE_KEY_SECRET', env),
    onStatement: metrics.onStatement,
    retention: {
      feedMinutes: flags.retainFeedMinutes,
      expiredDays: flags.retainExpiredDays,
      activityDays: flags.retainActivityDays,
    },
    pruneSeconds: flags.pruneSeconds,
    onPruneError: (error) =>
      log.warn({ reason: error instanceof Error ? error.message : error }, 'pruning failed'),
  });
  try {
    await prepare?.(rostra);
    const server = await startServer(rostra, settings, { log, metrics });
    // The handlers stay registered, because one Ctrl-C arrives twice: from the terminal and from npm.
    const stopped = new Promise<string>((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
    warnOfRisks(settings, log);
    log.info({ url: server.url }, 'listening');
    await ready?.(server, settings);

    log.info({ signal: await stopped }, 'stopping');
    setTimeout(() => {
      log.error('the database did not close in time');
      process.exit(1);
    }, settings.drainMs + CLOSE_MS).unref();
    await server.close();
  } finally {
    await rostra.close();
  }
  log.info('stopped');
  setTimeout(() => process.exit(), FLUSH_MS).unref();
}

function warnOfRisks({ adminKey, jwtSecret, jwksUrl, jwtAudience }: ServerSettings, log: Logger): void {
  if ((adminKey ?? jwtSecret ?? jwksUrl) === undefined)
    log.warn('only API keys can sign in: set ROSTRA_ADMIN_KEY, ROSTRA_JWT_SECRET or ROSTRA_JWKS_URL');
  if (jwksUrl === undefined) return;
  if (jwtAudience === undefined)
    log.warn("with no ROSTRA_JWT_AUDIENCE, the provider's tokens for other applications are accepted too");
  if (!/^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/])/i.test(jwksUrl))
    log.warn('ROSTRA_JWKS_URL is not https: whoever can alter its answer can sign in as anyone');
}
