import type { JsonObject } from './json.js';
import type { Reason } from './results.js';

/** What a guard demands. Make one per guard and reuse it: a judge remembers answers by its identity. */
export type Demand =
  | { readonly kind: 'permission'; readonly match: 'all' | 'any'; readonly names: readonly string[] }
  | { readonly kind: 'role'; readonly match: 'all' | 'any' | 'atLeast'; readonly names: readonly string[] };

/** Where the host says that a row sits. It is used only when Rostra does not store the row itself. */
export interface Placement {
  readonly parent: string;
  readonly attributes?: JsonObject | null | undefined;
  /** The same for `parent`, when the host locates that type too. */
  readonly above?: Placement | null | undefined;
}

export interface CheckRequest {
  readonly demand: Demand;
  /** `global` or a ref, not yet checked. A malformed one is a no. */
  readonly on: string;
  /** Null when the host knows no such row: then it is a no, unless Rostra stores it. */
  readonly placement?: Placement | null | undefined;
  /** Any object. Only the paths that a condition names are read from it. */
  readonly resource?: object | undefined;
  readonly context?: object | undefined;
}

export interface GuardResult {
  readonly allowed: boolean;
  /** `ANONYMOUS` also covers a session past its expiry; `NO_SCOPE` is a malformed ref or an unknown row. */
  readonly reason: Reason | 'ANONYMOUS' | 'NO_SCOPE';
  /** Built when read. It may name things that the viewer cannot see, so it is for the host's logs. */
  readonly explanation: string;
}

/** A yes, or the reason for a no. Undefined where a condition decides, so that it must be asked in full. */
export type BatchResult = true | GuardResult['reason'] | undefined;

/** Answers one GraphQL operation's questions. It rejects with `UNAVAILABLE` when it cannot know. */
export interface Authorizer {
  /** Null when anonymous, and for the operator. */
  readonly subject: string | null;
  readonly tenant: string | null;
  /** Makes no promise when the answer is known. The questions of one tick share one load. */
  ask(request: CheckRequest): GuardResult | Promise<GuardResult>;
  /** Loads what these questions need, so that `ask` answers at once. Undefined when nothing is missing. */
  prepare(requests: readonly CheckRequest[]): Promise<void> | undefined;
  /** For each of many scopes, the answers to the same demands. It spares a long list a question for each field. */
  checkBatch?(
    demands: readonly Demand[],
    scopes: readonly Pick<CheckRequest, 'on'>[],
  ): (readonly BatchResult[])[] | Promise<(readonly BatchResult[])[]>;
  /** Forgets every answer: the next one reflects all writes that have returned, in any process. */
  refresh(): void;
}

/** Registered, so that a session works with a `protect` from another copy of the package. */
export const OPEN_AUTHORIZER: unique symbol = Symbol.for('rostra.openJudge');

/** What `protect` needs to find at `context.authz`. Local and remote sessions both are one. */
export interface AuthzSession {
  /** A judge that has answered nothing yet. Call it once for each operation. */
  [OPEN_AUTHORIZER](): Authorizer;
}

/** The names that a schema may use, for finding its mistakes before it runs. */
export interface Vocabulary {
  /** Permissions, CRUD names and aliases, the built-in ones included. */
  readonly permissions: readonly string[];
  /** The policy's roles and seed roles. */
  readonly roles: readonly string[];
  readonly types: readonly string[];
}
