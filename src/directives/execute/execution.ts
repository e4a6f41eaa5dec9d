import type { GraphQLResolveInfo } from 'graphql';
import { RostraError } from '../../model/errors.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../../model/authorizer.js';
import type { EarlyAnswers } from './prefetched-results.js';

type ResponsePath = GraphQLResolveInfo['path'];

/** One run of one operation: its judge, and what has been worked out since the judge last forgot. */
export class Execution {
  readonly session: AuthzSession;
  readonly authorizer: Authorizer;
  /** True once `_entities` has run: from then on, objects may hold the caller's input. */
  hasRepresentations = false;
  /** Only a query has any, and it never forgets. */
  early: EarlyAnswers | undefined;
  readonly #operation: string;
  /** Each protected schema keeps its own notes here. There is seldom more than one. */
  #notes: { readonly owner: object; readonly note: unknown }[] = [];
  #root: ResponsePath | undefined;
  #mayWrite = false;

  constructor(session: AuthzSession, info: GraphQLResolveInfo) {
    this.session = session;
    this.authorizer = session[OPEN_AUTHORIZER]();
    this.#operation = info.operation.operation;
  }

  /**
   * Forgets all answers at each new root field of a mutation, again when its resolver is over, and at
   * each event of a subscription. The path shows these moments, so unguarded fields need no wrapper.
   */
  arriveAt(path: ResponsePath): void {
    if (this.#operation === 'query') return;
    let root = path;
    while (root.prev) root = root.prev;
    if (root !== this.#root) {
      this.#root = root;
      this.#mayWrite = root === path && this.#operation === 'mutation';
      this.#forget();
    } else if (root !== path) {
      this.resolverIsOver();
    }
  }

  noteOf(owner: object): unknown {
    for (const each of this.#notes) if (each.owner === owner) return each.note;
    return undefined;
  }

  note(owner: object, note: unknown): void {
    this.#notes.push({ owner, note });
  }

  resolverIsOver(): void {
    if (!this.#mayWrite) return;
    this.#mayWrite = false;
    this.#forget();
  }

  /** Carries the answers that admitted a subscription's event into the run that delivers it. */
  continueIn(info: GraphQLResolveInfo): void {
    this.#root = info.path;
    attach(this, info);
  }

  #forget(): void {
    this.#notes = [];
    this.authorizer.refresh();
  }
}

/**
 * A context can outlive an operation or be shared by several, but the coerced variables are a new
 * object for each execution, so it is kept on them. In a WeakMap, all that its judge remembers would
 * survive V8's minor collections, which is measurably slower.
 */
const EXECUTION = Symbol('rostra.execution');

function attach(execution: Execution, info: GraphQLResolveInfo): void {
  Object.defineProperty(info.variableValues, EXECUTION, { value: execution, configurable: true });
}

export function findSession(context: unknown): Partial<AuthzSession> | null | undefined {
  return (context as { authz?: AuthzSession } | null | undefined)?.authz;
}

/** Undefined when the context holds no session. */
export function executionOf(context: unknown, info: GraphQLResolveInfo): Execution | undefined {
  const session = findSession(context);
  let execution = (info.variableValues as { [EXECUTION]?: Execution })[EXECUTION];
  if (execution === undefined || execution.session !== session) {
    if (typeof session?.[OPEN_AUTHORIZER] !== 'function') return undefined;
    execution = new Execution(session as AuthzSession, info);
    attach(execution, info);
  }
  execution.arriveAt(info.path);
  return execution;
}

/** What has been worked out ahead for this context's session, in this execution. */
export function earlyAnswersOf(context: unknown, info: GraphQLResolveInfo): EarlyAnswers | undefined {
  const execution = (info.variableValues as { [EXECUTION]?: Execution })[EXECUTION];
  return execution !== undefined && execution.session === findSession(context) ? execution.early : undefined;
}

export function noSession(): RostraError {
  return new RostraError(
    'UNAVAILABLE',
    'There is no Rostra session at context.authz. Give each request one: { authz: rostra.session({ subject }) }.',
  );
}

/** The judge of the operation that a resolver is running in. Its guards ask the same one. */
export function getAuthorizer(context: unknown, info: GraphQLResolveInfo): Authorizer {
  const execution = executionOf(context, info);
  if (!execution) throw noSession();
  return execution.authorizer;
}
