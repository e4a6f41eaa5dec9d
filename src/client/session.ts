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

/**
 * Rostra's methods for one request, made by `RostraClient.session`. It has only the rights that both its
 * subject and the client's key have.
 */
export class RemoteSession<N extends Names = Names> extends RemoteMethods<N> implements AuthzSession {
  readonly #remote: Remote;
  readonly #identity: SessionIdentity;

  constructor(remote: Remote, identity: SessionIdentity) {
    super(remote, identity);
    this.#remote = remote;
    this.#identity = identity;
  }

  /**
   * The ref of the session's subject, such as `user:ada`. It is null if the session is anonymous or has
   * expired.
   */
  get subject(): string | null {
    return this.#identity.subject;
  }

  /**
   * The ref of the session's tenant, or null if it has none. (The method `tenant` is the query of that name.)
   */
  get tenantRef(): string | null {
    return this.#identity.tenant;
  }

  /**
   * Returns whether the subject has a permission on a scope. An anonymous or expired session has none.
   *
   * @param options The `resource` and `context` for conditions. Only the paths that conditions read are sent.
   * @throws `BAD_USER_INPUT` if the ref or an option is malformed, or a condition reads what JSON cannot
   *   carry.
   * @throws `FORBIDDEN` if the client's key lacks `authz:decisions:read` on the scope.
   * @throws `UNAVAILABLE` if the server cannot be reached, or no longer accepts the key.
   * @example
   * ```ts
   * if (await session.can('posts:update', 'project:42', { resource: post })) showEditor();
   * ```
   */
  async can(permission: N['permission'], on: string, options?: CheckOptions): Promise<boolean> {
    return (await this.#decide(permission, on, options))?.allowed ?? false;
  }

  /**
   * Resolves if the subject has a permission on a scope, and throws otherwise.
   *
   * @throws `UNAUTHENTICATED` if the session is anonymous or has expired.
   * @throws `ACCOUNT_SUSPENDED` if the subject is suspended there.
   * @throws `FORBIDDEN` if the subject lacks the permission.
   * @throws Any error that {@link RemoteSession.can} throws.
   * @example
   * ```ts
   * await session.require('posts:delete', 'project:42');
   * ```
   */
  async require(permission: N['permission'], on: string, options?: CheckOptions): Promise<void> {
    requireAllowed(await this.#decide(permission, on, options), permission, on);
  }

  /** Creates the authorizer for one operation. `protect` and `routeGuard` call this; applications do not. */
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
      // These codes are about the client's key. The host passes errors on to its user, who would take them to
      // be about their own sign-in.
      const isAboutKey =
        error instanceof RostraError && ['UNAUTHENTICATED', 'ACCOUNT_SUSPENDED'].includes(error.code);
      throw isAboutKey ? unavailable("refused this service's key", error) : error;
    }
  }
}
