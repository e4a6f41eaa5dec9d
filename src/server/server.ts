import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { buildSubgraph } from '../api/subgraph.js';
import { CALLER } from '../library/methods.js';
import type { Rostra } from '../library/rostra.js';
import { RostraError } from '../model/errors.js';
import { createApp } from './app.js';
import { registerConsoleRoutes } from './console-routes.js';
import { registerAuthzenRoutes } from './authzen/routes.js';
import { registerCoprocessorRoute } from './coprocessor-route.js';
import { DocumentParser } from './document-parser.js';
import { ErrorReporter } from './errors.js';
import { Authenticator } from './auth/authenticator.js';
import { registerGraphqlRoute } from './graphql-route.js';
import { openLog } from './log.js';
import { Metrics } from './metrics.js';
import type { ServerDependencies, RegisterRoutes } from './dependencies.js';
import { registerProbeRoutes } from './probe-routes.js';
import {
  requireFitsPolicy,
  resolveServerSettings,
  type ServerOptions,
  type ServerSettings,
} from './settings.js';
import { registerSocketRoute } from './sockets/socket-route.js';

const ROUTES: readonly RegisterRoutes[] = [
  registerProbeRoutes,
  registerConsoleRoutes,
  registerGraphqlRoute,
  registerSocketRoute,
  registerAuthzenRoutes,
  registerCoprocessorRoute,
];

const CLOSE_IDLE_INTERVAL_MS = 25;

export interface Server {
  /** The server's address with no path, such as `http://127.0.0.1:4000`. */
  readonly url: string;
  /**
   * Waits up to `drainMs` for the requests under way, and closes the sockets. It does not close the `Rostra`.
   */
  close(): Promise<void>;
}

export interface Observers {
  readonly log?: Logger;
  /** Pass the same `Metrics` whose `onStatement` the `Rostra` was opened with. */
  readonly metrics?: Metrics;
}

/**
 * Serves a `Rostra` over HTTP and WebSocket, and resolves once the server is listening. Throws
 * `BAD_USER_INPUT` for a wrong or unsafe option, and `UNAVAILABLE` if it cannot listen.
 */
export async function startServer(
  rostra: Rostra,
  options: ServerOptions = {},
  { log, metrics = new Metrics() }: Observers = {},
): Promise<Server> {
  const settings = resolveServerSettings(options);
  const { runtime } = rostra[CALLER];
  requireFitsPolicy(settings, runtime.policy);
  const deps: ServerDependencies = {
    rostra,
    runtime,
    settings,
    metrics,
    authenticator: new Authenticator(runtime, settings),
    documentParser: new DocumentParser(buildSubgraph(runtime.policy, settings.namePrefix), settings),
    errorReporter: new ErrorReporter(metrics),
  };

  const app = await createApp(deps, log ?? openLog(settings.logLevel));
  try {
    for (const registerRoutes of ROUTES)
      await app.register(async (instance) => registerRoutes(instance, deps));
    await listen(app, settings);
  } catch (error) {
    await app.close();
    throw error;
  }
  const { port } = app.server.address() as AddressInfo;
  const host = settings.host.includes(':') ? `[${settings.host}]` : settings.host;
  let closing: Promise<void> | undefined;
  return { url: `http://${host}:${port}`, close: () => (closing ??= drain(app, settings.drainMs)) };
}

async function listen(app: FastifyInstance, { host, port }: ServerSettings): Promise<void> {
  await app.ready();
  // Fastify's own `listen` opens a second server for `localhost`, which would not accept WebSockets or be
  // drained.
  await new Promise<void>((resolve, reject) => {
    const fail = (cause: NodeJS.ErrnoException): void => {
      const why = cause.code === 'EADDRINUSE' ? 'the port is in use. Set --port or ROSTRA_PORT' : cause.code;
      reject(new RostraError('UNAVAILABLE', `Cannot listen on ${host}:${port}: ${why}.`, { cause }));
    };
    app.server.once('error', fail).listen({ host, port }, () => {
      app.server.off('error', fail).on('error', (err) => app.log.error({ err }, 'connection failed'));
      resolve();
    });
  });
}

/** Stops accepting connections, and closes those that are still open after `drainMs`. */
async function drain(app: FastifyInstance, drainMs: number): Promise<void> {
  const { server } = app;
  // A keep-alive connection goes idle after its last response, and Node would wait for the client to close
  // it.
  const idleTimer = setInterval(() => server.closeIdleConnections(), CLOSE_IDLE_INTERVAL_MS);
  const deadline = setTimeout(() => server.closeAllConnections(), drainMs);
  const closed = new Promise((resolve) => server.close(resolve));
  server.emit('draining');
  await closed;
  clearInterval(idleTimer);
  clearTimeout(deadline);
  await app.close();
}
