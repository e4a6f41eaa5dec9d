import {
  GraphQLError,
  responsePathAsArray,
  type FieldNode,
  type GraphQLResolveInfo,
  type Source,
  type SourceLocation,
} from 'graphql';
import type { ErrorCode, RostraError } from '../../model/errors.js';
import type { GuardResult } from '../../model/authorizer.js';

export type ErrorPath = readonly (string | number)[];

/** Why a value is withheld. The message for a guard's no never reveals whether the thing exists. */
export class Denial {
  readonly code: ErrorCode;
  readonly message: string;
  /**
   * `error` and `omit` are a guard's no, under each value of `onDeny`. `failure` means that the guard could
   * not be checked, which OMIT never hides.
   */
  readonly kind: 'omit' | 'error' | 'failure';
  readonly cause: unknown;

  constructor(code: ErrorCode, message: string, kind: Denial['kind'], cause?: unknown) {
    this.code = code;
    this.message = message;
    this.kind = kind;
    this.cause = cause;
  }
}

function createDenials(code: ErrorCode, message: string): readonly [Denial, Denial] {
  return [new Denial(code, message, 'error'), new Denial(code, message, 'omit')];
}

const FORBIDDEN = createDenials('FORBIDDEN', 'You are not allowed to do this.');
const UNAUTHENTICATED = createDenials('UNAUTHENTICATED', 'You must be logged in to do this.');
const SUSPENDED = createDenials('ACCOUNT_SUSPENDED', 'Your account is suspended.');

/** Returns the denial for a guard's no. These objects are shared, so a no allocates nothing here. */
export function getDenial(reason: GuardResult['reason'], omit: boolean): Denial {
  return (reason === 'ANONYMOUS' ? UNAUTHENTICATED : reason === 'SUSPENDED' ? SUSPENDED : FORBIDDEN)[
    omit ? 1 : 0
  ];
}

/** Returns the denial for a check that failed. Only a RostraError's message is shown to the viewer. */
export function createFailure(error: unknown): Denial {
  // This tests the name, not the class, because the session may come from another copy of the package.
  return error instanceof Error && error.name === 'RostraError'
    ? new Denial((error as RostraError).code, error.message, 'failure', error)
    : new Denial('UNAVAILABLE', 'Access could not be checked.', 'failure', error);
}

/**
 * A GraphQLError that skips GraphQLError's constructor. That constructor captures a stack and scans the
 * query's text, which for thousands of denials costs several times as much as the query itself.
 * The path is set, so the executor does not wrap this error in another. There is no `originalError`,
 * because Yoga would then mask it.
 */
class DenialError {
  message: string;
  path: ErrorPath;
  locations: readonly SourceLocation[] | undefined;
  extensions: { code: ErrorCode };
  #nodes: readonly FieldNode[];

  constructor(denial: Denial, nodes: readonly FieldNode[], path: ErrorPath) {
    this.message = denial.message;
    this.path = path;
    this.locations = nodes.every(hasLocation) ? nodes.map(getLocation) : undefined;
    this.extensions = { code: denial.code };
    this.#nodes = nodes;
    if (denial.cause !== undefined) {
      Object.defineProperty(this, 'cause', { value: denial.cause, writable: true, configurable: true });
    }
  }

  get nodes(): readonly FieldNode[] {
    return this.#nodes;
  }

  set nodes(nodes: readonly FieldNode[]) {
    this.#nodes = nodes;
  }

  get source(): Source | undefined {
    return this.#nodes[0]?.loc?.source;
  }

  get positions(): number[] | undefined {
    return this.locations && this.#nodes.map((node) => node.loc!.start);
  }
}

Object.setPrototypeOf(DenialError.prototype, GraphQLError.prototype);
Object.defineProperties(DenialError.prototype, {
  name: { value: 'GraphQLError', writable: true },
  stack: { value: 'GraphQLError: refused by a guard', writable: true },
});

function hasLocation(node: FieldNode): boolean {
  return node.loc?.startToken !== undefined;
}

function getLocation(node: FieldNode): SourceLocation {
  const { line, column } = node.loc!.startToken;
  return { line, column };
}

export function toGraphQLError(
  denial: Denial,
  info: GraphQLResolveInfo,
  path: ErrorPath = responsePathAsArray(info.path),
): GraphQLError {
  return new DenialError(denial, info.fieldNodes, path) as unknown as GraphQLError;
}

/**
 * Returns what a denied field resolves to. Executors treat a returned error as thrown, and a throw is
 * slow.
 */
export function toFieldValue(denial: Denial, info: GraphQLResolveInfo): GraphQLError | null {
  return denial.kind === 'omit' ? null : toGraphQLError(denial, info);
}
