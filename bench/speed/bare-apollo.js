// Apollo Server on Fastify, as Rostra uses it, answering the same query by arithmetic.
import { ApolloServer } from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import fastifyApollo from '@as-integrations/fastify';
import fastify from 'fastify';
import { PERMISSIONS, isAllowed } from './world.js';

const idOf = (ref) => Number(ref.slice(ref.indexOf(':') + 1));
const apollo = new ApolloServer({
  typeDefs: `input CheckInput { subject: String!, permission: String!, on: String! }
    type Decision { allowed: Boolean! }
    type Query { check(input: CheckInput!): Decision! }`,
  resolvers: {
    Query: {
      check: (_, { input }) => ({
        allowed: isAllowed(idOf(input.subject), idOf(input.on), PERMISSIONS.indexOf(input.permission)),
      }),
    },
  },
  plugins: Object.values(disabled).map((plugin) => plugin()),
});
await apollo.start();
await fastify()
  .register(fastifyApollo(apollo))
  .listen({ host: '127.0.0.1', port: Number(process.argv[2]) });
