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

/** Rostra's methods, answered by a server. They act with the rights of the key. */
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

  /** Does no I/O. Make one for each request, and put it in the GraphQL context as `authz`. */
  session(options: SessionOptions): RemoteSession<N> {
    const identity = new SessionIdentity(options, this.#formats, this.#remote.apiClient.settings.clock);
    return new RemoteSession(this.#remote, identity);
  }

  /** A copy of the schema in which the directives are enforced. It knows the names that the server had at `connect`. */
  protect(schema: GraphQLSchema, options?: ProtectOptions): GraphQLSchema {
    return protect(schema, this.#vocabulary, options);
  }

  /**
   * Makes Hive Gateway's `genericAuth.extractPolicies`. `identify` says who the gateway's verified user is.
   * Unless it names a tenant, the request's `X-Tenant` or `X-Account-Slug` header chooses one.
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

/** Resolves once the server has accepted the key. */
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
