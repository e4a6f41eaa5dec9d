/*
 * How a guard gets its answer
 *
 * Take `{ projects { name budget } }`, where the type `Project` and its field `budget` each have a guard.
 * Done simply, 1,000 projects would cost 2,000 checks, each with a promise and perhaps an SQL statement.
 * This folder answers them with one load, and then with a look-up for each.
 *
 * Once, at start-up
 *
 * `protect` reads the directives into `Guard`s (build/collect-guards.ts), and copies the schema
 * (build/wrap-schema.ts). A field that has a guard is wrapped by `guardResolver`, below. A field that can
 * return a type with any guard is wrapped by a `ResultFilter`. Every other field keeps its resolver.
 * A field with both wrappers runs its guards, then the host's resolver, then the filter.
 *
 * For each operation
 *
 * 1. The first wrapper to run opens an Authorizer from the session at `context.authz`, and keeps it in an
 *    `Execution` (execution.ts). The Authorizer is local or remote, and this folder cannot tell which.
 * 2. The resolver of `projects` returns. `ResultFilter` waits for any promises in the result, and copies
 *    its lists (settled-result.ts).
 * 3. `lookAhead` reads the query to see which guards will run on these objects (selected-guards.ts). It
 *    fills each guard's template to get a ref, and calls the host's `locate` where needed (targets.ts).
 * 4. It sends all of that to the Authorizer as one batch. In the usual case, where each object has the
 *    same guards on one ref, `checkBatch` returns the results. Otherwise `prepare` loads what is needed,
 *    so that `ask` can answer at once. In a query, the results go into `PrefetchedResults`.
 * 5. `ResultFilter` runs the guards of `Project` on each object. It drops a denied object from the list,
 *    or puts an error or null in its position. The executor never sees that object.
 * 6. The executor resolves `budget` on each remaining object. The wrapper looks up the prefetched result.
 *    If there is none, `Enforcer.check` fills the template and calls `Authorizer.ask`. A yes calls the
 *    host's resolver, and a no becomes an error or null (denial.ts).
 *
 * A guard on a root field has no list before it, so it goes straight to `Enforcer.check`.
 * A subscription also runs its guards inside the event stream (subscription.ts).
 *
 * Invariants
 *
 * Only an explicit yes passes. A missing session, a template that gives no ref, and an error from a getter,
 * from `locate` or from the Authorizer all deny. Only `dryRun` lets a denial through.
 *
 * The look-ahead is only an optimization. If it misses a guard or fails, that guard is checked when its
 * field runs, and reports its own error.
 *
 * A known answer makes no promise. One promise in a field makes the executor treat the whole object and
 * its list as asynchronous, which on a long list costs more than the query itself. That is why this folder
 * returns `MaybeAsync` values, and has few `async` functions.
 *
 * No answer outlives its operation, even when a server reuses the context. Within an operation, all answers
 * and placements are forgotten:
 * - before each root field of a mutation, and again after its resolver, so that the field is checked
 *   against the rights before its write, and its result against the rights after it;
 * - for each event of a subscription;
 * - when `context.authz` is replaced with another session.
 * A query has no such moments. The Authorizer does drop what it remembers after a write through the same
 * Rostra instance or client, but a prefetched result stays until the query ends.
 *
 * A remembered answer is used only for the check that produced it:
 * - A prefetched result is found by the identity of the object, the demand and the template, and only by
 *   the same session and the same protected schema.
 * - It is kept only if it depends on nothing but the object. A guard whose field takes arguments, or whose
 *   template reads the context, is always checked with the values that its field really gets.
 * - It describes the object as it was when its resolver returned it. If another field returns the same
 *   object later, new results replace the old. Mutations and subscriptions, where objects are expected to
 *   change, keep no prefetched results.
 * - `checkBatch` sees no objects, so it leaves out each result that a condition decides. Such a guard goes
 *   to `ask` with its object.
 * - An object behind an interface or a union is served as the type that it was checked as (runtime-types.ts).
 * - A response in which a guard ran is kept out of Apollo's caches (cache-control.ts).
 */

