import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import { FOREVER } from '../engine/records.js';
import { Scope } from '../engine/scope.js';
import { standingOf, type Standing } from '../engine/standing.js';
import { present } from '../model/collections.js';
import { quote } from '../model/errors.js';
import type { Demand, Judge, Placement, Question, Verdict } from '../model/judge.js';
import type { Facts } from '../store/facts.js';
import type { Caller } from './caller.js';

const ANONYMOUS: Verdict = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };
const TRUSTED: Verdict = { allowed: true, reason: 'BYPASS', explanation: 'The caller is trusted.' };
const NO_SCOPE: Verdict = {
  allowed: false,
  reason: 'NO_SCOPE',
  explanation: 'The guard names no scope that can be found.',
};

/** What is known of one scope. */
interface Known {
  readonly placement: Placement | null | undefined;
  /** One for each principal; none when there is no such scope. */
  readonly standings: readonly Standing[];
  readonly validUntil: number;
  /** Only those that rest on no condition. */
  readonly verdicts: Map<Demand, Verdict>;
}

/** Answers guards for one operation. A scope that it has met costs a map look-up, and no promise. */
export class LocalJudge implements Judge {
  #known = new Map<string, Known>();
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
    const known = this.#recall(question);
    if (known) return this.#verdict(known, question, met);
    return this.#load([question]).then(([loaded]) =>
      caller.isAnonymous ? ANONYMOUS : this.#verdict(present(loaded), question, met),
    );
  }

  prepare(questions: readonly Question[]): Promise<void> | undefined {
    if (this.caller.isAnonymous || this.caller.principals.length === 0) return undefined;
    const unknown = new Map<string, Question>();
    for (const question of questions) {
      if (!unknown.has(question.on) && !this.#recall(question)) unknown.set(question.on, question);
    }
    return unknown.size === 0 ? undefined : this.#load([...unknown.values()]).then(() => {});
  }

  refresh(): void {
    this.caller.refresh();
    this.#known = new Map();
  }

  #recall(question: Question): Known | undefined {
    const { caller } = this;
    if (this.#writes !== caller.runtime.store.writes) {
      this.#writes = caller.runtime.store.writes;
      this.#known = new Map();
    }
    let known = this.#known.get(question.on);
    if (
      known &&
      known.placement === question.placement &&
      (known.validUntil === FOREVER || known.validUntil > caller.runtime.now())
    ) {
      return known;
    }
    known = caller.isFresh ? this.#learn(caller.runtime.store.reader.cache.facts, question) : undefined;
    if (known) this.#known.set(question.on, known);
    return known;
  }

  async #load(questions: readonly Question[]): Promise<Known[]> {
    const { caller } = this;
    // A write or a refresh replaces this map, so a load that began before it answers only those who waited.
    const remembered = this.#known;
    const canonical = questions.map(({ on, placement }) => this.#canonical(on, placement));
    const scopes = canonical.flatMap((question) => (question ? refsOf(question) : []));
    const facts = await caller.gather({ scopes, holders: caller.principals.map(({ ref }) => ref) });
    return questions.map(({ on, placement }, index) => {
      const question = canonical[index];
      const known = { ...(question ? present(this.#learn(facts, question)) : nowhere()), placement };
      remembered.set(on, known);
      return known;
    });
  }

  /** Undefined when a ref is malformed. */
  #canonical(on: string, placement: Placement | null | undefined): Place | undefined {
    const { rulebook } = this.caller.runtime;
    const parse = (each: Placement | null | undefined): typeof each =>
      each && { ...each, parent: rulebook.parseRef(each.parent), above: parse(each.above) };
    try {
      return { on: rulebook.parseRef(on), placement: parse(placement) };
    } catch {
      return undefined;
    }
  }

  #learn(facts: Facts, { on, placement }: Place): Known | undefined {
    const scope = placed(facts, on, placement);
    if (!scope) return scope === null ? { ...nowhere(), placement } : undefined;
    const now = this.caller.runtime.now();
    const standings: Standing[] = [];
    let validUntil = FOREVER;
    for (const principal of this.caller.identity.principals ?? []) {
      const subject = facts.subject(principal, now, scope);
      if (subject === undefined) return undefined;
      const standing = standingOf(subject, scope);
      validUntil = Math.min(validUntil, standing.validUntil);
      standings.push(standing);
    }
    return { placement, standings, validUntil, verdicts: new Map() };
  }

  #verdict({ standings, verdicts }: Known, question: Question, met?: EvaluatedDecision[]): Verdict {
    const { demand } = question;
    let verdict = verdicts.get(demand);
    if (verdict) return verdict;
    let conditional = false;
    for (const standing of standings) {
      if (demand.kind === 'role') {
        verdict = roleVerdict(standing, demand.match, demand.names);
      } else {
        const now = this.caller.runtime.now();
        for (const name of demand.names) {
          const decision = new EvaluatedDecision(standing, name, question, now);
          if (EvaluatedDecision.evaluationOf(decision).evaluated !== undefined) {
            conditional = true;
            met?.push(decision);
          }
          verdict = decision;
          if (decision.allowed === (demand.match === 'any')) break;
        }
      }
      if (!verdict?.allowed) break;
    }
    verdict ??= NO_SCOPE;
    if (!conditional) verdicts.set(demand, verdict);
    return verdict;
  }
}

type Place = Pick<Question, 'on' | 'placement'>;

function nowhere(): Omit<Known, 'placement'> {
  return { standings: [], validUntil: FOREVER, verdicts: new Map() };
}

function refsOf({ on, placement }: Place): string[] {
  return placement ? [on, ...refsOf({ on: placement.parent, placement: placement.above })] : [on];
}

/** A stored roleable is where Rostra has it; any other, where the host says. Null when neither knows it. */
function placed(
  facts: Facts,
  ref: string,
  placement: Placement | null | undefined,
): Scope | null | undefined {
  const scope = facts.scope(ref);
  if (scope === undefined || scope.record !== null || placement === undefined) return scope;
  const parent = placement && placed(facts, placement.parent, placement.above);
  return parent && new Scope(facts.rulebook, ref, parent, null, placement?.attributes ?? undefined);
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
