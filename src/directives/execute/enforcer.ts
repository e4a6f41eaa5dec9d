import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { Authorizer, CheckRequest, GuardResult } from '../../model/authorizer.js';
import type { Guard } from '../build/bind-guard.js';
import { EarlyAnswers, NOT_KNOWN } from './prefetched-results.js';
import type { Roots } from './fill-template.js';
import { executionOf, noSession, type Execution } from './execution.js';
import { Locator } from './locator.js';
import { isThenable, type MaybeAsync } from './maybe-async.js';
import type { Locate, ProtectOptions } from '../options.js';
import { denial, failure, type Refusal } from './denial.js';
import { createReporter, type Reporter } from './reporter.js';
import type { Facts, Selected } from './selected-guards.js';
import { NOWHERE, Targets, type Target } from './targets.js';

/** Where guards are being run. `self` is undefined on a root field. */
export interface Site extends Roots {
  /** What conditions see as `context`. */
  readonly facts: Facts;
  readonly info: GraphQLResolveInfo;
}

/** One protected schema's notes on one execution. They go when the judge is refreshed. */
export interface Run {
  readonly execution: Execution;
  readonly authorizer: Authorizer;
  readonly targets: Targets;
  /** Undefined outside a query, and where each decision must be reported as it is made. */
  readonly early: EarlyAnswers | undefined;
  readonly selections: Map<readonly FieldNode[], Map<string, readonly Selected[]>>;
  readonly facts: Map<FieldNode, Facts>;
}

/** Undefined is a yes. */
export type Outcome = Refusal | undefined;

export function questionOf(guard: Guard, target: Target, self: unknown, facts: Facts): CheckRequest {
  const resource = typeof self === 'object' && self !== null ? self : undefined;
  return { demand: guard.demand, on: target.on, placement: target.placement, resource, context: facts };
}

/** Puts guards to the judge. It never throws or rejects: whatever goes wrong is a refusal. */
export class Enforcer {
  readonly dryRun: boolean;
  readonly #locate: ReadonlyMap<string, Locate>;
  readonly #report: Reporter | undefined;

  constructor(options: ProtectOptions) {
    this.dryRun = options.dryRun === true;
    this.#locate = new Map(Object.entries(options.locate ?? {}));
    this.#report = createReporter(options);
  }

  /** The run that a field is part of, or why there is none. */
  runOf(context: unknown, info: GraphQLResolveInfo): Run | Error {
    try {
      const execution = executionOf(context, info);
      if (!execution) return noSession();
      let run = execution.noteOf(this) as Run | undefined;
      if (!run) {
        const { authorizer } = execution;
        const targets = new Targets(authorizer.tenant, new Locator(this.#locate, context));
        const early =
          info.operation.operation === 'query' && !this.#report ? new EarlyAnswers(this) : undefined;
        run = { execution, authorizer, targets, early, selections: new Map(), facts: new Map() };
        execution.note(this, run);
        execution.early ??= early;
      }
      return run;
    } catch (error) {
      return error instanceof Error ? error : new Error('The session gave no judge.', { cause: error });
    }
  }

  /** Every guard must pass, on every scope that it gives. */
  check(run: Run | Error, guards: readonly Guard[], site: Site): MaybeAsync<Outcome> {
    if (!this.dryRun) forbidCaching(site.info);
    if (run instanceof Error) return this.#failed(undefined, guards[0]!, NOWHERE, site, run);
    return this.#askAll(run, guards, site);
  }

  /** The outcome of guards that take no arguments, if it was worked out with the object's list. */
  recall(
    run: Run | Error,
    guards: readonly Guard[],
    self: unknown,
    info: GraphQLResolveInfo,
  ): Outcome | typeof NOT_KNOWN {
    const early = (run as Partial<Run>).early;
    if (early === undefined) return NOT_KNOWN;
    forbidCaching(info);
    return early.outcome(self, guards);
  }

  #askAll(run: Run, guards: readonly Guard[], site: Site): MaybeAsync<Outcome> {
    let waiting: MaybeAsync<Outcome>[] | undefined;
    for (const guard of guards) {
      let targets: readonly Target[];
      try {
        targets = run.targets.of(guard.scope, site);
      } catch (error) {
        return this.#failed(run, guard, NOWHERE, site, error);
      }
      for (const target of targets) {
        const outcome = this.#ask(run, guard, target, site);
        if (outcome === undefined) continue;
        if (!waiting && !(outcome instanceof Promise)) return outcome;
        (waiting ??= []).push(outcome);
      }
    }
    return waiting && (waiting.length === 1 ? waiting[0] : Promise.all(waiting).then(gravest));
  }

  #ask(run: Run, guard: Guard, target: Target, site: Site): MaybeAsync<Outcome> {
    if (target.locating) return this.#askOnceLocated(run, guard, target, site);
    if (target.failure !== undefined) return this.#failed(run, guard, target, site, target.failure);
    try {
      const guardResult = run.authorizer.ask(questionOf(guard, target, site.self, site.facts));
      return isThenable(guardResult)
        ? this.#awaitVerdict(run, guard, target, site, guardResult)
        : this.#decided(run, guard, target, site, guardResult);
    } catch (error) {
      return this.#failed(run, guard, target, site, error);
    }
  }