import type { GraphQLResolveInfo } from 'graphql';
import { findActiveGuards } from './active-guards.js';
import { forbidCaching } from './cache-control.js';
import { getDenial, toFieldValue } from './denial.js';
import type { Enforcer, EnforcerState, MaybeDenial } from './enforcer.js';
import { findPrefetchedResults } from './execution.js';
import type { Guard, GuardedField, GuardedType, Resolver } from './guard.js';
import type { MaybeAsync } from './maybe-async.js';
import { NOT_PREFETCHED } from './prefetched-results.js';
import { NO_ARGUMENTS, type ConditionContext } from './selected-guards.js';

/** Runs the guards of one field. It takes a resolver's arguments. */
export type FieldCheck = (
  source: unknown,
  args: ConditionContext['args'],
  context: unknown,
  info: GraphQLResolveInfo,
) => MaybeAsync<MaybeDenial>;

/** Hides from guards the parts of an object that the caller may have written. Only a subgraph has one. */
export interface Sanitizer {
  hideUntrustedFields(value: unknown, type: GuardedType, state: EnforcerState | Error): unknown;
}

/** Returns a function that runs a field's guards, and those of the arguments that the client gave. */
export function createFieldCheck(
  type: GuardedType,
  field: GuardedField,
  enforcer: Enforcer,
  sanitizer: Sanitizer | undefined,
): FieldCheck {
  const takesArgs = field.definition.args.length > 0;
  return (source, args, context, info) => {
    const guards = takesArgs
      ? findActiveGuards(field, args, info.fieldNodes[0]!, info.variableValues)
      : field.guards;
    if (guards.length === 0) return undefined;
    const state = enforcer.getState(context, info);
    let self = type.isRoot ? undefined : source;
    if (sanitizer && !type.isRoot) self = sanitizer.hideUntrustedFields(source, type, state);

    let conditionContext = NO_ARGUMENTS;
    if (takesArgs) {
      conditionContext =
        state instanceof Error ? { args } : state.selector.getConditionContext(info.fieldNodes[0]!, args);
    } else {
      const denial = enforcer.checkPrefetched(state, guards, self, info);
      if (denial !== NOT_PREFETCHED) return denial;
    }
    return enforcer.check(state, guards, { self, args, context, conditionContext, info });
  };
}

/** Returns a resolver that calls `resolve` only if `check` passes. */
export function guardResolver(check: FieldCheck, resolve: Resolver): Resolver {
  // This is a separate function so that the resolver below allocates no closure for a known answer.
  const resolveLater = (pending: Promise<MaybeDenial>, ...call: Parameters<Resolver>): unknown =>
    pending.then((denial) => (denial ? toFieldValue(denial, call[3]) : resolve(...call)));
  return (source, args, context, info) => {
    const denial = check(source, args, context, info);
    if (denial === undefined) return resolve(source, args, context, info);
    return denial instanceof Promise
      ? resolveLater(denial, source, args, context, info)
      : toFieldValue(denial, info);
  };
}

/**
 * Returns a resolver that uses the prefetched result if there is one, and otherwise calls `guarded`. It is
 * for a field with one guard and no arguments. A long list runs such a field thousands of times, and
 * `guarded` takes twice as long to reach the same result.
 */
export function addFastPath(
  enforcer: Enforcer,
  guard: Guard,
  resolve: Resolver,
  guarded: Resolver,
): Resolver {
  return (source, args, context, info) => {
    const prefetched = findPrefetchedResults(context, info);
    const result = prefetched?.owner === enforcer ? prefetched.get(source, guard) : undefined;
    if (result === undefined) return guarded(source, args, context, info);
    forbidCaching(info);
    return result === true
      ? resolve(source, args, context, info)
      : toFieldValue(getDenial(result, guard.omit), info);
  };
}
