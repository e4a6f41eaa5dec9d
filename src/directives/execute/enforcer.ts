import type { GraphQLResolveInfo } from 'graphql';
import type { Authorizer, CheckRequest, GuardResult } from '../../model/authorizer.js';
import type { Locate, ProtectOptions } from '../options.js';
import { forbidCaching } from './cache-control.js';
import { createFailure, getDenial, type Denial } from './denial.js';
import { enterExecution, noSessionError, type Execution } from './execution.js';
import type { Guard } from './guard.js';
import { Locator } from './locator.js';
import { isThenable, type MaybeAsync } from './maybe-async.js';
import { NOT_PREFETCHED, PrefetchedResults } from './prefetched-results.js';
import { createReporter, type Reporter } from './reporter.js';
import type { PathRoots } from './scope-template.js';
import { GuardSelector, type ConditionContext } from './selected-guards.js';
import { MISSING_TARGET, TargetFinder, type Target } from './targets.js';

/** The values that guards are run with. `self` is undefined on a root field. */
export interface GuardCall extends PathRoots {
  readonly conditionContext: ConditionContext;
  readonly info: GraphQLResolveInfo;
}

/** What one Enforcer has worked out in one execution. It is dropped whenever the Execution forgets. */
export interface EnforcerState {
  readonly execution: Execution;
  readonly authorizer: Authorizer;
  readonly targets: TargetFinder;
  readonly selector: GuardSelector;
  /** Undefined outside a query, and with `onDecision` or `dryRun`, which must report each decision. */
  readonly prefetched: PrefetchedResults | undefined;
}

/** Undefined means that the guards passed. */
export type MaybeDenial = Denial | undefined;

export function toCheckRequest(
  guard: Guard,
  target: Target,
  self: unknown,
  context: ConditionContext,
): CheckRequest {
  const resource = typeof self === 'object' && self !== null ? self : undefined;
  return { demand: guard.demand, on: target.on, placement: target.placement, resource, context };
}

/**
 * Checks the guards of one protected schema by asking the Authorizer. It never throws or rejects:
 * anything that goes wrong becomes a denial.
 *
 * Each step that waits is a method of its own, so that a known answer allocates no closure and no promise.
 */
export class Enforcer {
  readonly dryRun: boolean;
  readonly #locateFunctions: ReadonlyMap<string, Locate>;
  readonly #report: Reporter | undefined;

  constructor(options: ProtectOptions) {
    this.dryRun = options.dryRun === true;
    this.#locateFunctions = new Map(Object.entries(options.locate ?? {}));
    this.#report = createReporter(options);
  }

