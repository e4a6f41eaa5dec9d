import type { FastifyInstance } from 'fastify';
import { RostraError } from '../model/errors.js';
import { hashApiKey } from '../runtime/api-keys.js';
import { readBearerToken, createSecretMatcher } from './auth/authenticator.js';
import type { ServerDependencies } from './dependencies.js';

/** Adds `/healthz`, `/readyz` and `/metrics`. None of them counts against a rate limit. */
export function registerProbeRoutes(
  app: FastifyInstance,
  { runtime, settings, metrics }: ServerDependencies,
): void {
  const { recordLoader } = runtime.store;
  const keyMatchers = [settings.metricsKey, settings.adminKey].map(createSecretMatcher);
  metrics.gauge(
    'rostra_cache_bytes',
    "An estimate of the shared cache's size.",
    () => recordLoader.cache.bytes,
  );

  app.get('/healthz', async () => ({ status: 'ok' }));

  // This runs the SQL statement that every request needs. Probes that arrive together share one statement.
  app.get('/readyz', async (_request, reply) => {
    try {
      await recordLoader.sync(recordLoader.cache.readVersion());
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      return reply.code(503).send({ status: 'unavailable', message: error.message });
    }
    return app.server.listening ? { status: 'ready' } : reply.code(503).send({ status: 'stopping' });
  });

  app.get('/metrics', async (request, reply) => {
    const token = readBearerToken(request.headers);
    if (token === undefined || !keyMatchers.some((matches) => matches(hashApiKey(token))))
      throw new RostraError(
        'UNAUTHENTICATED',
        'Send ROSTRA_METRICS_KEY or ROSTRA_ADMIN_KEY as a bearer token.',
      );
    return reply.type(metrics.registry.contentType).send(await metrics.registry.metrics());
  });
}
