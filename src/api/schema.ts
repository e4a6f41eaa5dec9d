import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import { protect } from '../directives/protect.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { apiSdl, directivesSdl } from '../model/sdl.generated.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import type { Resolvers } from './resolvers.generated.js';
import * as roots from './root-resolvers.js';
import { buildScalars } from './scalars.js';
import * as types from './type-resolvers.js';

export function buildResolvers(policy: CompiledPolicy): Resolvers {
  return { ...roots, ...types, ...buildScalars(policy) };
}

/** The management API. Its directives refuse early, and say in the SDL what a field needs; the operations check again. */
export function buildApiSchema(policy: CompiledPolicy): GraphQLSchema {
  const resolvers = buildResolvers(policy);
  return protect(
    makeExecutableSchema({ typeDefs: [directivesSdl, apiSdl], resolvers }),
    buildVocabulary(policy.spec),
  );
}
