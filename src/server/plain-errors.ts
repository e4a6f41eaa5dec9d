import type { FastifyInstance } from 'fastify';
import { prepareErrorReply } from './app.js';
import type { ServerDependencies } from './dependencies.js';

/** Makes a group of routes send errors as `{ error: { code, message } }`, instead of as a GraphQL body. */
export function usePlainJsonErrors(app: FastifyInstance, deps: ServerDependencies): void {
  app.setErrorHandler((thrown, _request, reply) => {
    const { message, extensions } = deps.errorReporter.format(
      prepareErrorReply(deps, reply, thrown),
      reply.log,
    );
    // AuthZEN counts a wrong content type as a malformed request.
    if (reply.statusCode === 415) reply.code(400);
    return reply.send({ error: { code: extensions?.code, message } });
  });
}
