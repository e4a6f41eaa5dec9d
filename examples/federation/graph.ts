import { ApolloGateway, IntrospectAndCompose, RemoteGraphQLDataSource } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import * as off from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { parse } from 'graphql';
import { jwtVerify } from 'jose';
import { authzContext, connect, directiveTypeDefs, type RostraClient } from 'rostra/client';
import { billing } from './billing.js';
import { projects } from './projects.js';

const FEDERATION = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.5", import: ["@key"])';

/** The example talks to nothing beyond this machine. */
process.env.APOLLO_TELEMETRY_DISABLED = 'true';
const local = () => ({
  stopOnTerminationSignals: false,
  includeStacktraceInErrorResponses: false,
  plugins: [
    off.ApolloServerPluginUsageReportingDisabled(),
    off.ApolloServerPluginSchemaReportingDisabled(),
    off.ApolloServerPluginInlineTraceDisabled(),
    off.ApolloServerPluginLandingPageDisabled(),
  ],
});

interface Service {
  readonly url: string;
  stop(): Promise<void>;
}

interface Settings {
  readonly rostraUrl: string;
  readonly adminKey: string;
  readonly jwtSecret: string;
  readonly port: number;
}

async function seed(operator: RostraClient): Promise<void> {
  await operator.createTenant({ ref: 'tenant:acme', name: 'Acme' });
  await operator.createTenant({ ref: 'tenant:globex', name: 'Globex' });
  await operator.createRoleables([
    { ref: 'project:1', parent: 'tenant:acme' },
    { ref: 'project:2', parent: 'tenant:acme' },
    { ref: 'project:3', parent: 'tenant:globex' },
  ]);
  await operator.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada', role: 'owner' },
    { tenant: 'tenant:acme', assignable: 'user:vic' },
    { tenant: 'tenant:globex', assignable: 'user:gus', role: 'owner' },
  ]);
  await operator.assignRole({ assignable: 'user:vic', role: 'viewer', on: 'project:1' });
}

async function startSubgraph(
  part: { sdl: string; resolvers: object },
  key: string,
  settings: Settings,
): Promise<Service> {
  const rostra = await connect({ url: settings.rostraUrl, key });
  const typeDefs = parse([FEDERATION, directiveTypeDefs, part.sdl].join('\n'));
  const schema = rostra.protect(buildSubgraphSchema({ typeDefs, resolvers: part.resolvers as never }));

  const secret = new TextEncoder().encode(settings.jwtSecret);
  const context = authzContext(rostra, async ({ token }) => {
    const options = { algorithms: ['HS256'], requiredClaims: ['sub', 'exp'] };
    const verified = token === null ? null : await jwtVerify(token, secret, options).catch(() => null);
    return { subject: verified && `user:${verified.payload.sub}`, claims: verified?.payload };
  });

  const server = new ApolloServer<object>({ schema, ...local() });
  const { url } = await startStandaloneServer(server, { context, listen: { host: '127.0.0.1', port: 0 } });
  return { url, stop: () => server.stop().then(() => rostra.close()) };
}

/** The gateway decides nothing. It passes the viewer's token on, and each subgraph guards its own data. */
async function startGateway(subgraphs: { name: string; url: string }[], port: number): Promise<Service> {
  const gateway = new ApolloGateway({
    supergraphSdl: new IntrospectAndCompose({ subgraphs }),
    buildService: ({ url }) =>
      new RemoteGraphQLDataSource({
        url,
        willSendRequest({ request, context }) {
          if (context.authorization) request.http?.headers.set('authorization', context.authorization);
        },
      }),
  });
  const server = new ApolloServer<object>({ gateway, ...local() });
  const { url } = await startStandaloneServer(server, {
    context: async ({ req }) => ({ authorization: req.headers.authorization }),
    listen: { host: '127.0.0.1', port },
  });
  return { url, stop: () => server.stop() };
}

/** Fills an empty Rostra server, then starts two subgraphs and a gateway over all three. */
export async function startGraph(settings: Settings): Promise<Service> {
  const operator = await connect({ url: settings.rostraUrl, key: settings.adminKey });
  await seed(operator);
  const subgraphs = [];
  for (const [name, part] of Object.entries({ projects, billing })) {
    const assignable = `service:${name}`;
    await operator.assignRole({ assignable, role: 'subgraph', on: 'global' });
    const { key } = await operator.createApiKey({ assignable });
    subgraphs.push({ name, ...(await startSubgraph(part, key, settings)) });
  }
  await operator.close();

  const urls = subgraphs.map(({ name, url }) => ({ name, url }));
  const gateway = await startGateway([{ name: 'rostra', url: settings.rostraUrl }, ...urls], settings.port);
  const services = [gateway, ...subgraphs];
  return { url: gateway.url, stop: async () => void (await Promise.all(services.map(({ stop }) => stop()))) };
}
