import { ApolloServer } from '@apollo/server';
import responseCache from '@apollo/server-plugin-response-cache';
import { beforeAll, expect, test } from 'vitest';
import { permissionsPlugin, type Rostra } from '../../src/index.js';
import { cleanUp } from '../support/database.js';
import { openRostra } from '../support/rostra.js';

let rostra: Rostra;
beforeAll(async () => {
  rostra = await openRostra(`
    types: { tenant: {} }
    permissions: { view: {}, edit: {} }
    roles: { viewer: { allow: [view] }, editor: { allow: [view, edit] } }`);
  await rostra.createTenant({ ref: 'tenant:acme' });
  await rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:ada', role: 'viewer' });
});

function start(options = {}) {
  const promote = () => rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:bob', role: 'editor' });
  const server = new ApolloServer<any>({
    typeDefs: `directive @cacheControl(maxAge: Int) on FIELD_DEFINITION
      type Query { motto: String @cacheControl(maxAge: 60) } type Mutation { promote: Boolean }`,
    resolvers: { Query: { motto: () => 'Hello' }, Mutation: { promote: () => promote().then(Boolean) } },
    plugins: [responseCache() as any, permissionsPlugin(options)],
  });
  cleanUp(() => server.stop());
  return async (subject: string | null, tenant: string | null = 'tenant:acme', query = '{ motto }') => {
    const contextValue = { authz: rostra.session({ subject, tenant }) };
    const { body, http } = await server.executeOperation({ query }, { contextValue });
    return { ...(body as any).singleResult, cache: http.headers.get('cache-control') };
  };
}

test('each response has its own viewer’s permissions, and stays out of shared caches', async () => {
  const ask = start();
  expect(await ask('user:ada')).toMatchObject({ extensions: { permissions: ['view'] }, cache: 'no-store' });
  for (const other of [ask('user:gus'), ask(null), ask('user:ada', null)])
    expect((await other).extensions).toEqual({ permissions: [] });
});

test('the permissions include what the operation itself changed', async () => {
  const { extensions } = await start()('user:bob', 'tenant:acme', 'mutation { promote }');
  expect(extensions.permissions).toEqual(['edit', 'view']);
});

test('the scope can be chosen, and a failure costs only the extension', async () => {
  expect((await start({ on: () => 'tenant:acme' })('user:ada', null)).extensions.permissions).toEqual([
    'view',
  ]);
  const errors: any[] = [];
  const { data, extensions } = await start({
    on: () => 'nonsense',
    onError: (error: unknown) => errors.push(error),
  })('user:ada');
  expect([data.motto, extensions, errors[0].code]).toEqual(['Hello', undefined, 'BAD_USER_INPUT']);
});
