import type { GraphQLResolveInfo } from 'graphql';

/** The part of Apollo Server's cache policy that is used here. */
interface CachePolicy {
  restrict(hint: { maxAge: number; scope: 'PRIVATE' }): void;
  replace: CachePolicy['restrict'];
}

/** Keeps the response out of Apollo's caches. Even a private cache would serve it after a revocation. */
export function forbidCaching(info: GraphQLResolveInfo): void {
  const cachePolicy = (info as { cacheControl?: { cacheHint?: CachePolicy } }).cacheControl?.cacheHint;
  if (typeof cachePolicy?.restrict !== 'function') return;
  cachePolicy.restrict({ maxAge: 0, scope: 'PRIVATE' });
  // The resolver runs next, and its `setCacheHint` would otherwise replace this hint.
  cachePolicy.replace = cachePolicy.restrict;
}
