import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { BaseLogger } from 'pino';
import { RostraError, type ErrorCode } from '../model/errors.js';
import { InvalidDocument } from './document-parser.js';
import { TooManyRequests } from './limits/rate-limiter.js';
import type { Metrics } from './metrics.js';

/**
 * A longer message loses its middle. graphql-js quotes a bad value in full and puts the cause after it, so
 * the end must be kept.
 */
const MAX_MESSAGE = 2000;

const STATUSES: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  ACCOUNT_SUSPENDED: 403,
  UNAVAILABLE: 503,
};

/** An error in the HTTP request itself, such as a wrong path or content type. */
export class BadRequest extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly code: string = 'BAD_REQUEST',
  ) {
    super(message);
  }
}

/** Returns the HTTP status for an error that ends a request before any operation has run. */
export function toHttpStatus(error: unknown): number {
  if (error instanceof TooManyRequests) return 429;
  if (error instanceof RostraError) return STATUSES[error.code] ?? 400;
  if (error instanceof BadRequest) return error.statusCode;
  return error instanceof InvalidDocument ? 400 : 500;
}

/** Formats errors for clients, and counts them. The details of an internal error go only to the log. */
export class ErrorReporter {
  constructor(private readonly metrics: Metrics) {}

  formatAll(error: unknown, log: Pick<BaseLogger, 'error'>): GraphQLFormattedError[] {
    return (error instanceof InvalidDocument ? error.errors : [error]).map((each) => this.format(each, log));
  }

  format(error: unknown, log: Pick<BaseLogger, 'error'>): GraphQLFormattedError {
    let cause = error;
    while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
    const shown = error instanceof GraphQLError ? error.toJSON() : { message: (error as Error)?.message };
    const { http: _http, ...extensions } = shown.extensions ?? {};
    let message = shown.message;

    if (cause instanceof RostraError) {
      Object.assign(extensions, cause.extensions);
      if (cause.code === 'UNAVAILABLE') this.#logOnce(cause, log);
    } else if (cause instanceof BadRequest) {
      extensions.code = cause.code;
    } else if (cause instanceof GraphQLError) {
      // An error from graphql-js that has no path and no code can only be about the variables.
      extensions.code ??= shown.path ? 'INTERNAL_SERVER_ERROR' : 'BAD_USER_INPUT';
    } else {
      log.error({ err: cause }, 'internal error');
      this.metrics.countError('INTERNAL_SERVER_ERROR');
      return { ...shown, message: 'Internal server error.', extensions: { code: 'INTERNAL_SERVER_ERROR' } };
    }
    if (message.length > MAX_MESSAGE)
      message = `${message.slice(0, MAX_MESSAGE / 2)}…${message.slice(-MAX_MESSAGE / 2)}`;
    this.metrics.countError(String(extensions.code));
    return { ...shown, message, extensions };
  }

  /** One failed statement fails every field and request that waited for it, but it is logged only once. */
  readonly #logged = new WeakSet<Error>();

  #logOnce(error: RostraError, log: Pick<BaseLogger, 'error'>): void {
    if (this.#logged.has(error)) return;
    this.#logged.add(error);
    log.error({ err: error }, 'unavailable');
  }
}
