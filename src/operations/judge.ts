import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import { FOREVER } from '../engine/records.js';
import { areAlike, type Standing } from '../engine/standing.js';
import { present } from '../model/collections.js';
import { quote } from '../model/errors.js';
import type { Answer, Demand, Judge, Question, Verdict } from '../model/judge.js';
import type { Caller } from './caller.js';
import { knownFromCache, loadKnown, type Known, type Place } from './known-places.js';

const ANONYMOUS: Verdict = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };
const TRUSTED: Verdict = { allowed: true, reason: 'BYPASS', explanation: 'The caller is trusted.' };
const NO_SCOPE: Verdict = {
  allowed: false,
  reason: 'NO_SCOPE',
  explanation: 'The guard names no scope that can be found.',
};

type Answers = readonly Answer[];

const MOST_WAYS = 16;

/** Answers guards for one operation. A scope that it has met costs a map look-up, and no promise. */
export class LocalJudge implements Judge {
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
  ask(question: Question, met?: EvaluatedDecision[]): Verdict | Promise<Verdict> {
    const { caller } = this;
    if (caller.isAnonymous) return ANONYMOUS;
    if (caller.identity.principals?.length === 0) return TRUSTED;
    const known = this.#recall(question) ?? this.#learnAtOnce([question])?.[0];
    if (known) return verdictOf(known, question, met);
    return this.#load([question]).then(([loaded]) =>
      caller.isAnonymous ? ANONYMOUS : verdictOf(present(loaded), question, met),
    );
  }

  prepare(questions: readonly Question[]): Promise<void> | undefined {
    if (this.caller.isAnonymous || this.caller.principals.length === 0) return undefined;
    const unknown = questions.filter(
      (question, index) => question.on !== questions[index - 1]?.on && !this.#recall(question),
    );
    return unknown.length === 0 || this.#learnAtOnce(unknown)
      ? undefined
      : this.#load(unknown).then(() => {});
  }

  sweep(demands: readonly Demand[], places: readonly Place[]): Answers[] | Promise<Answers[]> {
    const { caller } = this;
    const allSay = ({ allowed, reason }: Verdict): Answers[] => {
      const answers = demands.map(() => allowed || reason);
      return places.map(() => answers);
    };
    if (caller.isAnonymous) return allSay(ANONYMOUS);
    if (caller.principals.length === 0) return allSay(TRUSTED);
    this.#noteWrites();
    const known = this.#known;
    const found = caller.isFresh ? knownFromCache(caller, places) : undefined;
    if (found) return answersOf(found, demands, known);
    return loadKnown(caller, places).then((loaded) =>
      caller.isAnonymous ? allSay(ANONYMOUS) : answersOf(loaded, demands, known),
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

  #recall({ on, placement }: Question): Known | undefined {
    this.#noteWrites();
    const known = this.#last?.on === on ? this.#last : this.#known.get(on);
    if (known === undefined || known.placement !== placement) return undefined;
    if (known.validUntil !== FOREVER && known.validUntil <= this.caller.runtime.now()) return undefined;
    return (this.#last = known);
  }

  #learnAtOnce(places: readonly Place[]): Known[] | undefined {
    return this.caller.isFresh ? remember(this.#known, knownFromCache(this.caller, places)) : undefined;
  }

  async #load(places: readonly Place[]): Promise<Known[]> {
    // A write or a refresh replaces this map, so a load that began before it answers only those who waited.
    const known = this.#known;
    return remember(known, await loadKnown(this.caller, places));
  }
}

function remember<Found extends Known[] | undefined>(known: Map<string, Known>, found: Found): Found {
  for (const each of found ?? []) known.set(each.on, each);
  return found;
}

/** A list's rows are mostly held in a few ways, so each way is decided once. */
function answersOf(
  found: readonly Known[],
  demands: readonly Demand[],
  remembered: Map<string, Known>,
): Answers[] {
  const ways: { standings: readonly Standing[]; answers: Answers; isSettled: boolean }[] = [];
  return found.map((known) => {
    const { standings } = known;
    let way = ways.find((each) => allAlike(each.standings, standings));
    if (way === undefined) {
      const answers = demands.map((demand) => {
        const met: EvaluatedDecision[] = [];
        const { allowed, reason } = verdictOf(known, { demand, on: known.on }, met);
        return met.length > 0 ? undefined : allowed || reason;
      });
      way = { standings, answers, isSettled: !answers.includes(undefined) };
      if (ways.unshift(way) > MOST_WAYS) ways.pop();
    }
    if (!way.isSettled) remembered.set(known.on, known);
    return way.answers;
  });
}

function allAlike(a: readonly Standing[], b: readonly Standing[]): boolean {
  return a.length === b.length && a.every((standing, at) => areAlike(standing, b[at] as Standing));
}

function verdictOf({ standings }: Known, question: Question, met: EvaluatedDecision[] | undefined): Verdict {
  const { demand } = question;
  let verdict = NO_SCOPE;
  // The key comes first, as in `Workspace.refusing`.
  for (let at = standings.length - 1; at >= 0; at--) {
    const standing = standings[at] as Standing;
    if (demand.kind === 'role') {
      verdict = roleVerdict(standing, demand.match, demand.names);
    } else {
      for (const name of demand.names) {
        const decision = new EvaluatedDecision(standing, name, question, standing.subject.now);
        if (met && EvaluatedDecision.evaluationOf(decision).evaluated !== undefined) met.push(decision);
        verdict = decision;
        if (decision.allowed === (demand.match === 'any')) break;
      }
    }
    if (!verdict.allowed) break;
  }
  return verdict;
}

function roleVerdict(
  standing: Standing,
  match: 'all' | 'any' | 'atLeast',
  names: readonly string[],
): Verdict {
  const allowed = hasRole(standing, match, names);
  return {
    allowed,
    reason: allowed ? 'ROLE_ALLOW' : standing.suspension ? 'SUSPENDED' : 'NO_RULE',
    get explanation() {
      const { subject, scope, suspension } = standing;
      if (suspension) return `${subject.principal.ref} is suspended on ${suspension.on.ref}.`;
      const roles = `${match === 'atLeast' ? 'at least ' : ''}${names.map(quote).join(match === 'any' ? ' or ' : ' and ')}`;
      return `${subject.principal.ref} is ${allowed ? '' : 'not '}${roles} on ${scope.ref}.`;
    },
  };
}