  async #askOnceLocated(run: Run, guard: Guard, target: Target, site: Site): Promise<Outcome> {
    await target.locating;
    return this.#ask(run, guard, target, site);
  }

  async #awaitVerdict(
    run: Run,
    guard: Guard,
    target: Target,
    site: Site,
    guardResult: Promise<GuardResult>,
  ): Promise<Outcome> {
    try {
      return this.#decided(run, guard, target, site, await guardResult);
    } catch (error) {
      return this.#failed(run, guard, target, site, error);
    }
  }

  #decided(run: Run, guard: Guard, target: Target, site: Site, answer: GuardResult): Outcome {
    const guardResult = target === NOWHERE && answer.reason !== 'ANONYMOUS' ? noScope(guard, answer) : answer;
    this.#report?.(guard, target === NOWHERE ? null : target.on, guardResult, run.authorizer.subject, site);
    if (this.dryRun || (guardResult.allowed === true && target !== NOWHERE)) return undefined;
    return denial(guardResult.reason, guard.omit);
  }

  #failed(run: Run | undefined, guard: Guard, target: Target, site: Site, error: unknown): Outcome {
    const explanation = error instanceof Error ? error.message : 'Something that is not an Error was thrown.';
    const finding = { allowed: false, reason: 'FAILED', explanation, error } as const;
    this.#report?.(
      guard,
      target === NOWHERE ? null : target.on,
      finding,
      run?.authorizer.subject ?? null,
      site,
    );
    return this.dryRun ? undefined : failure(error);
  }
}

function noScope({ scope }: Guard, { reason }: GuardResult): GuardResult {
  const explanation = scope.kind === 'tenant' ? 'The session has no tenant.' : `${scope.text} gave no ref.`;
  return { allowed: false, reason: reason === 'SUSPENDED' ? reason : 'NO_SCOPE', explanation };
}

function gravest(outcomes: readonly Outcome[]): Outcome {
  return outcomes.find((outcome) => outcome?.kind === 'fail') ?? outcomes.find(Boolean);
}

interface CachePolicy {
  restrict(hint: { maxAge: number; scope: 'PRIVATE' }): void;
  replace: CachePolicy['restrict'];
}

/** Keeps a guarded answer out of Apollo's caches. Even a private one would outlast a revocation. */
export function forbidCaching(info: GraphQLResolveInfo): void {
  const policy = (info as { cacheControl?: { cacheHint?: CachePolicy } }).cacheControl?.cacheHint;
  if (typeof policy?.restrict !== 'function') return;
  policy.restrict({ maxAge: 0, scope: 'PRIVATE' });
  // The resolver runs next, and its `setCacheHint` would replace the restriction.
  policy.replace = policy.restrict;
}
