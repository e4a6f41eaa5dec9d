import type { GraphQLResolveInfo } from 'graphql';
import { judgeOf } from '../directives/judge-of.js';
import { RostraError } from '../model/errors.js';
import type { Authorizer } from '../model/authorizer.js';
import type { Caller } from '../runtime/caller.js';
import { LocalJudge } from '../authorizer/local-authorizer.js';

export interface ApiContext {
  readonly authz: Authorizer;
}

/** The caller of the running operation. Its resolvers and its guards share one, and so one look at the store. */
export function callerOf(context: ApiContext, info: GraphQLResolveInfo): Caller {
  const judge = judgeOf(context, info);
  if (judge instanceof LocalJudge) return judge.caller;
  throw new RostraError(
    'UNAVAILABLE',
    "Rostra's own schema needs a session from rostra.session() at context.authz.",
  );
}
