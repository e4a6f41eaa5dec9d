import type { GraphQLResolveInfo } from 'graphql';
import { RostraError } from '../../model/errors.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../../model/authorizer.js';
import type { PrefetchedResults } from './prefetched-results.js';

type ResponsePath = GraphQLResolveInfo['path'];

/** One execution of one GraphQL operation. It owns the Authorizer, and decides when answers are forgotten. */
export class Execution {
  readonly session: AuthzSession;
  readonly authorizer: Authorizer;
  /** True once `_entities` has run. From then on, an object may contain values that the caller wrote. */
  hasRepresentations = false;
  /** Only a query has these. A query never calls `#forget`, so they need no clearing. */
  prefetched: PrefetchedResults | undefined;
  readonly #operationType: string;
  /** The state of each protected schema's Enforcer. There is seldom more than one, so a list beats a map. */
  #states: { readonly owner: object; readonly state: unknown }[] = [];
  #currentRootField: ResponsePath | undefined;
  /** True from the start of a mutation's root field until its resolver is known to have finished. */
  #mayBeWriting = false;

  constructor(session: AuthzSession, info: GraphQLResolveInfo) {
    this.session = session;
    this.authorizer = session[OPEN_AUTHORIZER]();
    this.#operationType = info.operation.operation;
  }

  /**
   * Forgets all answers at each new root field of a mutation, again when that field's resolver has finished,
   * and at each event of a subscription. The response path shows these moments: a path with another root
   * is a new root field, and a deeper path means that the root resolver has returned. So a root field with
   * no guard needs no wrapper.
   */
  enterField(path: ResponsePath): void {
    if (this.#operationType === 'query') return;
    let root = path;
    while (root.prev) root = root.prev;
    if (root !== this.#currentRootField) {
      this.#currentRootField = root;
      this.#mayBeWriting = root === path && this.#operationType === 'mutation';
      this.#forget();
    } else if (root !== path) {
      this.finishRootResolver();
    }
  }

  /** Forgets the answers from before a mutation's write. It does so at most once for each root field. */
  finishRootResolver(): void {
    if (!this.#mayBeWriting) return;
    this.#mayBeWriting = false;
    this.#forget();
  }

  getState(owner: object): unknown {
    for (const each of this.#states) if (each.owner === owner) return each.state;
    return undefined;
  }

  addState(owner: object, state: unknown): void {
    this.#states.push({ owner, state });
  }

  /** Lets the fields of a subscription's event reuse the answers with which the event was authorized. */
  continueIn(info: GraphQLResolveInfo): void {
    this.#currentRootField = info.path;
    attachExecution(this, info);
  }

  #forget(): void {
    this.#states = [];
    this.authorizer.refresh();
  }
}

/**
 * The Execution is stored under this key on `info.variableValues`, which is a new object for each
 * execution. The context would not do, since it can outlive an operation or be shared by several.
 * A WeakMap is measurably slower, because all that the Authorizer remembers would then survive V8's minor
 * collections.
 */
const EXECUTION = Symbol('rostra.execution');

function attachExecution(execution: Execution, info: GraphQLResolveInfo): void {
  Object.defineProperty(info.variableValues, EXECUTION, { value: execution, configurable: true });
}

export function findSession(context: unknown): Partial<AuthzSession> | null | undefined {
  return (context as { authz?: AuthzSession } | null | undefined)?.authz;
}

/**
 * Returns the Execution that a field is part of, and tells it that the field has been reached. It starts a
 * new one if there is none, or if `context.authz` was replaced. Returns undefined if there is no session.
 */
export function enterExecution(context: unknown, info: GraphQLResolveInfo): Execution | undefined {
  const session = findSession(context);
  let execution = (info.variableValues as { [EXECUTION]?: Execution })[EXECUTION];
  if (execution === undefined || execution.session !== session) {
    if (typeof session?.[OPEN_AUTHORIZER] !== 'function') return undefined;
    execution = new Execution(session as AuthzSession, info);
    attachExecution(execution, info);
  }
  execution.enterField(info.path);
  return execution;
}

/** Returns this execution's prefetched results, unless they were found for another session. */
export function findPrefetchedResults(
  context: unknown,
  info: GraphQLResolveInfo,
): PrefetchedResults | undefined {
  const execution = (info.variableValues as { [EXECUTION]?: Execution })[EXECUTION];
  return execution !== undefined && execution.session === findSession(context)
    ? execution.prefetched
    : undefined;
}

export function noSessionError(): RostraError {
  return new RostraError(
    'UNAVAILABLE',
    'There is no Rostra session at context.authz. Give each request one: { authz: rostra.session({ subject }) }.',
  );
}

/**
 * Returns the Authorizer of the operation that a resolver is running in. Its guards use the same one.
 *
 * @throws {RostraError} `UNAVAILABLE` if there is no session at `context.authz`.
 */
export function getAuthorizer(context: unknown, info: GraphQLResolveInfo): Authorizer {
  const execution = enterExecution(context, info);
  if (!execution) throw noSessionError();
  return execution.authorizer;
}
