import type { FastifyInstance } from 'fastify';
import type { Rostra } from '../library/rostra.js';
import type { Runtime } from '../runtime/runtime.js';
import type { DocumentParser } from './document-parser.js';
import type { ErrorReporter } from './errors.js';
import type { Authenticator } from './auth/authenticator.js';
import type { Metrics } from './metrics.js';
import type { ServerSettings } from './settings.js';

/** What a running server's routes share. */
export interface ServerDependencies {
  readonly rostra: Rostra;
  readonly runtime: Runtime;
  readonly settings: ServerSettings;
  /** `gate.admit(request)` gives the request's caller and session. */
  readonly authenticator: Authenticator;
  readonly documentParser: DocumentParser;
  readonly errorReporter: ErrorReporter;
  readonly metrics: Metrics;
}

/** Adds routes in a Fastify scope of their own, which may have its own error handler. */
export type RegisterRoutes = (app: FastifyInstance, deps: ServerDependencies) => void | Promise<void>;
