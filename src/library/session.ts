import type { Names } from '../model/inputs.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../model/authorizer.js';
import type { CheckOptions } from '../model/methods.js';
import { requireAllowed } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { check } from '../authorizer/checks.js';
import { LocalAuthorizer } from '../authorizer/local-authorizer.js';
import { CALLER, LocalMethods } from './methods.js';

/** Rostra's methods with one subject's rights, for one request. `rostra.session` makes one. */
export class Session<N extends Names = Names> extends LocalMethods<N> implements AuthzSession {
  readonly #caller: Caller;
  readonly #oneRequest: boolean;

  /** Pass `oneRequest` only if the session serves a single request. Its operations then share one read version. */
  constructor(caller: Caller, oneRequest = false) {
    super();
    this.#caller = caller;
    this.#oneRequest = oneRequest;
  }

  get [CALLER](): Caller {
    return this.#caller;
  }

  /** The ref of the session's subject. It is null when anonymous, or once the session has expired. */
  get subject(): string | null {
    return this.#caller.subject;
  }

  /** The ref of the session's tenant, or null. The name `tenant` belongs to the query. */
  get tenantRef(): string | null {
    return this.#caller.identity.tenant ?? null;
  }

  /**
   * Whether the subject has a permission on a scope. An anonymous session has none, and an unknown name is a no.
   *
   * @throws `BAD_USER_INPUT` for a malformed ref, and `UNAVAILABLE` in an outage.
   * @example
   * if (await authz.can('posts:update', 'project:42', { resource: post })) showEditButton();
   */
  async can(permission: N['permission'], on: string, options?: CheckOptions): Promise<boolean> {
    return (await this.#decide(permission, on, options))?.allowed ?? false;
  }

  /**
   * Does as `can`, but throws in place of returning false.
   *
   * @throws `UNAUTHENTICATED`, `ACCOUNT_SUSPENDED` or `FORBIDDEN` unless the subject has the permission.
   * @throws `BAD_USER_INPUT` for a malformed ref, and `UNAVAILABLE` in an outage.
   * @example
   * await authz.require('posts:delete', 'project:42');
   */
  async require(permission: N['permission'], on: string, options?: CheckOptions): Promise<void> {
    requireAllowed(await this.#decide(permission, on, options), permission, on);
  }

  /** A host may keep a context for hours, so each GraphQL operation confirms the cache again. */
  [OPEN_AUTHORIZER](): Authorizer {
    const caller = this.#caller.as(this.#caller.identity);
    if (!this.#oneRequest) caller.refresh();
    return new LocalAuthorizer(caller);
  }

  async #decide(
    permission: string,
    on: string,
    options: CheckOptions | undefined,
  ): Promise<Decision | undefined> {
    const { subject } = this;
    return subject === null ? undefined : check(this.#caller, { ...options, subject, permission, on });
  }
}
