import type { GraphQLSchema } from 'graphql';
import { protect, type ProtectOptions } from '../directives/protect.js';
import type { ClientSetup } from '../model/remote.js';
import { badInput } from '../model/errors.js';
import type { Names } from '../model/inputs.js';
import type { Vocabulary } from '../model/authorizer.js';
import type { SessionOptions } from '../model/methods.js';
import type { IdFormat } from '../model/refs.js';
import { RemoteChecker } from './checker.js';
import { Batcher } from './batcher.js';
import { ChangeStreams } from './changes.js';
import { toUnavailable, invalidResponse } from './errors.js';
import { SessionIdentity, type IdFormats } from './identity.js';
import { ApiClient } from './api-client.js';
import { RemoteMethods, type Remote } from './methods.js';
import { resolveClientSettings, type ConnectOptions } from './options.js';
import { RemoteSession } from './session.js';

const ID_FORMATS: readonly unknown[] = ['string', 'uuid', 'ulid', 'integer'] satisfies IdFormat[];

/**
 * A client of a Rostra server, made by `connect`. It has the library's methods, with the same results and
 * error codes, and they act with the rights of its key. Use `session` to act for a user.
 *
 * Any method may also throw `UNAVAILABLE` if the server is down, is slow, limits the key's rate or sends an
 * invalid response. A write that ends in `UNAVAILABLE` may have been made.
 */
export class RostraClient<N extends Names = Names> extends RemoteMethods<N> {
  readonly #remote: Remote;
  readonly #vocabulary: Vocabulary;
  readonly #formats: IdFormats;

  constructor(apiClient: ApiClient, { permissions, roles, idFormats, batchLimit }: ClientSetup) {
    const remote = {
      apiClient,
      checker: new RemoteChecker(new Batcher(apiClient, batchLimit)),
      streams: new ChangeStreams(apiClient),
    };
    super(remote);
    this.#remote = remote;
    this.#vocabulary = { permissions, roles, types: Object.keys(idFormats) };
    this.#formats = new Map(
      Object.entries(idFormats).map(([type, idFormat]) => [type, { idFormat: idFormat as IdFormat }]),
    );
  }

  /**
   * Creates a session for one user. It does no I/O. Make one for each request, and put it in the GraphQL
   * context as `authz`.
   *
   * @throws `BAD_USER_INPUT` if an option is unknown or malformed.
   * @example
   * ```ts
   * const authz = rostra.session({ subject: 'user:ada', tenant: 'tenant:acme' });
   * ```
   */
  session(options: SessionOptions): RemoteSession<N> {
    const identity = new SessionIdentity(options, this.#formats, this.#remote.apiClient.settings.clock);
    return new RemoteSession(this.#remote, identity);
  }

  /**
   * Returns a copy of the schema that enforces its directives, with the session at `context.authz`. The
   * directives are validated against the names that the server's policy had at `connect`.
   *
   * @throws A `ProtectError` that lists every mistake in the directives.
   * @throws `BAD_USER_INPUT` if an option is unknown or has the wrong type.
   * @example
   * ```ts
   * const schema = rostra.protect(buildSubgraphSchema({ typeDefs, resolvers }));
   * ```
   */
  protect(schema: GraphQLSchema, options?: ProtectOptions): GraphQLSchema {
    return protect(schema, this.#vocabulary, options);
  }

  /**
   * Creates the function for Hive Gateway's `genericAuth.extractPolicies`. That function returns every
   * `@policy` name that the user holds, in one round trip. The key needs `authz:decisions:read` on `global`.
   *
   * @param identify Returns session options for the gateway's verified user. Unless they name a tenant, the
   *   request's `X-Tenant` or `X-Account-Slug` header chooses one.
   * @throws The returned function rejects with `BAD_USER_INPUT` if the options are malformed or the two
   *   headers differ, and with `UNAVAILABLE` if the server cannot be reached or refuses the call.
   * @example
   * ```ts
   * const extractPolicies = rostra.extractPolicies((claims: { sub: string }) => ({
   *   subject: `user:${claims.sub}`,
   *   claims,
   * }));
   * ```
   */
  extractPolicies<User, Context extends object>(
    identify: (user: User, context: Context) => SessionOptions | Promise<SessionOptions>,
  ): (user: User, context: Context) => Promise<string[]> {
    const { apiClient } = this.#remote;
    return async (user, context) => {
      const identity = new SessionIdentity(
        await identify(user, context),
        this.#formats,
        apiClient.settings.clock,
      );
      if (identity.subject === null) return [];
      const tenantSlug = readTenantSlug(context);
      try {
        return (await apiClient.call('gatewayPolicies', {
          session: identity.payload,
          tenantSlug,
        })) as string[];
      } catch (error) {
        throw toUnavailable(error);
      }
    };
  }

  /**
   * Closes the client's connections, and ends its `changes` streams. Calls that are under way, and later
   * calls that need the server, fail with `UNAVAILABLE`.
   */
  async close(): Promise<void> {
    this.#remote.apiClient.transport.close();
    await this.#remote.streams.close();
  }
}

function readTenantSlug({ request }: { readonly request?: Request }): string | undefined {
  const [slug, other] = new Set(
    ['x-tenant', 'x-account-slug'].flatMap((name) => request?.headers.get(name) || []),
  );
  if (other !== undefined) throw badInput('X-Tenant and X-Account-Slug name different tenants.');
  return slug;
}

/**
 * Connects to a Rostra server. It resolves once the server has accepted the key and sent its policy's names.
 *
 * @throws `BAD_USER_INPUT` if an option is unknown or malformed.
 * @throws `UNAUTHENTICATED` if the server refuses the key, `FORBIDDEN` if it is a person's token, and
 *   `ACCOUNT_SUSPENDED` if the key's assignable is suspended on `global`.
 * @throws `UNAVAILABLE` if the server cannot be reached, or does not answer in time.
 * @example
 * ```ts
 * const rostra = await connect({ url: 'http://127.0.0.1:4000/graphql', key });
 * const allowed = await rostra.session({ subject: 'user:ada' }).can('posts:read', 'project:42');
 * await rostra.close();
 * ```
 */
export async function connect<N extends Names = Names>(options: ConnectOptions): Promise<RostraClient<N>> {
  const apiClient = new ApiClient(resolveClientSettings(options));
  try {
    const setup = (await apiClient.call('clientSetup')) as ClientSetup;
    if (
      setup.batchLimit < 1 ||
      !Object.values(setup.idFormats).every((format) => ID_FORMATS.includes(format))
    )
      throw invalidResponse('Its limit or one of its id formats is unknown.');
    return new RostraClient(apiClient, setup);
  } catch (error) {
    apiClient.transport.close();
    throw error;
  }
}
