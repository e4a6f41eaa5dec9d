import type { GraphQLSchema } from 'graphql';
import { buildApiSchema } from '../api/schema.js';
import type { ProtectOptions } from '../directives/options.js';
import { protect } from '../directives/protect.js';
import { CompiledPolicy } from '../engine/compiled-policy.js';
import { RostraError } from '../model/errors.js';
import type { Names } from '../model/inputs.js';
import type { SessionOptions } from '../model/methods.js';
import type { PermissionName, RoleName } from '../policy/define.js';
import { loadPolicy } from '../policy/load.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import { Caller, TRUSTED } from '../runtime/caller.js';
import { ChangePoller } from '../runtime/change-poller.js';
import { parseIdentity } from '../runtime/identity.js';
import { buildInputSchemas, parseInput } from '../runtime/input/schemas.js';
import type { Runtime } from '../runtime/runtime.js';
import { Pruner, type Pruned } from '../store/prune.js';
import { Store } from '../store/store.js';
import { applyRenames } from '../write/renames/renames.js';
import { CALLER, LocalMethods } from './methods.js';
import { parseOptions, type RostraOptions } from './options.js';
import { Session } from './session.js';

/** How often subscriptions look for changes. */
const POLL_MS = 100;

/** The names of a typed policy object. For a YAML file they are `N`, which `rostra policy types` generates. */
type NamesOf<N, Policy> = [N] extends [never]
  ? { permission: PermissionName<Policy>; role: RoleName<Policy> }
  : N & Names;

/**
 * An open policy and store. Open one for each process. Its own methods are trusted, and need no permission. Those of
 * a `session` have the rights of the session's subject.
 */
export class Rostra<N extends Names = Names> extends LocalMethods<N> {
  readonly #runtime: Runtime;
  #schema: GraphQLSchema | undefined;

  private constructor(runtime: Runtime) {
    super();
    this.#runtime = runtime;
  }

  /**
   * Reads the policy, connects to the database, and runs any migrations that it lacks.
   *
   * @throws `PolicyError` if the policy has mistakes. It lists them all.
   * @throws `BAD_USER_INPUT` for a wrong option, and `UNAVAILABLE` if the database cannot be used.
   * @example
   * const rostra = await Rostra.open({ policy: 'rostra.yaml', database: process.env.DATABASE_URL });
   */
  static async open<N extends Names = never, Policy extends string | object = string | object>(
    options: RostraOptions<Policy>,
  ): Promise<Rostra<NamesOf<N, Policy>>> {
    const settings = parseOptions(options);
    const { clock, limits } = settings;
    const policy = new CompiledPolicy(
      await loadPolicy(settings.policy),
      settings.roleKeySecret ?? process.env.ROSTRA_ROLE_KEY_SECRET,
    );
    const store = await Store.open(settings.database, policy, {
      ...settings,
      cacheBytes: settings.cacheMegabytes * 2 ** 20,
    });
    const now = clock ? () => toMilliseconds(clock()) : () => Date.now();
    try {
      await applyRenames(store, policy, now, settings.migrate);
    } catch (error) {
      await store.database.close();
      throw error;
    }
    const pruner = new Pruner(store.database, settings.retention, now);
    pruner.repeat(settings.pruneSeconds * 1000, settings.onPruneError);
    return new Rostra({
      pruner,
      policy,
      store,
      limits,
      now,
      inputSchemas: buildInputSchemas(policy, limits),
      changePoller: new ChangePoller(store, POLL_MS),
    });
  }

  /** Each trusted call is a request of its own. */
  get [CALLER](): Caller {
    return new Caller(this.#runtime, TRUSTED);
  }

  /**
   * Returns the same methods with one subject's rights. It does no I/O. Make one for each request, and put it in the
   * GraphQL context as `authz`.
   *
   * @throws `BAD_USER_INPUT` for a malformed ref or an unknown option.
   * @example
   * const contextValue = { authz: rostra.session({ subject: 'user:ada', tenant: 'tenant:acme' }) };
   */
  session(options: SessionOptions): Session<N> {
    return new Session(new Caller(this.#runtime, parseIdentity(this.#runtime, options)));
  }

  /**
   * Returns a copy of the schema in which `@hasPermission` and `@roleIs` are enforced. Serve the copy.
   *
   * @throws `ProtectError` if a directive has a mistake, such as a name that the policy lacks. It lists them all.
   * @example
   * const schema = rostra.protect(buildSchema(directiveTypeDefs + typeDefs));
   */
  protect(schema: GraphQLSchema, options?: ProtectOptions): GraphQLSchema {
    return protect(schema, buildVocabulary(this.#runtime.policy.spec), options);
  }

  /** The management API, for your own GraphQL server. It reads `context.authz`, as a protected schema does. */
  get schema(): GraphQLSchema {
    return (this.#schema ??= buildApiSchema(this.#runtime.policy));
  }

  /**
   * Loads these subjects and scopes into the cache, ahead of their first check. No answer depends on it.
   *
   * @throws `BAD_USER_INPUT` for a malformed ref, and `UNAVAILABLE` in an outage.
   */
  async warm(
    what: { readonly subjects?: readonly string[]; readonly scopes?: readonly string[] } = {},
  ): Promise<void> {
    const caller = this[CALLER];
    const { subjects, scopes } = parseInput(caller, 'warm', what);
    await caller.loadRecords({ holders: subjects ?? [], scopes: scopes ?? [], whole: true });
  }

  /** Frees the cache's memory. No answer depends on it. */
  clearCache(): void {
    this.#runtime.store.recordLoader.cache.records.clear();
  }

  /**
   * Deletes the rows that have outlived their retention, and counts them. This also happens by itself every
   * `pruneSeconds`, so call it only in a process that ends sooner, or that has turned that off.
   *
   * @throws `UNAVAILABLE` in an outage.
   */
  prune(): Promise<Pruned> {
    return this.#runtime.pruner.prune();
  }

  /** Ends subscriptions and pruning, and closes the connections that Rostra opened. Later calls are `UNAVAILABLE`. */
  async close(): Promise<void> {
    this.#runtime.changePoller.close();
    await this.#runtime.pruner.close();
    await this.#runtime.store.database.close();
  }
}

/** An invalid time is refused, because with it every entry would count as expired, denies and suspensions too. */
function toMilliseconds(date: Date): number {
  const time = date instanceof Date ? date.getTime() : NaN;
  if (Number.isNaN(time)) throw new RostraError('UNAVAILABLE', 'The clock did not give a valid Date.');
  return time;
}
