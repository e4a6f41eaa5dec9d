import { assertSchema, type GraphQLSchema } from 'graphql';
import { quote } from '../model/errors.js';
import type { Vocabulary } from '../model/authorizer.js';
import { didYouMean } from '../model/suggest.js';
import { collectGuards } from './build/collect-guards.js';
import { findGaps } from './build/coverage.js';
import { MistakeCollector, ProtectError } from './build/mistakes.js';
import { wrapSchema } from './build/wrap-schema.js';
import { ENTITIES_FIELD } from './federation/federation-directives.js';
import { RepresentationSanitizer } from './federation/representation-sanitizer.js';
import { validateOptions, type ProtectOptions } from './options.js';

export type { ProtectOptions } from './options.js';

/**
 * Returns a copy of the schema that enforces its directives, by asking the session at `context.authz`.
 * The original schema is not changed. execute/guarded-resolver.ts explains what happens in a request.
 *
 * @param vocabulary The names of the permissions, roles and types that guards may use.
 * @throws {ProtectError} If the directives have mistakes, or if `requireCoverage` finds a gap.
 * @throws {RostraError} `BAD_USER_INPUT` if an option is unknown or has an invalid value.
 */
export function protect(
  schema: GraphQLSchema,
  vocabulary: Vocabulary,
  options: ProtectOptions = {},
): GraphQLSchema {
  assertSchema(schema);
  validateOptions(options);
  const { runtimeNames, locate = {}, prefix = '' } = options;
  const names: Vocabulary = {
    permissions: [...vocabulary.permissions, ...(runtimeNames?.permissions ?? [])],
    roles: [...vocabulary.roles, ...(runtimeNames?.roles ?? [])],
    types: vocabulary.types,
  };
  const mistakes = new MistakeCollector();
  for (const type of Object.keys(locate).filter((name) => !names.types.includes(name))) {
    const advice = didYouMean(type, names.types) || " Declare it in the policy's types.";
    mistakes.add({ coordinate: `locate.${type}` }, `There is no type ${quote(type)}.${advice}`);
  }
  const schemaGuards = collectGuards(schema, prefix, names, mistakes);
  const isSubgraph = schema.getQueryType()?.getFields()[ENTITIES_FIELD] !== undefined;
  const sanitizer = isSubgraph
    ? new RepresentationSanitizer(schema, schemaGuards.types, mistakes)
    : undefined;

  const found = [...mistakes.all, ...(options.requireCoverage ? findGaps(schema, schemaGuards) : [])];
  if (found.length > 0) throw new ProtectError(found);
  return wrapSchema(schema, schemaGuards.types, sanitizer, options);
}
