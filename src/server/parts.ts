import type { FastifyInstance } from 'fastify';
import type { Rostra } from '../library/rostra.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Documents } from './documents.js';
import type { ErrorReporter } from './errors.js';
import type { Gate } from './gate.js';
import type { Metrics } from './metrics.js';
import type { ServerSettings } from './settings.js';

/** What a running server's routes share. */
export interface Parts {
  readonly rostra: Rostra;
  readonly runtime: Runtime;
  readonly settings: ServerSettings;
  /** `gate.admit(request)` gives the request's caller and session. */
  readonly gate: Gate;
  readonly documents: Documents;
  readonly reporter: ErrorReporter;
  readonly metrics: Metrics;
}

/** Adds routes in a Fastify scope of their own, which may have its own error handler. */
export type Routes = (app: FastifyInstance, parts: Parts) => void | Promise<void>;
