import type { GraphQLFieldResolver, GraphQLResolveInfo } from 'graphql';
import { OPERATION_NAMES } from '../model/methods.js';
import type { Page } from '../model/results.js';
import type { OperationName } from '../operations/define.js';
import { operations } from '../operations/index.js';
import { answers, changesCursor, clientSetup, gatewayPolicies } from '../operations/remote.js';
import { getCaller, type ApiContext } from './context.js';
import { readPageArguments } from './paging.js';
import type { QueryResolvers } from './resolvers.generated.js';

interface Arguments extends Page {
  readonly input?: unknown;
  readonly inputs?: unknown;
}

type Resolver = GraphQLFieldResolver<unknown, ApiContext, never>;

/** A root field calls the operation of the same name with its `input`, its `inputs`, or its arguments as one object. */
function callOperation(
  name: OperationName,
  args: Arguments,
  context: ApiContext,
  info: GraphQLResolveInfo,
): unknown {
  const { input, inputs, first, after, ...rest } = args;
  const page = 'first' in args ? readPageArguments({ first, after }, info) : { after };
  return operations[name](getCaller(context, info), input ?? inputs ?? rest, page);
}

function buildResolvers(names: readonly OperationName[]): Record<string, Resolver> {
  return Object.fromEntries(
    names.map((name): [string, Resolver] => [
      name,
      (_parent, args, context, info) => callOperation(name, args, context, info),
    ]),
  );
}

const remoteResolvers: QueryResolvers = {
  clientSetup: (_parent, _args, context, info) => clientSetup(getCaller(context, info)),
  answers: (_parent, args, context, info) => answers(getCaller(context, info), args),
  gatewayPolicies: (_parent, args, context, info) => gatewayPolicies(getCaller(context, info), args),
  changesCursor: (_parent, args, context, info) => changesCursor(getCaller(context, info), args),
};

export const rootResolvers: Readonly<Record<string, object>> = {
  Query: { ...buildResolvers(OPERATION_NAMES.Query), ...remoteResolvers },
  Mutation: buildResolvers(OPERATION_NAMES.Mutation),
  Subscription: Object.fromEntries(
    Object.entries(buildResolvers(OPERATION_NAMES.Subscription)).map(([name, subscribe]) => [
      name,
      { subscribe, resolve: (event: unknown) => event },
    ]),
  ),
};
