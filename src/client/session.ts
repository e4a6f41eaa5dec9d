import { RostraError } from '../model/errors.js';
import type { Names } from '../model/inputs.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../model/authorizer.js';
import type { CheckOptions } from '../model/methods.js';
import { requireAllowed } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import { unavailable } from './errors.js';
import type { SessionIdentity } from './identity.js';
import { RemoteAuthorizer } from './authorizer.js';
import { RemoteMethods, type Remote } from './methods.js';

/** Rostra's methods for one request, with no more rights than both its subject and the client's key have. */
export class RemoteSession<N extends Names = Names> extends RemoteMethods<N> implements AuthzSession {
  readonly #remote: Remote;
  readonly #identity: SessionIdentity;

  constructor(remote: Remote, identity: SessionIdentity) {
    super(remote, identity);
    this.#remote = remote;
    this.#identity = identity;
  }

  /** Null when anonymous. */
  get subject(): string | null {
    return this.#identity.subject;
  }

  /** The ref of the session's tenant. (`tenant` is the query of that name.) */
  get tenantRef(): string | null {
    return this.#identity.tenant;
  }

  /** Whether the subject has a permission there. An anonymous session has none. */
  async can(permission: N['permission'], on: string, options?: CheckOptions): Promise<boolean> {
    return (await this.#decide(permission, on, options))?.allowed ?? false;
  }

  /** Throws `UNAUTHENTICATED`, `ACCOUNT_SUSPENDED` or `FORBIDDEN` unless the subject has the permission. */
  async require(permission: N['permission'], on: string, options?: CheckOptions): Promise<void> {
    requireAllowed(await this.#decide(permission, on, options), permission, on);
  }

  [OPEN_AUTHORIZER](): Authorizer {
    return new RemoteAuthorizer(this.#remote.apiClient, this.#remote.checker, this.#identity);
  }

  async #decide(
    permission: string,
    on: string,
    options: CheckOptions | undefined,
  ): Promise<Decision | undefined> {
    const { subject } = this;
    if (subject === null) return undefined;
    try {
      return await this.check({ ...options, subject, permission, on });
    } catch (error) {
      if (this.subject === null) return undefined;
      // These would be about the key, and a host passes this error on to its user.
      const isAboutKey =
        error instanceof RostraError && ['UNAUTHENTICATED', 'ACCOUNT_SUSPENDED'].includes(error.code);
      throw isAboutKey ? unavailable("refused this service's key", error) : error;
    }
  }
}
