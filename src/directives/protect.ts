import { assertSchema, type GraphQLSchema } from 'graphql';
import { quote } from '../model/errors.js';
import type { Vocabulary } from '../model/authorizer.js';
import { didYouMean } from '../model/suggest.js';
import { findGaps } from './build/coverage.js';
import { Mistakes, ProtectError } from './build/mistakes.js';
import { checkOptions, type ProtectOptions } from './options.js';
import { planGuards } from './build/collect-guards.js';
import { ENTITIES, Subgraph } from './federation/representation-sanitizer.js';
import { wrapSchema } from './build/wrap-schema.js';

export type { ProtectOptions } from './options.js';

/**
 * A copy of the schema that enforces its directives, by asking the session at `context.authz`.
 * Throws a `ProtectError` that lists every mistake in them.
 */
export function protect(
  schema: GraphQLSchema,
  vocabulary: Vocabulary,
  options: ProtectOptions = {},
): GraphQLSchema {
  assertSchema(schema);
  checkOptions(options);
  const { runtimeNames, locate = {}, prefix = '' } = options;
  const names: Vocabulary = {
    permissions: [...vocabulary.permissions, ...(runtimeNames?.permissions ?? [])],
    roles: [...vocabulary.roles, ...(runtimeNames?.roles ?? [])],
    types: vocabulary.types,
  };
  const mistakes = new Mistakes();
  for (const type of Object.keys(locate).filter((name) => !names.types.includes(name))) {
    const advice = didYouMean(type, names.types) || " Declare it in the policy's types.";
    mistakes.add({ coordinate: `locate.${type}` }, `There is no type ${quote(type)}.${advice}`);
  }
  const plan = planGuards(schema, prefix, names, mistakes);
  const isSubgraph = schema.getQueryType()?.getFields()[ENTITIES] !== undefined;
  const subgraph = isSubgraph ? new Subgraph(schema, plan.types, mistakes) : undefined;

  const found = [...mistakes.all, ...(options.requireCoverage ? findGaps(schema, plan) : [])];
  if (found.length > 0) throw new ProtectError(found);
  return wrapSchema(schema, plan, subgraph, options);
}
