import type { EvaluatedDecision } from '../engine/decision.js';
import { FOREVER } from '../engine/records.js';
import type { Authorizer, CheckRequest, Demand, GuardResult } from '../model/authorizer.js';
import { assertDefined } from '../model/collections.js';
import type { Caller } from '../runtime/caller.js';
import { checkEachTarget, type CheckedBatch, type TargetResults } from './check-batch.js';
import { evaluateGuard } from './evaluate-guard.js';
import {
  readAllAssignments,
  readFresh,
  readFromCache,
  type CheckTarget,
  type TargetAssignments,
} from './target-reader.js';

const ANONYMOUS: GuardResult = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };
const ALLOWED_AS_TRUSTED: GuardResult = {
  allowed: true,
  reason: 'BYPASS',
  explanation: 'The caller is trusted.',
};

type AssignmentsByRef = Map<string, TargetAssignments>;

/**
 * Answers the guards of one GraphQL operation from this process's store. It remembers what the caller holds on each
 * target, so a second guard there costs a map look-up and no promise. It forgets everything on `refresh` and after
 * any write of this process, and forgets a target when one of its assignments expires.
 */
export class LocalAuthorizer implements Authorizer {
  #remembered: AssignmentsByRef = new Map();
  /** The target of the last request. The fields of one row ask about the same one, one after another. */
  #last: TargetAssignments | undefined;
  #writes = 0;

  constructor(readonly caller: Caller) {}

  get subject(): string | null {
    return this.caller.subject;
  }

  get tenant(): string | null {
    return this.caller.identity.tenant ?? null;
  }

  /** Each decision that evaluated a condition is added to `conditional`. */
  ask(request: CheckRequest, conditional?: EvaluatedDecision[]): GuardResult | Promise<GuardResult> {
    const { caller } = this;
    if (caller.isAnonymous) return ANONYMOUS;
    if (caller.identity.principals?.length === 0) return ALLOWED_AS_TRUSTED;
    const assignments = this.#recall(request) ?? this.#readIfFresh([request])?.[0];
    if (assignments) return evaluateGuard(assignments, request, conditional);
    // The session may expire while the load is under way.
    return this.#load([request]).then(([loaded]) =>
      caller.isAnonymous ? ANONYMOUS : evaluateGuard(assertDefined(loaded), request, conditional),
    );
  }

  prepare(requests: readonly CheckRequest[]): Promise<void> | undefined {
    if (this.caller.isAnonymous || this.caller.principals.length === 0) return undefined;
    const unknown = requests.filter(
      (request, index) => request.on !== requests[index - 1]?.on && !this.#recall(request),
    );
    return unknown.length === 0 || this.#readIfFresh(unknown)
      ? undefined
      : this.#load(unknown).then(() => {});
  }

  checkBatch(
    demands: readonly Demand[],
    targets: readonly CheckTarget[],
  ): TargetResults[] | Promise<TargetResults[]> {
    const { caller } = this;
    const sameForAll = ({ allowed, reason }: GuardResult): TargetResults[] => {
      const results = demands.map(() => allowed || reason);
      return targets.map(() => results);
    };
    if (caller.isAnonymous) return sameForAll(ANONYMOUS);
    if (caller.principals.length === 0) return sameForAll(ALLOWED_AS_TRUSTED);
    this.#forgetAfterWrite();
    const remembered = this.#remembered;
    const read = checkEachTarget(demands);
    const finish = ({ results, undecided }: CheckedBatch): TargetResults[] => {
      remember(remembered, undecided);
      return results;
    };
    const batch = caller.isFresh ? readFromCache(caller, targets, read) : undefined;
    if (batch) return finish(batch);
    return readFresh(caller, targets, read).then((loaded) =>
      caller.isAnonymous ? sameForAll(ANONYMOUS) : finish(loaded),
    );
  }

  refresh(): void {
    this.caller.refresh();
    this.#forget();
  }

  #forget(): void {
    this.#remembered = new Map();
    this.#last = undefined;
  }

  #forgetAfterWrite(): void {
    const { writes } = this.caller.runtime.store;
    if (this.#writes !== writes) this.#forget();
    this.#writes = writes;
  }

  #recall({ on, placement }: CheckRequest): TargetAssignments | undefined {
    this.#forgetAfterWrite();
    const found = this.#last?.on === on ? this.#last : this.#remembered.get(on);
    if (found === undefined || found.placement !== placement) return undefined;
    if (found.validUntil !== FOREVER && found.validUntil <= this.caller.runtime.now()) return undefined;
    return (this.#last = found);
  }

  /** Reads from the shared cache, if that has been confirmed for this request and has all the records. */
  #readIfFresh(targets: readonly CheckTarget[]): TargetAssignments[] | undefined {
    if (!this.caller.isFresh) return undefined;
    return remember(this.#remembered, readFromCache(this.caller, targets, readAllAssignments));
  }

  async #load(targets: readonly CheckTarget[]): Promise<TargetAssignments[]> {
    // Forgetting replaces the map. A load that began before then fills the old one, and serves only those who waited.
    const remembered = this.#remembered;
    return remember(remembered, await readFresh(this.caller, targets, readAllAssignments));
  }
}

function remember<Found extends TargetAssignments[] | undefined>(
  remembered: AssignmentsByRef,
  found: Found,
): Found {
  for (const each of found ?? []) remembered.set(each.on, each);
  return found;
}
