import { ApolloGateway, RemoteGraphQLDataSource } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import * as off from '@apollo/server/plugin/disabled';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { composeServices } from '@apollo/composition';
import { createGatewayRuntime } from '@graphql-hive/gateway-runtime';
import httpTransport from '@graphql-mesh/transport-http';
import { graphql, parse } from 'graphql';
import { jwtVerify } from 'jose';
import { directiveTypeDefs, type RostraClient } from '../../src/client/index.js';
import { listen } from '../client/support.js';
import { cleanUp } from '../support/database.js';
import { JWT_SECRET, clientOf, tokenFor } from '../support/server.js';

process.env.APOLLO_TELEMETRY_DISABLED = 'true';

export const FEDERATION = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.6",
  import: ["@key", "@external", "@requires", "@shareable", "@composeDirective", "@policy"])`;

export async function claimsIn(authorization: string | null | undefined) {
  const token = authorization?.replace('Bearer ', '');
  return token ? (await jwtVerify(token, new TextEncoder().encode(JWT_SECRET))).payload : null;
}

/** A guarded subgraph on loopback. Gives its URL, with no path. */
export function serveSubgraph(rostra: RostraClient, sdl: string, resolvers: any = {}) {
  const typeDefs = parse(`${FEDERATION}\n${directiveTypeDefs}\n${sdl}`);
  const schema = rostra.protect(buildSubgraphSchema({ typeDefs, resolvers }));
  return listen(async (request, response) => {
    const { query, variables } = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const claims = await claimsIn(request.headers.authorization);
    const contextValue = { authz: rostra.session({ subject: claims && `user:${claims.sub}` }) };
    const result = await graphql({ schema, source: query, variableValues: variables, contextValue });
    response.setHeader('content-type', 'application/json').end(JSON.stringify(result));
  });
}

/** Composes subgraphs from what each says, with no login, at `_service`. A value with a space is SDL. */
export async function compose(subgraphs: Record<string, string>) {
  const services = [];
  for (const [name, given] of Object.entries(subgraphs)) {
    const { endpoint, ask } = clientOf(given.includes(' ') ? 'http://127.0.0.1' : given);
    const sdl = given.includes(' ')
      ? FEDERATION + given
      : (await ask(null, '{ _service { sdl } }')).data._service.sdl;
    services.push({ name, url: endpoint, typeDefs: parse(sdl) });
  }
  const { errors, supergraphSdl } = composeServices(services);
  if (errors) throw new Error(errors.map(({ message }) => message).join('\n'));
  return supergraphSdl;
}

/** Sends an operation to a gateway as that user, or as nobody. */
export type Ask = (name: string | null, query: string, headers?: Record<string, string>) => Promise<any>;

const authorizationOf = async (name: string | null): Promise<Record<string, string>> =>
  name === null ? {} : { authorization: `Bearer ${await tokenFor(name)}` };

export async function apolloGateway(supergraphSdl: string): Promise<Ask> {
  const gateway = new ApolloGateway({
    supergraphSdl,
    buildService: ({ url }) =>
      new RemoteGraphQLDataSource({
        url,
        willSendRequest({ request, context }) {
          for (const [name, value] of Object.entries<string>(context.headers))
            request.http?.headers.set(name, value);
        },
      }),
  });
  const server = new ApolloServer({
    gateway,
    stopOnTerminationSignals: false,
    plugins: [
      off.ApolloServerPluginUsageReportingDisabled(),
      off.ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await server.start();
  cleanUp(() => server.stop());
  return async (name, query, more) => {
    const headers = { ...(await authorizationOf(name)), ...more };
    const { body } = await server.executeOperation({ query }, { contextValue: { headers } });
    return JSON.parse(JSON.stringify((body as any).singleResult));
  };
}

export async function hiveGateway(supergraph: string, more: object = {}): Promise<Ask> {
  const gateway = createGatewayRuntime({
    supergraph,
    transports: { http: httpTransport },
    logging: false,
    propagateHeaders: {
      fromClientToSubgraphs: ({ request }) => ({
        authorization: request.headers.get('authorization'),
        'x-tenant': request.headers.get('x-tenant'),
      }),
    },
    ...more,
  });
  cleanUp(() => gateway.dispose());
  return async (name, query, headers) => {
    const response = await gateway.fetch('http://127.0.0.1/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(await authorizationOf(name)), ...headers },
      body: JSON.stringify({ query }),
    });
    return response.json();
  };
}

export function codesOf({ errors = [] }: { errors?: any[] }) {
  return [...new Set(errors.map((error) => error.extensions?.code))];
}
