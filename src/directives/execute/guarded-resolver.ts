import type { GraphQLFieldResolver, GraphQLResolveInfo } from 'graphql';
import type { Guard } from '../build/bind-guard.js';
import { NOT_KNOWN } from './prefetched-results.js';
import { forbidCaching, type Enforcer, type Outcome } from './enforcer.js';
import { givenGuards } from './active-guards.js';
import { earlyAnswersOf } from './execution.js';
import type { MaybeAsync } from './maybe-async.js';
import type { FieldPlan, TypePlan } from '../build/collect-guards.js';
import { denial, refuse } from './denial.js';
import { NO_FACTS, factsFor, type Facts } from './selected-guards.js';
import type { Subgraph } from '../federation/representation-sanitizer.js';

export type Resolver = GraphQLFieldResolver<unknown, unknown>;

export type FieldCheck = (
  source: unknown,
  args: Facts['args'],
  context: unknown,
  info: GraphQLResolveInfo,
) => MaybeAsync<Outcome>;

/** Runs a field's guards, and those of the arguments that it was given. */
export function fieldCheck(
  type: TypePlan,
  plan: FieldPlan,
  enforcer: Enforcer,
  subgraph: Subgraph | undefined,
): FieldCheck {
  const takesArgs = plan.field.args.length > 0;
  return (source, args, context, info) => {
    const guards = takesArgs
      ? givenGuards(plan, args, info.fieldNodes[0]!, info.variableValues)
      : plan.guards;
    if (guards.length === 0) return undefined;
    const run = enforcer.runOf(context, info);
    const self = type.isRoot ? undefined : subgraph ? subgraph.trusted(source, type, run) : source;
    const known = takesArgs ? NOT_KNOWN : enforcer.recall(run, guards, self, info);
    if (known !== NOT_KNOWN) return known;
    const facts = takesArgs ? factsFor(run, info.fieldNodes[0]!, args) : NO_FACTS;
    return enforcer.check(run, guards, { self, args, context, facts, info });
  };
}

export function guardResolver(check: FieldCheck, resolve: Resolver): Resolver {
  const later: (outcome: Promise<Outcome>, ...call: Parameters<Resolver>) => unknown = (outcome, ...call) =>
    outcome.then((refusal) => (refusal ? refuse(refusal, call[3]) : resolve(...call)));
  return (source, args, context, info) => {
    const outcome = check(source, args, context, info);
    if (outcome === undefined) return resolve(source, args, context, info);
    return outcome instanceof Promise ? later(outcome, source, args, context, info) : refuse(outcome, info);
  };
}

/**
 * Puts the answer that came with the object's list in front of `guarded`, for a field with one guard and no
 * arguments. A long list runs this thousands of times, and the general way there takes twice as long.
 */
export function withShortcut(
  enforcer: Enforcer,
  guard: Guard,
  resolve: Resolver,
  guarded: Resolver,
): Resolver {
  return (source, args, context, info) => {
    const early = earlyAnswersOf(context, info);
    const answer = early?.owner === enforcer ? early.answerTo(source, guard) : undefined;
    if (answer === undefined) return guarded(source, args, context, info);
    forbidCaching(info);
    return answer === true ? resolve(source, args, context, info) : refuse(denial(answer, guard.omit), info);
  };
}
