import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import cors from '@fastify/cors';
import {
  LogController,
  fastify,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
} from 'fastify';
import { BadRequest, toHttpStatus } from './errors.js';
import { limitExceeded, measureJson } from './limits/exceeded.js';
import { TooManyRequests } from './limits/rate-limiter.js';
import { observeRequests } from './observe.js';
import type { ServerDependencies } from './dependencies.js';

/** How long a client may take to send a request. */
const REQUEST_TIMEOUT_MS = 30_000;
const REQUEST_ID = /^[!-~][ -~]{0,199}$/;
const GRAPHQL_RESPONSE = 'application/graphql-response+json';

/**
 * Creates the Fastify instance, without routes. It has request ids, a JSON parser, CORS, and an error handler
 * that replies with a GraphQL body.
 */
export async function createApp(deps: ServerDependencies, log: FastifyBaseLogger): Promise<FastifyInstance> {
  const { limits, trustProxy, corsOrigins } = deps.settings;
  const app = fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: limits.bodyBytes,
    requestTimeout: REQUEST_TIMEOUT_MS,
    trustProxy: trustProxy.length > 0 && [...trustProxy],
    return503OnClosing: false,
    genReqId: resolveRequestId,
    frameworkErrors: (_error, _request, reply) =>
      sendError(deps, reply, new BadRequest(400, 'The URL is malformed.')),
    clientErrorHandler: handleClientError,
  });

  observeRequests(app, deps.metrics);
  if (corsOrigins.length > 0) {
    await app.register(cors, {
      origin: corsOrigins.includes('*') ? '*' : [...corsOrigins],
      methods: ['GET', 'POST'],
      exposedHeaders: ['x-request-id', 'retry-after'],
      maxAge: 600,
    });
  }

  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_request, body, done) => {
    let value: unknown;
    try {
      value = readJson(body as Buffer);
    } catch (error) {
      return done(error as Error);
    }
    done(null, value);
  });
  app.setNotFoundHandler((_request, reply) =>
    sendError(
      deps,
      reply,
      new BadRequest(404, 'There is nothing here. The API is at /graphql.', 'NOT_FOUND'),
    ),
  );
  app.setErrorHandler((error, _request, reply) => sendError(deps, reply, error));
  return app;
}

/** Returns the client's `X-Request-ID` if it is short and printable, and otherwise a new id. */
export function resolveRequestId({ headers: { 'x-request-id': id } }: IncomingMessage): string {
  return typeof id === 'string' && REQUEST_ID.test(id) ? id : randomUUID();
}

/**
 * Parses a JSON body, and limits its nesting. Invalid UTF-8 is refused, because every invalid byte would
 * decode to the same character, and two different ids could become equal.
 */
function readJson(body: Buffer): unknown {
  if (!isUtf8(body)) throw new BadRequest(400, 'The body is not UTF-8.');
  let value: unknown;
  try {
    value = JSON.parse(body.toString());
  } catch {
    throw new BadRequest(400, 'The body is not valid JSON.');
  }
  measureJson(value);
  return value;
}

/**
 * Sets the reply's status and headers for an error. Returns the error, or a `BadRequest` in place of
 * Fastify's own.
 */
export function prepareErrorReply(
  { settings: { limits } }: ServerDependencies,
  reply: FastifyReply,
  thrown: unknown,
): unknown {
  const { code, statusCode } = (thrown ?? {}) as { code?: unknown; statusCode?: number };
  let error = thrown;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    error = new BadRequest(
      413,
      limitExceeded(limits, 'bodyBytes', 'The body is too large').message,
      'LIMIT_EXCEEDED',
    );
    // The connection stays open, because a client that is still sending would miss the reply if it closed.
    // Node discards the rest of the body.
    reply.removeHeader('connection');
  } else if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') {
    error = new BadRequest(415, 'The Content-Type must be application/json.');
  } else if (!(error instanceof BadRequest) && statusCode !== undefined && statusCode < 500) {
    error = new BadRequest(statusCode, 'The request could not be read.');
  }
  const status = toHttpStatus(error);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (error instanceof TooManyRequests) reply.header('retry-after', error.retryAfterSeconds);
  reply.code(status);
  return error;
}

function sendError(deps: ServerDependencies, reply: FastifyReply, thrown: unknown): void {
  const errors = deps.errorReporter.formatAll(prepareErrorReply(deps, reply, thrown), reply.log);
  const type = reply.request.headers.accept?.includes(GRAPHQL_RESPONSE)
    ? GRAPHQL_RESPONSE
    : 'application/json';
  void reply.type(`${type}; charset=utf-8`).send(JSON.stringify({ errors }));
}

/** Replies to a request that Node's HTTP parser has rejected. */
function handleClientError({ code }: { code: string }, socket: Duplex): void {
  if (code === 'HPE_HEADER_OVERFLOW')
    sendRawError(
      socket,
      431,
      'LIMIT_EXCEEDED',
      'The URL and headers are too large. Send a long query by POST.',
    );
  else if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    sendRawError(
      socket,
      408,
      'LIMIT_EXCEEDED',
      `The request did not arrive within ${REQUEST_TIMEOUT_MS} ms.`,
    );
  else sendRawError(socket, 400, 'BAD_REQUEST', 'The request is not valid HTTP.');
}

/** Writes an error response straight to a socket that has no Fastify reply, and closes the socket. */
export function sendRawError(socket: Duplex, status: number, code: string, message: string): void {
  if (!socket.writable) return void socket.destroy();
  const body = JSON.stringify({ errors: [{ message, extensions: { code } }] });
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'connection: close',
    'content-type: application/json; charset=utf-8',
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  socket.on('error', () => socket.destroy());
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