  /**
   * Returns the state for the field's execution, or the error that prevents one, such as a missing
   * session.
   */
  getState(context: unknown, info: GraphQLResolveInfo): EnforcerState | Error {
    try {
      const execution = enterExecution(context, info);
      if (!execution) return noSessionError();
      let state = execution.getState(this) as EnforcerState | undefined;
      if (!state) {
        const { authorizer } = execution;
        const targets = new TargetFinder(authorizer.tenant, new Locator(this.#locateFunctions, context));
        const prefetched =
          info.operation.operation === 'query' && !this.#report ? new PrefetchedResults(this) : undefined;
        state = { execution, authorizer, targets, selector: new GuardSelector(), prefetched };
        execution.addState(this, state);
        execution.prefetched ??= prefetched;
      }
      return state;
    } catch (error) {
      return error instanceof Error ? error : new Error('The session gave no judge.', { cause: error });
    }
  }

  /** Returns a denial unless every guard passes on every one of its targets. */
  check(state: EnforcerState | Error, guards: readonly Guard[], call: GuardCall): MaybeAsync<MaybeDenial> {
    if (!this.dryRun) forbidCaching(call.info);
    if (state instanceof Error)
      return this.#handleFailure(undefined, guards[0]!, MISSING_TARGET, call, state);
    return this.#checkGuards(state, guards, call);
  }

  /** Does what `check` does, from prefetched results alone. It is only for guards that see no arguments. */
  checkPrefetched(
    state: EnforcerState | Error,
    guards: readonly Guard[],
    self: unknown,
    info: GraphQLResolveInfo,
  ): MaybeDenial | typeof NOT_PREFETCHED {
    // An Error has no such property, so this one read also stands in for `instanceof`.
    const prefetched = (state as Partial<EnforcerState>).prefetched;
    if (prefetched === undefined) return NOT_PREFETCHED;
    forbidCaching(info);
    return prefetched.findDenial(self, guards);
  }

  #checkGuards(state: EnforcerState, guards: readonly Guard[], call: GuardCall): MaybeAsync<MaybeDenial> {
    let pending: MaybeAsync<MaybeDenial>[] | undefined;
    for (const guard of guards) {
      let targets: readonly Target[];
      try {
        targets = state.targets.find(guard.template, call);
      } catch (error) {
        return this.#handleFailure(state, guard, MISSING_TARGET, call, error);
      }
      for (const target of targets) {
        const denial = this.#checkTarget(state, guard, target, call);
        if (denial === undefined) continue;
        // A denial waits for any earlier guard that is pending, since that one may be an OMIT.
        if (!pending && !(denial instanceof Promise)) return denial;
        (pending ??= []).push(denial);
      }
    }
    return pending && (pending.length === 1 ? pending[0] : Promise.all(pending).then(pickDenial));
  }

  #checkTarget(state: EnforcerState, guard: Guard, target: Target, call: GuardCall): MaybeAsync<MaybeDenial> {
    if (target.locating) return this.#checkOnceLocated(state, guard, target, call);
    if (target.failure !== undefined) return this.#handleFailure(state, guard, target, call, target.failure);
    try {
      const result = state.authorizer.ask(toCheckRequest(guard, target, call.self, call.conditionContext));
      return isThenable(result)
        ? this.#awaitResult(state, guard, target, call, result)
        : this.#handleResult(state, guard, target, call, result);
    } catch (error) {
      return this.#handleFailure(state, guard, target, call, error);
    }
  }

  async #checkOnceLocated(
    state: EnforcerState,
    guard: Guard,
    target: Target,
    call: GuardCall,
  ): Promise<MaybeDenial> {
    await target.locating;
    return this.#checkTarget(state, guard, target, call);
  }

  async #awaitResult(
    state: EnforcerState,
    guard: Guard,
    target: Target,
    call: GuardCall,
    result: Promise<GuardResult>,
  ): Promise<MaybeDenial> {
    try {
      return this.#handleResult(state, guard, target, call, await result);
    } catch (error) {
      return this.#handleFailure(state, guard, target, call, error);
    }
  }

  #handleResult(
    state: EnforcerState,
    guard: Guard,
    target: Target,
    call: GuardCall,
    received: GuardResult,
  ): MaybeDenial {
    const isMissing = target === MISSING_TARGET;
    const result = isMissing && received.reason !== 'ANONYMOUS' ? toNoScopeResult(guard, received) : received;
    this.#report?.(guard, isMissing ? null : target.on, result, state.authorizer.subject, call);
    if (this.dryRun || (result.allowed === true && !isMissing)) return undefined;
    return getDenial(result.reason, guard.omit);
  }

  #handleFailure(
    state: EnforcerState | undefined,
    guard: Guard,
    target: Target,
    call: GuardCall,
    error: unknown,
  ): MaybeDenial {
    const explanation = error instanceof Error ? error.message : 'Something that is not an Error was thrown.';
    const result = { allowed: false, reason: 'FAILED', explanation, error } as const;
    const on = target === MISSING_TARGET ? null : target.on;
    this.#report?.(guard, on, result, state?.authorizer.subject ?? null, call);
    return this.dryRun ? undefined : createFailure(error);
  }
}

/** A template that gave no ref is a no, even for a viewer who passes every check. */
function toNoScopeResult({ template }: Guard, { reason }: GuardResult): GuardResult {
  const explanation =
    template.kind === 'tenant' ? 'The session has no tenant.' : `${template.text} gave no ref.`;
  return { allowed: false, reason: reason === 'SUSPENDED' ? reason : 'NO_SCOPE', explanation };
}

/** Returns the first failure, so that OMIT cannot hide it, or else the first denial. */
function pickDenial(denials: readonly MaybeDenial[]): MaybeDenial {
  return denials.find((denial) => denial?.kind === 'failure') ?? denials.find(Boolean);
}
