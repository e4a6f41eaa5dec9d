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
import { EXECUTION_OPTIONS, InvalidDocument } from '../documents.js';
import { BadRequest } from '../errors.js';
import { exceeded, sizeOfJson } from '../limits/exceeded.js';
import type { Parts } from '../parts.js';
import { traceOperation } from '../tracing.js';
import type { Peer } from './peer.js';

type Stream = AsyncIterableIterator<ExecutionResult>;

interface Context {
  readonly authz: Session;
  readonly peer: Peer;
  readonly operation: OperationDefinitionNode;
}

/** graphql-ws, with the gate, the limits and the errors of HTTP. */
export function protocolFor({ documents, reporter, settings: { limits } }: Parts): Server<Peer> {
  async function prepare(
    peer: Peer,
    { query, operationName, variables }: SubscribePayload,
  ): Promise<ExecutionArgs> {
    if (peer.running + peer.streams.size > limits.socketOperations)
      throw exceeded(limits, 'socketOperations', 'This socket has too many operations under way');
    const { caller, session } = await peer.admit();
    sizeOfJson(variables);
    const document = documents.read(query);
    const operation = getOperationAST(document, operationName);
    if (!operation)
      throw new BadRequest(400, 'operationName must name one operation.', 'OPERATION_RESOLUTION_FAILURE');
    documents.requireAffordable(document, operation, variables);
    // A subscription outlives the look at the store that admitted it.
    const authz = operation.operation === 'subscription' ? new Session(caller) : session;
    return {
      schema: documents.schema,
      document,
      operationName,
      variableValues: variables,
      contextValue: { authz, peer, operation } satisfies Context,
      options: EXECUTION_OPTIONS,
    };
  }

  async function run(args: ExecutionArgs): Promise<ExecutionResult | Stream> {
    const { peer, operation } = args.contextValue as Context;
    try {
      const result = await traceOperation<ExecutionResult | Stream>(operation, () =>
        operation.operation === 'subscription' ? subscribe(args) : execute(args),
      );
      return Symbol.asyncIterator in result ? whileSignedIn(result, peer) : result;
    } finally {
      peer.finished();
    }
  }

  return makeServer<Record<string, unknown> | undefined, Peer>({
    onConnect: ({ extra: peer, connectionParams }) => peer.connect(connectionParams),
    onSubscribe: ({ extra: peer }, _id, payload) => {
      peer.running++;
      return prepare(peer, payload).catch((error: Error) => {
        peer.finished();
        if (error instanceof InvalidDocument) return error.errors;
        return [new GraphQLError(error.message, { originalError: error })];
      });
    },
    execute: run,
    subscribe: run,
    onNext: ({ extra: peer }, _id, _payload, _args, { errors, data }) =>
      errors && { data, errors: errors.map((error) => reporter.format(error, peer.log)) },
    onError: ({ extra: peer }, _id, _payload, errors) =>
      errors.map((error) => reporter.format(error, peer.log)),
  });
}

/** Checks the credentials after each event has been read, so that none from after a revocation is sent. */
function whileSignedIn(source: Stream, peer: Peer): Stream {
  const end = async (): Promise<IteratorResult<ExecutionResult>> => {
    peer.streams.delete(stream);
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
        await peer.requireCredentials();
        return step;
      } catch (error) {
        await end();
        // Closing, rather than failing the operation, lets the client come back with a new token.
        if ((error as { code?: unknown }).code === 'UNAUTHENTICATED')
          await peer.requireCredentials().catch((refusal: unknown) => peer.refuse(refusal));
        throw error;
      }
    },
  };
  peer.streams.add(stream);
  return stream;
}
