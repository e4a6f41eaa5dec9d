import {
  GraphQLError,
  execute,
  getOperationAST,
  subscribe,
  type ExecutionArgs,
  type ExecutionResult,
  type OperationDefinitionNode,
} from 'graphql';
import { makeServer, type Server, type SubscribePayload } from 'graphql-ws';
import { Session } from '../../library/session.js';
import { EXECUTION_OPTIONS, InvalidDocument } from '../document-parser.js';
import { BadRequest } from '../errors.js';
import { limitExceeded, measureJson } from '../limits/exceeded.js';
import type { ServerDependencies } from '../dependencies.js';
import { traceOperation } from '../tracing.js';
import type { SocketConnection } from './socket-connection.js';

type Stream = AsyncIterableIterator<ExecutionResult>;

interface SocketContext {
  readonly authz: Session;
  readonly connection: SocketConnection;
  readonly operation: OperationDefinitionNode;
}

/**
 * Creates the graphql-ws server. It has the same authentication, limits and error format as the HTTP route.
 */
export function createProtocolServer({
  documentParser,
  errorReporter,
  settings: { limits },
}: ServerDependencies): Server<SocketConnection> {
  async function prepare(
    connection: SocketConnection,
    { query, operationName, variables }: SubscribePayload,
  ): Promise<ExecutionArgs> {
    if (connection.runningOperations + connection.streams.size > limits.socketOperations)
      throw limitExceeded(limits, 'socketOperations', 'This socket has too many operations under way');
    const { caller, session } = await connection.authenticate();
    measureJson(variables);
    const document = documentParser.parseAndValidate(query);
    const operation = getOperationAST(document, operationName);
    if (!operation)
      throw new BadRequest(400, 'operationName must name one operation.', 'OPERATION_RESOLUTION_FAILURE');
    documentParser.requireWithinCostLimit(document, operation, variables);
    // A subscription must see later writes, so it cannot use the session that is tied to this request's
    // `readVersion`.
    const authz = operation.operation === 'subscription' ? new Session(caller) : session;
    return {
      schema: documentParser.schema,
      document,
      operationName,
      variableValues: variables,
      contextValue: { authz, connection, operation } satisfies SocketContext,
      options: EXECUTION_OPTIONS,
    };
  }

  async function run(args: ExecutionArgs): Promise<ExecutionResult | Stream> {
    const { connection, operation } = args.contextValue as SocketContext;
    try {
      const result = await traceOperation<ExecutionResult | Stream>(operation, () =>
        operation.operation === 'subscription' ? subscribe(args) : execute(args),
      );
      return Symbol.asyncIterator in result ? checkCredentialsPerEvent(result, connection) : result;
    } finally {
      connection.finishOperation();
    }
  }

  return makeServer<Record<string, unknown> | undefined, SocketConnection>({
    onConnect: ({ extra: connection, connectionParams }) => connection.connect(connectionParams),
    onSubscribe: ({ extra: connection }, _id, payload) => {
      connection.runningOperations++;
      return prepare(connection, payload).catch((error: Error) => {
        connection.finishOperation();
        if (error instanceof InvalidDocument) return error.errors;
        return [new GraphQLError(error.message, { originalError: error })];
      });
    },
    execute: run,
    subscribe: run,
    onNext: ({ extra: connection }, _id, _payload, _args, { errors, data }) =>
      errors && { data, errors: errors.map((error) => errorReporter.format(error, connection.log)) },
    onError: ({ extra: connection }, _id, _payload, errors) =>
      errors.map((error) => errorReporter.format(error, connection.log)),
  });
}

/**
 * Wraps a subscription's stream. It verifies the credentials after each event is read and before it is sent,
 * so no event from after a revocation reaches the client.
 */
function checkCredentialsPerEvent(source: Stream, connection: SocketConnection): Stream {
  const end = async (): Promise<IteratorResult<ExecutionResult>> => {
    connection.streams.delete(stream);
    await source.return?.();
    return { done: true, value: undefined };
  };
  const stream: Stream = {
    [Symbol.asyncIterator]: () => stream,
    return: end,
    async next() {
      try {
        const step = await source.next();
        if (step.done) return await end();
        await connection.requireCredentials();
        return step;
      } catch (error) {
        await end();
        // Closing the socket, rather than failing only the operation, lets the client reconnect with a new
        // token.
        if ((error as { code?: unknown }).code === 'UNAUTHENTICATED')
          await connection.requireCredentials().catch((cause: unknown) => connection.closeWithError(cause));
        throw error;
      }
    },
  };
  connection.streams.add(stream);
  return stream;
}
