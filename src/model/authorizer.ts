/*
 * The boundary between guards and whatever answers them. `directives/` knows only these types, so the same guards
 * run against the local engine (`LocalAuthorizer`) and against a server (`RemoteAuthorizer`).
 *
 * A session can meet a `protect` from another installed copy of the package. So the text of `OPEN_AUTHORIZER`, and
 * the names of the required members of `Authorizer` and `CheckRequest`, must not change.
 */
import type { JsonObject } from './json.js';
import type { Reason } from './results.js';

/**
 * The permissions or roles that a guard needs. Make one for each guard and reuse it, since an authorizer may
 * remember results by its identity.
 */
export type Demand =
  | { readonly kind: 'permission'; readonly match: 'all' | 'any'; readonly names: readonly string[] }
  | { readonly kind: 'role'; readonly match: 'all' | 'any' | 'atLeast'; readonly names: readonly string[] };

/** Where the host says that a row sits. It is used only when Rostra does not store the row itself. */
export interface Placement {
  readonly parent: string;
  readonly attributes?: JsonObject | null | undefined;
  /** The placement of `parent`, when the host locates that type too. */
  readonly above?: Placement | null | undefined;
}

/** One guard, asked about one scope. */
export interface CheckRequest {
  readonly demand: Demand;
  /** `global` or a ref. It has not been validated, and a malformed one is a no. */
  readonly on: string;
  /** Null when the host knows no such row. The answer is then no, unless Rostra stores the row. */
  readonly placement?: Placement | null | undefined;
  /** Any object. Only the paths that a condition names are read from it. */
  readonly resource?: object | undefined;
  readonly context?: object | undefined;
}

export interface GuardResult {
  readonly allowed: boolean;
  /** `ANONYMOUS` also covers a session past its expiry. `NO_SCOPE` is a malformed ref or an unknown row. */
  readonly reason: Reason | 'ANONYMOUS' | 'NO_SCOPE';
  /** It is built when it is read. It may name things that the viewer cannot see, so it is for the host's logs. */
  readonly explanation: string;
}

/**
 * One result of `checkBatch`: true for a yes, or the reason for a no. It is undefined where a condition decides.
 * The guard must then call `ask`, with the row's data.
 */
export type BatchResult = true | GuardResult['reason'] | undefined;

/** Answers the guards of one GraphQL operation. It rejects with `UNAVAILABLE` when it cannot know. */
export interface Authorizer {
  /** It is null when anonymous, and for the operator. */
  readonly subject: string | null;
  readonly tenant: string | null;
  /** Returns at once, with no promise, when the answer is known. The requests of one tick share one load. */
  ask(request: CheckRequest): GuardResult | Promise<GuardResult>;
  /** Loads what these requests need, so that `ask` answers at once. It returns undefined if nothing is missing. */
  prepare(requests: readonly CheckRequest[]): Promise<void> | undefined;
  /**
   * Checks the same demands on many scopes, and returns one list of results for each scope. It saves a long list
   * from calling `ask` for every field of every row.
   */
  checkBatch?(
    demands: readonly Demand[],
    scopes: readonly Pick<CheckRequest, 'on'>[],
  ): (readonly BatchResult[])[] | Promise<(readonly BatchResult[])[]>;
  /** Forgets every answer. The next one reflects all writes that have returned, in any process. */
  refresh(): void;
}

export const OPEN_AUTHORIZER: unique symbol = Symbol.for('rostra.openJudge');

/** What `protect` needs to find at `context.authz`: a local or a remote session. */
export interface AuthzSession {
  /** Returns an authorizer that has answered nothing yet. Call it once for each GraphQL operation. */
  [OPEN_AUTHORIZER](): Authorizer;
}

/** The names that a schema may use in its guards. `protect` needs them to find misspellings before anything runs. */
export interface Vocabulary {
  /** Permissions, CRUD names and aliases, the built-in ones included. */
  readonly permissions: readonly string[];
  /** The policy's roles and seed roles. */
  readonly roles: readonly string[];
  readonly types: readonly string[];
}
