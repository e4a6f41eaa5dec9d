import { EvaluatedDecision } from '../engine/decision.js';
import type { CheckRequest, Demand, GuardResult, Placement } from '../model/authorizer.js';
import { assertDefined, getOrAdd } from '../model/collections.js';
import { RostraError, badInput } from '../model/errors.js';
import { isObject, type JsonObject } from '../model/json.js';
import { requireWithin } from '../model/limits.js';
import type { Answer, GuardInput, QuestionInput } from '../model/remote.js';
import { identityActingFor } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { parseInput } from '../runtime/input/schemas.js';
import { exactlyOne } from '../runtime/input/validators.js';
import { check, checkRole } from './checks.js';
import { LocalAuthorizer } from './local-authorizer.js';

const DECISIONS_READ: Demand = { kind: 'permission', match: 'all', names: ['authz:decisions:read'] };
const MAX_NAMES = 100;

/**
 * Answers one `answers` query: the guards and checks of a remote client's sessions. The questions may come from many
 * of a service's users, so a mistake in one is an error in its own answer, and does not fail the others.
 */
export class RemoteAnswers {
  /** Authorizes the service's key by itself. */
  readonly #keyAuthorizer: LocalAuthorizer;
  readonly #callers = new Map<number, Caller>();
  readonly #subjectAuthorizers = new Map<Caller, LocalAuthorizer>();

  constructor(
    private readonly caller: Caller,
    private readonly sessions: readonly object[],
  ) {
    this.#keyAuthorizer = new LocalAuthorizer(caller);
    // Taking the read version now lets every session's caller inherit it, so they share one statement.
    void caller.readVersion;
  }

  answer(question: QuestionInput): Promise<Answer> {
    return this.#answer(question).catch(toErrorAnswer);
  }

  async #answer(question: QuestionInput): Promise<Answer> {
    const kind = exactlyOne(question, 'guard', 'check', 'hasRole');
    const caller = this.#getCaller(question.session);
    const data = { resource: question.resource ?? undefined, context: question.context ?? undefined };
    if (kind === 'guard')
      return this.#answerGuard(caller, { ...this.#parseGuard(assertDefined(question.guard)), ...data });
    const input = assertDefined(question[kind]);
    if (caller.subject !== this.caller.subject) await this.#requireKeyMayAsk(input.on);
    if (kind === 'hasRole')
      return { allowed: await checkRole(caller, parseInput(caller, 'hasRole', input)), reads: [] };
    const decision = await check(caller, { ...input, ...data });
    const { allowed, reason, explanation, source } = decision;
    return {
      allowed,
      reason,
      explanation,
      source,
      reads: listConditionPaths([decision as EvaluatedDecision]),
    };
  }

  #getCaller(session: number | null | undefined): Caller {
    if (session == null) return this.caller;
    return getOrAdd(this.#callers, session, () => {
      if (!(session in this.sessions)) throw badInput(`session: There is no session ${session}.`);
      return this.caller.as(identityActingFor(this.caller, this.sessions[session]));
    });
  }

  /** The error names the key, since a host may pass it on to a user who lacks nothing. */
  async #requireKeyMayAsk(on: unknown): Promise<void> {
    const scope = this.caller.runtime.policy.parseRef(on);
    if (!(await this.#keyAuthorizer.ask({ demand: DECISIONS_READ, on: scope })).allowed) {
      throw new RostraError('FORBIDDEN', `The key needs "authz:decisions:read" on ${scope}.`);
    }
  }

  /** A guard asks about the subject, as `can` does. So the key needs the right to ask, and not the permission itself. */
  async #answerGuard(caller: Caller, request: CheckRequest): Promise<Answer> {
    const authorizer = getOrAdd(this.#subjectAuthorizers, caller, () => {
      const principals = caller.principals.slice(0, 1);
      return new LocalAuthorizer(caller.as({ ...caller.identity, principals }));
    });
    const conditional: EvaluatedDecision[] = [];
    const [keyResult, result] = await Promise.all([
      this.#keyAuthorizer.ask({ demand: DECISIONS_READ, on: request.on, placement: request.placement }),
      authorizer.ask(request, conditional),
    ]);
    if (keyResult.allowed || authorizer.subject === this.caller.subject)
      return toAnswer(result, listConditionPaths(conditional));
    if (keyResult.reason === 'NO_SCOPE') return toAnswer(keyResult, []);
    const explanation = `The key needs "authz:decisions:read" on ${request.on}.`;
    return toAnswer({ allowed: false, reason: 'NO_RULE', explanation }, []);
  }

  #parseGuard({ kind, match, names, on, placement }: GuardInput): CheckRequest {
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
    return { demand: { kind, match, names } as Demand, on, placement: parsePlacement(placement ?? []) };
  }
}

function parsePlacement([first, ...above]: readonly (JsonObject | null)[]): Placement | null | undefined {
  if (!first) return first;
  const { parent, attributes } = first;
  if (typeof parent !== 'string' || (attributes != null && !isObject(attributes)))
    throw badInput('placement: Each item must be null, or have a parent and perhaps attributes.');
  return { parent, attributes: attributes as JsonObject | undefined, above: parsePlacement(above) };
}

function toAnswer({ allowed, reason, explanation }: GuardResult, reads: string[][]): Answer {
  return { allowed, reason, explanation, reads };
}

/** An outage fails the whole query, and so does an error that Rostra did not mean to throw. */
function toErrorAnswer(error: unknown): Answer {
  if (!(error instanceof RostraError) || error.code === 'UNAVAILABLE') throw error;
  return { allowed: false, reads: [], error: { code: error.code, message: error.message } };
}

/** The paths of `resource` and `context` that the evaluated conditions name. The client must have sent those. */
function listConditionPaths(decisions: readonly EvaluatedDecision[]): string[][] {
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
