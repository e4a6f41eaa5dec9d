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

/** Why a value is withheld, in words that are the same whatever exists. */
export class Refusal {
  readonly code: ErrorCode;
  readonly message: string;
  /** `omit` and `deny` are a guard's no. `fail` is no answer at all, which OMIT never hides. */
  readonly kind: 'omit' | 'deny' | 'fail';
  readonly cause: unknown;

  constructor(code: ErrorCode, message: string, kind: Refusal['kind'], cause?: unknown) {
    this.code = code;
    this.message = message;
    this.kind = kind;
    this.cause = cause;
  }
}

function pair(code: ErrorCode, message: string): readonly [Refusal, Refusal] {
  return [new Refusal(code, message, 'deny'), new Refusal(code, message, 'omit')];
}

const FORBIDDEN = pair('FORBIDDEN', 'You are not allowed to do this.');
const UNAUTHENTICATED = pair('UNAUTHENTICATED', 'You must be logged in to do this.');
const SUSPENDED = pair('ACCOUNT_SUSPENDED', 'Your account is suspended.');

export function denial(reason: GuardResult['reason'], omit: boolean): Refusal {
  return (reason === 'ANONYMOUS' ? UNAUTHENTICATED : reason === 'SUSPENDED' ? SUSPENDED : FORBIDDEN)[
    omit ? 1 : 0
  ];
}

export function failure(error: unknown): Refusal {
  // By name, since the session may come from another copy of the package.
  return error instanceof Error && error.name === 'RostraError'
    ? new Refusal((error as RostraError).code, error.message, 'fail', error)
    : new Refusal('UNAVAILABLE', 'Access could not be checked.', 'fail', error);
}

/**
 * A GraphQLError in all but its constructor, which would capture a stack and scan the query's text:
 * with thousands of denials, that costs several times the query itself. Its path is set, so the
 * executor does not wrap it. It has no `originalError`, which Yoga would mask.
 */
class RefusalError {
  message: string;
  path: readonly (string | number)[];
  locations: readonly SourceLocation[] | undefined;
  extensions: { code: ErrorCode };
  #nodes: readonly FieldNode[];

  constructor(refusal: Refusal, nodes: readonly FieldNode[], path: readonly (string | number)[]) {
    this.message = refusal.message;
    this.path = path;
    this.locations = nodes.every(hasPosition) ? nodes.map(locationOf) : undefined;
    this.extensions = { code: refusal.code };
    this.#nodes = nodes;
    if (refusal.cause !== undefined) {
      Object.defineProperty(this, 'cause', { value: refusal.cause, writable: true, configurable: true });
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

Object.setPrototypeOf(RefusalError.prototype, GraphQLError.prototype);
Object.defineProperties(RefusalError.prototype, {
  name: { value: 'GraphQLError', writable: true },
  stack: { value: 'GraphQLError: refused by a guard', writable: true },
});

function hasPosition(node: FieldNode): boolean {
  return node.loc?.startToken !== undefined;
}

function locationOf(node: FieldNode): SourceLocation {
  const { line, column } = node.loc!.startToken;
  return { line, column };
}

export function errorOf(
  refusal: Refusal,
  info: GraphQLResolveInfo,
  path: readonly (string | number)[] = responsePathAsArray(info.path),
): GraphQLError {
  return new RefusalError(refusal, info.fieldNodes, path) as unknown as GraphQLError;
}

/** What a refused field resolves to. Executors treat a returned error as thrown, and a throw is slow. */
export function refuse(refusal: Refusal, info: GraphQLResolveInfo): GraphQLError | null {
  return refusal.kind === 'omit' ? null : errorOf(refusal, info);
}
