import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ApolloServer } from '@apollo/server';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { MikroORM, type Options } from '@mikro-orm/postgresql';
import fastify from 'fastify';
import { useServer } from 'graphql-ws/use/ws';
import { SignJWT, jwtVerify } from 'jose';
import { Rostra, authzContext, directiveTypeDefs, permissionsPlugin } from 'rostra';
import { RostraOrm } from 'rostra/mikro-orm';
import { WebSocketServer } from 'ws';
import { entities } from './entities.js';
import { resolversFor, type Context } from './resolvers.js';

const file = (name: string) => fileURLToPath(new URL(name, import.meta.url));

export async function startApp(database: Options, port: number) {
  const orm = await MikroORM.init({ schema: 'projects', ...database, entities });
  // This stands for your migrations.
  const own = orm.config.get('schema');
  const found = await orm.em.execute('select 1 from pg_namespace where nspname = ?', [own]);
  if (found.length === 0) await orm.schema.execute(await orm.schema.getCreateSchemaSQL());

  // On the application's own connections, so that rows and roles share transactions.
  const rostra = await Rostra.open({
    policy: file('rostra.yaml'),
    database: orm,
    schema: `${own}_authz`,
  });
  const rows = await RostraOrm.attach(rostra, orm, {
    entities: {
      Project: { type: 'project', tenant: 'tenantId' },
      Task: {
        type: 'task',
        tenant: 'tenantId',
        parent: { property: 'project', type: 'project' },
        attributes: ['author'],
        stored: false,
      },
    },
  });

  const schema = rostra.protect(
    makeExecutableSchema({
      typeDefs: [directiveTypeDefs, readFileSync(file('schema.graphql'), 'utf8')],
      resolvers: resolversFor(rows, new EventEmitter().setMaxListeners(0)),
    }),
    { locate: rows.locate, requireCoverage: true },
  );

  // The application signs its own tokens here. Yours will come from your identity provider.
  const key = randomBytes(32);
  const signIn = (user: string, tenant: string) =>
    new SignJWT({ tenant })
      .setProtectedHeader({ alg: 'HS256' })
      .setSubject(user)
      .setExpirationTime('8h')
      .sign(key);
  const identify = authzContext(rostra, async ({ token }) => {
    const verified = token && (await jwtVerify(token, key).catch(() => null));
    if (!verified) return { subject: null };
    const { sub, tenant, exp } = verified.payload;
    return { subject: `user:${sub}`, tenant: `tenant:${tenant}`, expiresAt: new Date(exp! * 1000) };
  });
  const context = async (incoming: object): Promise<Context> => {
    const { authz } = await identify(incoming);
    return { authz, em: await rows.forSession(authz) };
  };

  const http = fastify();
  // The second is Rostra's own API, through which customers manage their roles.
  for (const [path, served] of Object.entries({ '/graphql': schema, '/authz': rostra.schema })) {
    const apollo = new ApolloServer<Context>({
      schema: served,
      plugins: [permissionsPlugin()],
      includeStacktraceInErrorResponses: false,
      stopOnTerminationSignals: false,
    });
    await apollo.start();
    http.post(path, fastifyApolloHandler(apollo, { context }));
    http.addHook('onClose', () => apollo.stop());
  }
  const sockets = useServer(
    { schema, context },
    new WebSocketServer({ server: http.server, path: '/graphql' }),
  );
  const url = await http.listen({ host: '127.0.0.1', port });

  async function close() {
    await sockets.dispose();
    await http.close();
    await rostra.close();
    await orm.close();
  }
  return { url, rostra, rows, signIn, close };
}

export type App = Awaited<ReturnType<typeof startApp>>;
