import { EvaluatedDecision } from '../engine/decision.js';
import type { Answer, ClientSetup, GuardInput, QuestionInput } from '../model/remote.js';
import { getOrAdd, assertDefined } from '../model/collections.js';
import { RostraError, badInput } from '../model/errors.js';
import { isObject, type JsonObject } from '../model/json.js';
import type { Demand, Placement, CheckRequest, GuardResult } from '../model/authorizer.js';
import { requireWithin } from '../model/limits.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import { identityActingFor, requireService } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { check, hasRole } from './checks.js';
import { exactlyOne, requireList } from '../runtime/input/validators.js';
import { LocalAuthorizer } from './local-authorizer.js';

const ASKING: Demand = { kind: 'permission', match: 'all', names: ['authz:decisions:read'] };
const MAX_NAMES = 100;

export function clientSetup(caller: Caller): ClientSetup {
  requireService(caller, 'connect a client');
  const { policy, limits } = caller.runtime;
  const { permissions, roles } = buildVocabulary(policy.spec);
  const formats = Array.from(policy.spec.types, ([name, { idFormat }]) => [name, idFormat] as const);
  return {
    permissions: [...permissions],
    roles: [...roles],
    idFormats: Object.fromEntries(formats),
    batchLimit: limits.batch,
  };
}

/** The questions may come from many of a service's users, so a mistake in one must not reach another. */
export async function answers(
  caller: Caller,
  { sessions, questions }: { sessions: readonly object[]; questions: readonly QuestionInput[] },
): Promise<Answer[]> {
  requireService(caller, 'ask for sessions');
  requireList(sessions, caller.runtime.limits);
  requireList(questions, caller.runtime.limits);
  const batch = new Batch(caller, sessions);
  return Promise.all(questions.map((question) => batch.answer(question).catch(failed)));
}

function failed(error: unknown): Answer {
  if (!(error instanceof RostraError) || error.code === 'UNAVAILABLE') throw error;
  return { allowed: false, reads: [], error: { code: error.code, message: error.message } };
}

class Batch {
  readonly #key: LocalAuthorizer;
  readonly #callers = new Map<number, Caller>();
  readonly #authorizers = new Map<Caller, LocalAuthorizer>();

  constructor(
    private readonly caller: Caller,
    private readonly sessions: readonly object[],
  ) {
    this.#key = new LocalAuthorizer(caller);
    // Taken before any session's caller is made, so that they all share one look at the store.
    void caller.readVersion;
  }

  async answer(input: QuestionInput): Promise<Answer> {
    const kind = exactlyOne(input, 'guard', 'check', 'hasRole');
    const asker = this.#asker(input.session);
    const given = { resource: input.resource ?? undefined, context: input.context ?? undefined };
    if (kind === 'guard')
      return this.#guard(asker, { ...this.#questionOf(assertDefined(input.guard)), ...given });

    const asked = assertDefined(input[kind]);
    if (asker.subject !== this.caller.subject) await this.#requireAsking(asked.on);
    if (kind === 'hasRole') return { allowed: await hasRole(asker, asked), reads: [] };
    const decision = await check(asker, { ...asked, ...given });
    const { allowed, reason, explanation, source } = decision;
    return { allowed, reason, explanation, source, reads: readsOf([decision as EvaluatedDecision]) };
  }

  #asker(index: number | null | undefined): Caller {
    if (index == null) return this.caller;
    return getOrAdd(this.#callers, index, () => {
      if (!(index in this.sessions)) throw badInput(`session: There is no session ${index}.`);
      return this.caller.as(identityActingFor(this.caller, this.sessions[index]));
    });
  }

  /** Before the subject's rights are looked at: their refusal would tell the key something about them. */
  async #requireAsking(on: unknown): Promise<void> {
    const scope = this.caller.runtime.policy.parseRef(on);
    if (!(await this.#key.ask({ demand: ASKING, on: scope })).allowed) {
      throw new RostraError('FORBIDDEN', `The key needs "authz:decisions:read" on ${scope}.`);
    }
  }

  /** A guard is a question about the subject, as `can` is. So the key needs the right to ask, not the permission. */
  async #guard(asker: Caller, question: CheckRequest): Promise<Answer> {
    const authorizer = getOrAdd(this.#authorizers, asker, () => {
      const principals = asker.principals.slice(0, 1);
      return new LocalAuthorizer(asker.as({ ...asker.identity, principals }));
    });
    const met: EvaluatedDecision[] = [];
    const [asking, guardResult] = await Promise.all([
      this.#key.ask({ demand: ASKING, on: question.on, placement: question.placement }),
      authorizer.ask(question, met),
    ]);
    if (asking.allowed || authorizer.subject === this.caller.subject)
      return answerOf(guardResult, readsOf(met));
    if (asking.reason === 'NO_SCOPE') return answerOf(asking, []);
    const explanation = `The key needs "authz:decisions:read" on ${question.on}.`;
    return answerOf({ allowed: false, reason: 'NO_RULE', explanation }, []);
  }

  #questionOf({ kind, match, names, on, placement }: GuardInput): CheckRequest {
    if (names.length === 0 || names.length > MAX_NAMES)
      throw badInput(`names: Give from 1 to ${MAX_NAMES} names.`);
    if (match === 'atLeast' && (kind !== 'role' || names.length > 1))
      throw badInput('match: atLeast is for one role.');
    requireWithin(
      this.caller.runtime.limits,
      'treeDepth',
      placement?.length ?? 0,
      'The depth of the placement',
    );
    return { demand: { kind, match, names } as Demand, on, placement: placementOf(placement ?? []) };
  }
}

function placementOf([first, ...above]: readonly (JsonObject | null)[]): Placement | null | undefined {
  if (!first) return first;
  const { parent, attributes } = first;
  if (typeof parent !== 'string' || (attributes != null && !isObject(attributes)))
    throw badInput('placement: Each item must be null, or have a parent and perhaps attributes.');
  return { parent, attributes: attributes as JsonObject | undefined, above: placementOf(above) };
}

function answerOf({ allowed, reason, explanation }: GuardResult, reads: string[][]): Answer {
  return { allowed, reason, explanation, reads };
}

function readsOf(decisions: readonly EvaluatedDecision[]): string[][] {
  const paths = new Map<string, string[]>();
  for (const decision of decisions) {
    const { evaluated = [], assignments } = EvaluatedDecision.getEvaluator(decision);
    for (const { rule } of evaluated) {
      const { reads } = assignments.scope.policy.condition(rule.when);
      for (const variable of ['resource', 'context'] as const) {
        for (const path of reads[variable]) paths.set(JSON.stringify([variable, path]), [variable, ...path]);
      }
    }
  }
  return [...paths.values()];
}
