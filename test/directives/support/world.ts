import { makeExecutableSchema } from '@graphql-tools/schema';
import { graphql, type GraphQLSchema } from 'graphql';
import { directiveTypeDefs, type ProtectOptions } from '../../../src/directives/index.js';
import { openAuthorizers } from './authorizer.js';

export const policy = {
  tenancy: 'open',
  types: { project: {}, doc: {}, post: {}, thread: {} },
  permissions: { view: {}, edit: {}, budget: {}, approve: {}, posts: { crud: true } },
  roles: {
    viewer: { level: 10, allow: ['view', 'posts:read'] },
    editor: { level: 40, includes: ['viewer'], allow: ['edit'] },
    owner: { level: 90, allow: ['*'] },
    author: { allow: [{ permission: 'view', when: 'resource.ownerId == subject.id' }] },
    approver: { allow: [{ permission: 'approve', when: 'context.args.amount <= 100' }] },
    banned: { suspends: true },
  },
};

/**
 * Projects 1 and 2 are in acme, and 3 is in globex. Ada owns acme, Eve edits project 1, Vic views it,
 * Gus owns globex, Sam is banned, and Nia holds nothing. Amy is an author and approver everywhere.
 */
export async function openWorld(options?: { clock?: () => Date }) {
  const { admin, rostra } = await openAuthorizers(policy, options);
  for (const ref of ['tenant:acme', 'tenant:globex']) await admin.createTenant({ ref });
  await admin.createRoleable({ ref: 'project:1', parent: 'tenant:acme' });
  await admin.createRoleable({ ref: 'project:2', parent: 'tenant:acme' });
  await admin.createRoleable({ ref: 'project:3', parent: 'tenant:globex' });
  for (const [name, role, on] of [
    ['ada', 'owner', 'tenant:acme'],
    ['eve', 'editor', 'project:1'],
    ['vic', 'viewer', 'project:1'],
    ['gus', 'owner', 'tenant:globex'],
    ['sam', 'banned', 'global'],
    ['amy', 'author', 'global'],
    ['amy', 'approver', 'global'],
  ]) {
    await admin.assignRole({ assignable: `user:${name}`, role, on });
  }

  const contextOf = (name: string | null, tenant?: string) => ({
    authz: rostra.session({ subject: name && `user:${name}`, tenant }),
  });

  /** Runs a query as a user, and gives the response as a client would get it. */
  const as =
    (schema: GraphQLSchema, name: string | null, tenant?: string) =>
    async (source: string, variableValues?: Record<string, unknown>) =>
      plain(await graphql({ schema, source, variableValues, contextValue: contextOf(name, tenant) }));

  const protect = (sdl: string, resolvers: any = {}, options?: ProtectOptions) =>
    rostra.protect(build(sdl, resolvers), options);

  return { admin, rostra, contextOf, as, protect };
}

export type World = Awaited<ReturnType<typeof openWorld>>;

export function build(sdl: string, resolvers: any = {}): GraphQLSchema {
  return makeExecutableSchema({ typeDefs: [directiveTypeDefs, sdl], resolvers });
}

export function plain(value: unknown): any {
  return JSON.parse(JSON.stringify(value));
}

/** A response with each error as `path CODE`, sorted. */
export function brief(response: any): { data: any; errors?: string[] } {
  const { data, errors } = plain(response);
  if (!errors) return { data };
  return {
    data,
    errors: errors.map((e: any) => `${e.path?.join('.')} ${e.extensions?.code ?? e.message}`).sort(),
  };
}

export const rows = (...ids: (number | string)[]) => ids.map((id) => ({ id: String(id) }));
