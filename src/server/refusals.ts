import type { FastifyInstance } from 'fastify';
import { prepareRefusal } from './app.js';
import type { Parts } from './parts.js';

/** For routes that do not speak GraphQL: a failure is `{ error: { code, message } }`. */
export function refusePlainly(app: FastifyInstance, parts: Parts): void {
  app.setErrorHandler((thrown, _request, reply) => {
    const { message, extensions } = parts.reporter.format(prepareRefusal(parts, reply, thrown), reply.log);
    // AuthZEN counts a wrong content type as a malformed request.
    if (reply.statusCode === 415) reply.code(400);
    return reply.send({ error: { code: extensions?.code, message } });
  });
}
