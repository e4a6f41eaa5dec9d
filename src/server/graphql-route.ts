import {
  ApolloServer,
  HeaderMap,
  type ApolloServerPlugin,
  type GraphQLRequestListener,
} from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { FastifyBaseLogger, FastifyInstance, FastifyRequest } from 'fastify';
import { GraphQLError, type DocumentNode } from 'graphql';
import type { Session } from '../library/session.js';
import { EXECUTION_OPTIONS } from './document-parser.js';
import { BadRequest, toHttpStatus } from './errors.js';
import type { ServerDependencies } from './dependencies.js';
import { recordOperation } from './tracing.js';

interface HttpContext {
  readonly authz: Session;
  /** It is undefined if the request has no query. Apollo then refuses the request. */
  readonly document: DocumentNode | undefined;
  readonly log: FastifyBaseLogger;
  readonly logFields: { operation?: string | undefined; errors?: number };
}

/** Serves GraphQL over HTTP at `/graphql`. */
export async function registerGraphqlRoute(app: FastifyInstance, deps: ServerDependencies): Promise<void> {
  const { authenticator, documentParser, errorReporter, settings } = deps;
  // Apollo does not pass the request to `formatError`. This maps each error to its request's logger, which
  // adds the request's id.
  const logs = new WeakMap<object, FastifyBaseLogger>();
  const apollo = new ApolloServer<HttpContext>({
    schema: documentParser.schema,
    logger: app.log,
    introspection: settings.introspection,
    csrfPrevention: true,
    documentStore: null,
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    executionOptions: EXECUTION_OPTIONS,
    plugins: [
      createPipelinePlugin(deps, logs),
      // These are off so that an `APOLLO_*` environment variable cannot make this server report to anyone.
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginCacheControlDisabled(),
    ],
    formatError: (_formatted, error) => errorReporter.format(error, logs.get(error as object) ?? app.log),
  });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());

  app.all('/graphql', async (request, reply) => {
    const searchStart = request.url.indexOf('?');
    const search = searchStart < 0 ? '' : request.url.slice(searchStart);
    const actFor = readActFor(request, search);
    const { callerId, session } = await authenticator.authenticate(request, actFor);
    const through = actFor === undefined ? undefined : callerId;
    const logFields = (request.logFields = {
      caller: session.subject ?? callerId,
      through,
      operation: undefined,
    });
    const query = readQuery(request, search);
    const document = query ? documentParser.parseAndValidate(query) : undefined;
    const context = { authz: session, document, log: request.log, logFields };

    const headers = new HeaderMap();
    for (const [name, value] of Object.entries(request.headers)) headers.set(name, String(value));
    const response = await apollo.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { method: request.method, headers, search, body: request.body },
      context: async () => context,
    });
    if (response.body.kind !== 'complete') throw new Error('The schema has no incremental delivery.');
    for (const [name, value] of response.headers) reply.header(name, value);
    return reply.code(response.status ?? 200).send(response.body.string);
  });
}

/** Reads the query from where Apollo will read it: the URL of a GET, and otherwise the body. */
function readQuery({ method, body }: FastifyRequest, search: string): string | null {
  if (method === 'GET') return new URLSearchParams(search).get('query');
  const query: unknown = (body as { query?: unknown } | null | undefined)?.query;
  return typeof query === 'string' ? query : null;
}

/**
 * Reads `extensions.actFor` from the body. In a URL it is refused, because ignoring it there would run the
 * request with all of the key's rights.
 */
function readActFor({ body }: FastifyRequest, search: string): unknown {
  if (search && new URLSearchParams(search).get('extensions')?.includes('actFor'))
    throw new BadRequest(400, 'extensions.actFor must be sent in the body of a POST.');
  return (body as { extensions?: { actFor?: unknown } | null } | null | undefined)?.extensions?.actFor;
}

/**
 * Hands Apollo the document that `DocumentParser` has validated, so that Apollo does not parse or validate it
 * again. The plugin also enforces the cost limit, and records the operation for the log and the trace.
 */
function createPipelinePlugin(
  { documentParser }: ServerDependencies,
  logs: WeakMap<object, FastifyBaseLogger>,
): ApolloServerPlugin<HttpContext> {
  const listener: GraphQLRequestListener<HttpContext> = {
    async didResolveOperation({ document, operation, request, contextValue }) {
      if (!operation) return;
      contextValue.logFields.operation = operation.name?.value.slice(0, 100);
      recordOperation(operation);
      try {
        if (operation.operation === 'subscription')
          throw new BadRequest(400, 'A subscription needs a WebSocket to this URL, speaking graphql-ws.');
        documentParser.requireWithinCostLimit(document, operation, request.variables);
      } catch (error) {
        const originalError = error as Error;
        const extensions = { http: { status: toHttpStatus(error) } };
        throw new GraphQLError(originalError.message, { originalError, extensions });
      }
    },
    async didEncounterErrors({ errors, contextValue }) {
      contextValue.logFields.errors = errors.length;
      for (const error of errors) logs.set(error, contextValue.log);
    },
  };
  return {
    async requestDidStart(requestContext) {
      Object.assign(requestContext, { document: requestContext.contextValue.document });
      return listener;
    },
  };
}
