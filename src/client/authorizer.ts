import type { Answer } from '../model/remote.js';
import { getOrAdd } from '../model/collections.js';
import type { Demand, Authorizer, Placement, CheckRequest, GuardResult } from '../model/authorizer.js';
import type { Asker } from './asker.js';
import { asOutage } from './failures.js';
import type { SessionIdentity } from './identity.js';
import { exactJson } from './json.js';
import type { Link } from './link.js';
import { Uncopyable, copyOf, type Given, type Path } from './paths.js';

const ANONYMOUS: GuardResult = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };

/** What is known of one demand on one scope. */
interface Known {
  readonly placement: Placement | null | undefined;
  readonly shared: Map<string, Promise<Answer>>;
  /** An answer that rests on nothing in the objects. */
  plain?: GuardResult;
  /** Conditions are pure, so an answer holds for any objects that agree on the paths that it rests on. */
  readonly conditional: Map<
    string,
    { readonly reads: readonly Path[]; readonly guardResults: Map<string, GuardResult> }
  >;
}

/** Answers guards for one operation by asking the server, which alone knows the rule. */
export class RemoteAuthorizer implements Authorizer {
  #known = new Map<Demand, Map<string, Known>>();
  #writes = 0;

  constructor(
    private readonly link: Link,
    private readonly asker: Asker,
    private readonly identity: SessionIdentity,
  ) {}

  get subject(): string | null {
    return this.identity.subject;
  }

  get tenant(): string | null {
    return this.identity.tenant;
  }

  ask(question: CheckRequest): GuardResult | Promise<GuardResult> {
    if (this.subject === null) return ANONYMOUS;
    const known = this.#knownOf(question);
    return known.plain ?? recall(known, question) ?? this.#load(known, question);
  }

  prepare(questions: readonly CheckRequest[]): Promise<void> | undefined {
    const loading = questions.map((question) => this.ask(question)).filter((each) => each instanceof Promise);
    return loading.length === 0 ? undefined : Promise.all(loading).then(() => {});
  }

  refresh(): void {
    this.#known = new Map();
  }

  #knownOf({ demand, on, placement }: CheckRequest): Known {
    if (this.#writes !== this.link.writes) {
      this.#writes = this.link.writes;
      this.refresh();
    }
    const scopes = getOrAdd(this.#known, demand, () => new Map<string, Known>());
    let known = scopes.get(on);
    if (!known || known.placement !== placement)
      scopes.set(on, (known = { placement, shared: new Map(), conditional: new Map() }));
    return known;
  }

  async #load(known: Known, question: CheckRequest): Promise<GuardResult> {
    const { kind, match, names } = question.demand;
    try {
      const guard = { kind, match, names, on: question.on, placement: listOf(question.placement) };
      const { answer, copy } = await this.asker.decide({
        session: this.identity.json,
        question: `"guard":${guard.placement ? exactJson(guard) : JSON.stringify(guard)}`,
        topic: `${kind} ${names.join('\t')}`,
        given: question,
        shared: known.shared,
      });
      const { allowed, reason, explanation, reads } = answer;
      const guardResult = { allowed, reason, explanation } as GuardResult;
      if (reads.length === 0) known.plain = guardResult;
      else {
        const { guardResults } = getOrAdd(known.conditional, JSON.stringify(reads), () => ({
          reads,
          guardResults: new Map(),
        }));
        // From what was sent, since the object may have changed while the answer was on its way.
        guardResults.set(copyOf(JSON.parse(copy) as Given, reads), guardResult);
      }
      return this.subject === null ? ANONYMOUS : guardResult;
    } catch (error) {
      if (error instanceof Uncopyable)
        return { allowed: false, reason: 'NO_RULE', explanation: error.message };
      if (this.subject === null) return ANONYMOUS;
      throw asOutage(error);
    }
  }
}

function recall({ conditional }: Known, given: Given): GuardResult | undefined {
  for (const { reads, guardResults } of conditional.values()) {
    try {
      const guardResult = guardResults.get(copyOf(given, reads));
      if (guardResult) return guardResult;
    } catch {
      // This object may not meet those conditions at all.
    }
  }
  return undefined;
}

function listOf(placement: Placement | null | undefined): unknown[] | undefined {
  if (!placement) return placement === null ? [null] : undefined;
  const { parent, attributes, above } = placement;
  return [{ parent, attributes }, ...(listOf(above) ?? [])];
}
