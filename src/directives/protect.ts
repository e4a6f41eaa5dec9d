import { assertSchema, type GraphQLSchema } from 'graphql';
import type { Vocabulary } from '../model/judge.js';
import { findGaps } from './coverage.js';
import { Mistakes, ProtectError } from './mistakes.js';
import { checkOptions, type ProtectOptions } from './options.js';
import { planGuards } from './plan.js';
import { ENTITIES, Subgraph } from './subgraph.js';
import { wrapSchema } from './wrap-schema.js';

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
    types: [...vocabulary.types, ...Object.keys(locate)],
  };
  const mistakes = new Mistakes();
  const plan = planGuards(schema, prefix, names, mistakes);
  const isSubgraph = schema.getQueryType()?.getFields()[ENTITIES] !== undefined;
  const subgraph = isSubgraph ? new Subgraph(schema, plan.types, mistakes) : undefined;

  const found = [...mistakes.all, ...(options.requireCoverage ? findGaps(schema, plan) : [])];
  if (found.length > 0) throw new ProtectError(found);
  return wrapSchema(schema, plan, subgraph, options);
}
