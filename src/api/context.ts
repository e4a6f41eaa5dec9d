import type { GraphQLResolveInfo } from 'graphql';
import { getAuthorizer } from '../directives/execute/execution.js';
import { RostraError } from '../model/errors.js';
import type { AuthzSession } from '../model/authorizer.js';
import type { Caller } from '../runtime/caller.js';
import { LocalAuthorizer } from '../authorizer/local-authorizer.js';

export interface ApiContext {
  readonly authz: AuthzSession;
}

/** The caller of the running operation. Its resolvers and guards share it, so the cache is confirmed only once. */
export function getCaller(context: ApiContext, info: GraphQLResolveInfo): Caller {
  const authorizer = getAuthorizer(context, info);
  if (authorizer instanceof LocalAuthorizer) return authorizer.caller;
  throw new RostraError(
    'UNAVAILABLE',
    "Rostra's own schema needs a session from rostra.session() at context.authz.",
  );
}
