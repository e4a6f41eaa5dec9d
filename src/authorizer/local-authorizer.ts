import type { EvaluatedDecision } from '../engine/decision.js';
import { FOREVER } from '../engine/records.js';
import { assertDefined } from '../model/collections.js';
import type { Demand, Authorizer, CheckRequest, GuardResult } from '../model/authorizer.js';
import type { Caller } from '../runtime/caller.js';
import { allKnown, readCached, readLoaded, type Known, type Place } from './scope-assignments.js';
import { sweeping, type Answers, type Swept } from './check-batch.js';
import { verdictOf } from './guard-result.js';

const ANONYMOUS: GuardResult = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };
const TRUSTED: GuardResult = { allowed: true, reason: 'BYPASS', explanation: 'The caller is trusted.' };

/** Answers guards for one operation. A scope that it has met costs a map look-up, and no promise. */
export class LocalAuthorizer implements Authorizer {
  #known = new Map<string, Known>();
  /** The fields of one row ask about one scope, one after another. */
  #last: Known | undefined;
  #writes = 0;

  constructor(readonly caller: Caller) {}

  get subject(): string | null {
    return this.caller.subject;
  }

  get tenant(): string | null {
    return this.caller.identity.tenant ?? null;
  }

  /** `met` collects the decisions that rested on a condition. */
  ask(request: CheckRequest, met?: EvaluatedDecision[]): GuardResult | Promise<GuardResult> {
    const { caller } = this;
    if (caller.isAnonymous) return ANONYMOUS;
    if (caller.identity.principals?.length === 0) return TRUSTED;
    const known = this.#recall(request) ?? this.#learnAtOnce([request])?.[0];
    if (known) return verdictOf(known, request, met);
    return this.#load([request]).then(([loaded]) =>
      caller.isAnonymous ? ANONYMOUS : verdictOf(assertDefined(loaded), request, met),
    );
  }

  prepare(requests: readonly CheckRequest[]): Promise<void> | undefined {
    if (this.caller.isAnonymous || this.caller.principals.length === 0) return undefined;
    const unknown = requests.filter(
      (request, index) => request.on !== requests[index - 1]?.on && !this.#recall(request),
    );
    return unknown.length === 0 || this.#learnAtOnce(unknown)
      ? undefined
      : this.#load(unknown).then(() => {});
  }

  checkBatch(demands: readonly Demand[], places: readonly Place[]): Answers[] | Promise<Answers[]> {
    const { caller } = this;
    const allSay = ({ allowed, reason }: GuardResult): Answers[] => {
      const answers = demands.map(() => allowed || reason);
      return places.map(() => answers);
    };
    if (caller.isAnonymous) return allSay(ANONYMOUS);
    if (caller.principals.length === 0) return allSay(TRUSTED);
    this.#noteWrites();
    const known = this.#known;
    const read = sweeping(demands);
    const keep = ({ answers, open }: Swept): Answers[] => {
      remember(known, open);
      return answers;
    };
    const swept = caller.isFresh ? readCached(caller, places, read) : undefined;
    if (swept) return keep(swept);
    return readLoaded(caller, places, read).then((loaded) =>
      caller.isAnonymous ? allSay(ANONYMOUS) : keep(loaded),
    );
  }

  refresh(): void {
    this.caller.refresh();
    this.#forget();
  }

  #forget(): void {
    this.#known = new Map();
    this.#last = undefined;
  }

  #noteWrites(): void {
    const { writes } = this.caller.runtime.store;
    if (this.#writes !== writes) this.#forget();
    this.#writes = writes;
  }

  #recall({ on, placement }: CheckRequest): Known | undefined {
    this.#noteWrites();
    const known = this.#last?.on === on ? this.#last : this.#known.get(on);
    if (known === undefined || known.placement !== placement) return undefined;
    if (known.validUntil !== FOREVER && known.validUntil <= this.caller.runtime.now()) return undefined;
    return (this.#last = known);
  }

  #learnAtOnce(places: readonly Place[]): Known[] | undefined {
    return this.caller.isFresh ? remember(this.#known, readCached(this.caller, places, allKnown)) : undefined;
  }

  async #load(places: readonly Place[]): Promise<Known[]> {
    // A write or a refresh replaces this map, so a load that began before it answers only those who waited.
    const known = this.#known;
    return remember(known, await readLoaded(this.caller, places, allKnown));
  }
}

function remember<Found extends Known[] | undefined>(known: Map<string, Known>, found: Found): Found {
  for (const each of found ?? []) known.set(each.on, each);
  return found;
}
