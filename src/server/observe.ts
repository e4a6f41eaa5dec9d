import type { FastifyInstance } from 'fastify';
import type { Metrics } from './metrics.js';
import { endRequestSpan, traceRequest } from './tracing.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The fields that a route adds to the request's line in the log. */
    logFields: object | null;
  }
}

const PROBES = ['/healthz', '/readyz', '/metrics'];

/** The status that proxies log when a client disconnects before the response. */
const CLIENT_LEFT = 499;

/**
 * Gives each request an id header, a span, a metric and a line in the log. None records its URL, headers or
 * body.
 */
export function observeRequests(app: FastifyInstance, metrics: Metrics): void {
  app.decorateRequest('logged', null);
  app.addHook('onRequest', (request, reply, next) => {
    const started = performance.now();
    const route = request.routeOptions.url ?? 'other';
    reply.header('x-request-id', request.id);
    reply.header('cache-control', 'no-store');
    reply.header('x-content-type-options', 'nosniff');
    traceRequest(request, route, (span) => {
      reply.raw.once('close', () => {
        const milliseconds = performance.now() - started;
        const status = reply.raw.writableEnded ? reply.statusCode : CLIENT_LEFT;
        const traceId = span.isRecording() ? span.spanContext().traceId : undefined;
        endRequestSpan(span, status);
        metrics.countRequest(route, status, milliseconds);
        const ms = Math.round(milliseconds * 10) / 10;
        request.log[status < 400 && PROBES.includes(route) ? 'debug' : 'info'](
          { method: request.method, route, status, ms, traceId, ...request.logFields },
          'request',
        );
      });
      next();
    });
  });
}
