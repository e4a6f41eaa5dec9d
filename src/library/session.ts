import type { Names } from '../model/inputs.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../model/authorizer.js';
import type { CheckOptions } from '../model/methods.js';
import { requireAllowed } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { check } from '../authorizer/checks.js';
import { LocalAuthorizer } from '../authorizer/local-authorizer.js';
import { CALLER, LocalMethods } from './methods.js';

/** Rostra's methods with one subject's rights, for one request. */
export class Session<N extends Names = Names> extends LocalMethods<N> implements AuthzSession {
  readonly #caller: Caller;
  readonly #oneRequest: boolean;

  /** `oneRequest` vouches that no operation will run in it that began after it was made. */
  constructor(caller: Caller, oneRequest = false) {
    super();
    this.#caller = caller;
    this.#oneRequest = oneRequest;
  }

  get [CALLER](): Caller {
    return this.#caller;
  }

  /** Null when anonymous. */
  get subject(): string | null {
    return this.#caller.subject;
  }

  /** The ref of the session's tenant. (`tenant` is the query of that name.) */
  get tenantRef(): string | null {
    return this.#caller.identity.tenant ?? null;
  }

  /** Whether the subject has a permission there. An anonymous session has none. */
  async can(permission: N['permission'], on: string, options?: CheckOptions): Promise<boolean> {
    return (await this.#decide(permission, on, options))?.allowed ?? false;
  }

  /** Throws `UNAUTHENTICATED`, `ACCOUNT_SUSPENDED` or `FORBIDDEN` unless the subject has the permission. */
  async require(permission: N['permission'], on: string, options?: CheckOptions): Promise<void> {
    requireAllowed(await this.#decide(permission, on, options), permission, on);
  }

  /** A host may keep a context for hours, so each operation looks at the store anew. */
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
