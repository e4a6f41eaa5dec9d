import type { GraphQLResolveInfo } from 'graphql';
import type { Methods } from '../model/methods.js';
import type { Page } from '../model/results.js';
import { operations } from '../operations/all.js';
import { answers, clientSetup } from '../authorizer/remote-answers.js';
import { changesCursor } from '../operations/changes.js';
import { listGatewayPolicies } from '../authorizer/gateway-policies.js';
import { getCaller, type ApiContext } from './context.js';
import { readPageArguments } from './paging.js';
import type { MutationResolvers, QueryResolvers, SubscriptionResolvers } from './resolvers.generated.js';

interface Arguments extends Page {
  readonly input?: unknown;
  readonly inputs?: unknown;
}

type RootResolver<Name extends keyof Methods> = (
  parent: unknown,
  args: object,
  context: ApiContext,
  info: GraphQLResolveInfo,
) => ReturnType<Methods[Name]>;

/** A root field is the operation of the same name, given its `input`, its `inputs`, or its arguments as one object. */
function resolversFor<Name extends keyof Methods>(...names: Name[]): { [Each in Name]: RootResolver<Each> } {
  const resolverFor =
    (name: Name) =>
    (_parent: unknown, args: Arguments, context: ApiContext, info: GraphQLResolveInfo): unknown => {
      const { input, inputs, first, after, ...rest } = args;
      return operations[name](
        getCaller(context, info),
        input ?? inputs ?? rest,
        'first' in args ? readPageArguments({ first, after }, info) : undefined,
      );
    };
  return Object.fromEntries(names.map((name) => [name, resolverFor(name)])) as {
    [Each in Name]: RootResolver<Each>;
  };
}

export const Query: Required<QueryResolvers> = {
  ...resolversFor(
    'viewer',
    'check',
    'checkMany',
    'hasRole',
    'permissionsOf',
    'rolesOf',
    'roleablesFor',
    'subjectsWith',
    'accessOf',
  ),
  ...resolversFor('tenant', 'tenantsOf', 'members', 'roleable', 'roleables', 'assignable'),
  ...resolversFor('permission', 'permissions', 'role', 'roles', 'assignableRoles'),
  ...resolversFor('rolePermissions', 'roleAllows', 'compareRoles', 'permissionRoles'),
  clientSetup: (_parent, _args, context, info) => clientSetup(getCaller(context, info)),
  answers: (_parent, args, context, info) => answers(getCaller(context, info), args),
  gatewayPolicies: (_parent, args, context, info) => listGatewayPolicies(getCaller(context, info), args),
  changesCursor: (_parent, { input, after }, context, info) =>
    changesCursor(getCaller(context, info), input, after),
  ...resolversFor('roster', 'grants', 'activity', 'apiKeys', 'doctor'),
};

export const Mutation: Required<MutationResolvers> = {
  ...resolversFor('createTenant', 'updateTenant', 'deleteTenant', 'addMember', 'addMembers', 'removeMember'),
  ...resolversFor('createRoleable', 'createRoleables', 'updateRoleable', 'deleteRoleable'),
  ...resolversFor('updateAssignable', 'resetAssignable'),
  ...resolversFor('createPermission', 'createPermissions', 'updatePermission', 'deletePermission'),
  ...resolversFor('createRole', 'createRoles', 'updateRole', 'changeRules', 'resetRole', 'deleteRole'),
  ...resolversFor(
    'assignRole',
    'assignRoles',
    'revokeRole',
    'revokeRoles',
    'changeRole',
    'syncRoles',
    'clearTenantRoster',
  ),
  ...resolversFor('grantPermission', 'grantPermissions', 'revokePermission', 'revokePermissions'),
  ...resolversFor('logActivity', 'createApiKey', 'revokeApiKey'),
};

export const Subscription: Required<SubscriptionResolvers> = {
  changes: {
    subscribe: (_parent, { input, after }, context, info) =>
      operations.changes(getCaller(context, info), input, { after }),
    resolve: (edge: unknown) => edge as never,
  },
};
