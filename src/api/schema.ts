import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import { protect } from '../directives/protect.js';
import type { Rulebook } from '../engine/compiled-policy.js';
import { apiSdl, directivesSdl } from '../model/sdl.generated.js';
import { vocabularyOf } from '../policy/vocabulary.js';
import type { Resolvers } from './resolvers.generated.js';
import * as roots from './root-resolvers.js';
import { scalarsOf } from './scalars.js';
import * as types from './type-resolvers.js';

export function resolversOf(rulebook: Rulebook): Resolvers {
  return { ...roots, ...types, ...scalarsOf(rulebook) };
}

/** The management API. Its directives refuse early, and say in the SDL what a field needs; the operations check again. */
export function buildApiSchema(rulebook: Rulebook): GraphQLSchema {
  const resolvers = resolversOf(rulebook);
  return protect(
    makeExecutableSchema({ typeDefs: [directivesSdl, apiSdl], resolvers }),
    vocabularyOf(rulebook.policy),
  );
}
