import type { GraphQLSchema } from 'graphql';
import { buildApiSchema } from '../api/schema.js';
import type { ProtectOptions } from '../directives/options.js';
import { protect } from '../directives/protect.js';
import { CompiledPolicy } from '../engine/compiled-policy.js';
import { RostraError } from '../model/errors.js';
import type { Names } from '../model/inputs.js';
import type { SessionOptions } from '../model/methods.js';
import { Caller, TRUSTED } from '../runtime/caller.js';
import { parseIdentity } from '../runtime/identity.js';
import { inputsOf } from '../runtime/input/schemas.js';
import { applyRenames } from '../write/renames/renames.js';
import type { Runtime } from '../runtime/runtime.js';
import { ChangePoller } from '../runtime/change-poller.js';
import { warm } from '../runtime/warm.js';
import type { PermissionName, RoleName } from '../policy/define.js';
import { loadPolicy } from '../policy/load.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import { Pruner, type Pruned } from '../store/prune.js';
import { Store } from '../store/store.js';
import { CALLER, LocalMethods } from './methods.js';
import { parseOptions, type RostraOptions } from './options.js';
import { Session } from './session.js';

/** How often subscriptions look for changes. */
const POLL_MS = 100;

/** The names of a typed policy; or `N`, as made by `rostra policy types` for a YAML one. */
type NamesOf<N, Policy> = [N] extends [never]
  ? { permission: PermissionName<Policy>; role: RoleName<Policy> }
  : N & Names;

/** An open policy and store. Its own methods are trusted; those of a `session` have that subject's rights. */
export class Rostra<N extends Names = Names> extends LocalMethods<N> {
  readonly #runtime: Runtime;
  #schema: GraphQLSchema | undefined;

  private constructor(runtime: Runtime) {
    super();
    this.#runtime = runtime;
  }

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
    const now = clock ? () => millisecondsOf(clock()) : () => Date.now();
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
      inputs: inputsOf(policy, limits),
      changePoller: new ChangePoller(store, POLL_MS),
    });
  }

  /** Each trusted call is a request of its own. */
  get [CALLER](): Caller {
    return new Caller(this.#runtime, TRUSTED);
  }

  /** Does no I/O. Make one for each request, and put it in the GraphQL context as `authz`. */
  session(options: SessionOptions): Session<N> {
    return new Session(new Caller(this.#runtime, parseIdentity(this.#runtime, options)));
  }

  /** A copy of the schema in which the directives are enforced. */
  protect(schema: GraphQLSchema, options?: ProtectOptions): GraphQLSchema {
    return protect(schema, buildVocabulary(this.#runtime.policy.spec), options);
  }

  /** The management API. It runs with the same context as a protected schema. */
  get schema(): GraphQLSchema {
    return (this.#schema ??= buildApiSchema(this.#runtime.policy));
  }

  /** Loads these subjects and scopes ahead of their first check. No answer ever depends on it. */
  warm(
    what: { readonly subjects?: readonly string[]; readonly scopes?: readonly string[] } = {},
  ): Promise<void> {
    return warm(this[CALLER], what);
  }

  /** Frees the cache's memory. No answer ever depends on it. */
  clearCache(): void {
    this.#runtime.store.recordLoader.cache.records.clear();
  }

  /** Deletes what has outlived its retention now. A process that lives for `pruneSeconds` does so by itself. */
  prune(): Promise<Pruned> {
    return this.#runtime.pruner.prune();
  }

  async close(): Promise<void> {
    this.#runtime.changePoller.close();
    await this.#runtime.pruner.close();
    await this.#runtime.store.database.close();
  }
}

/** With an invalid time nothing would be live, a deny or a suspension included. */
function millisecondsOf(date: Date): number {
  const time = date instanceof Date ? date.getTime() : NaN;
  if (Number.isNaN(time)) throw new RostraError('UNAVAILABLE', 'The clock did not give a valid Date.');
  return time;
}
