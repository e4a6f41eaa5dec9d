import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import { protect } from '../directives/protect.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { apiSdl, directivesSdl } from '../model/sdl.generated.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import type { Resolvers } from './resolvers.generated.js';
import { rootResolvers } from './root-resolvers.js';
import { buildScalars } from './scalars.js';
import { typeResolvers } from './type-resolvers.js';

export function buildResolvers(policy: CompiledPolicy): Resolvers {
  return { ...rootResolvers, ...typeResolvers, ...buildScalars(policy) };
}

/** Builds the management API. Its directives show what a field needs and refuse early. Each operation checks again. */
export function buildApiSchema(policy: CompiledPolicy): GraphQLSchema {
  const resolvers = buildResolvers(policy);
  return protect(
    makeExecutableSchema({ typeDefs: [directivesSdl, apiSdl], resolvers }),
    buildVocabulary(policy.spec),
  );
}
