import type { FastifyInstance } from 'fastify';
import type { Rostra } from '../library/rostra.js';
import type { Runtime } from '../runtime/runtime.js';
import type { DocumentParser } from './document-parser.js';
import type { ErrorReporter } from './errors.js';
import type { Authenticator } from './auth/authenticator.js';
import type { Metrics } from './metrics.js';
import type { ServerSettings } from './settings.js';

/** The objects that a running server's routes share. */
export interface ServerDependencies {
  readonly rostra: Rostra;
  readonly runtime: Runtime;
  readonly settings: ServerSettings;
  /** `authenticator.authenticate(request)` returns the request's caller and session. */
  readonly authenticator: Authenticator;
  readonly documentParser: DocumentParser;
  readonly errorReporter: ErrorReporter;
  readonly metrics: Metrics;
}

/** Adds a group of routes. Each group gets its own Fastify context, so it may set its own error handler. */
export type RegisterRoutes = (app: FastifyInstance, deps: ServerDependencies) => void | Promise<void>;
