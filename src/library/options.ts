import { z } from 'zod';
import { isObject } from '../model/json.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { object, parse } from '../runtime/input/validators.js';
import type { DatabaseSettings } from '../store/db/database.js';
import type { HostOrm } from '../store/db/open-orm.js';
import type { Retention } from '../store/prune.js';

/** The options of `Rostra.open`. */
export interface RostraOptions<Policy = string | object> {
  /** The path of the policy's YAML file, or the policy as an object. */
  readonly policy: Policy;
  /** A `postgres://` URL, a folder for the embedded database, `':memory:'`, or the application's own MikroORM. */
  readonly database: string | HostOrm;
  /** The PostgreSQL schema that holds all of Rostra's tables. The default is `rostra`. */
  readonly schema?: string | undefined;
  /** Whether to run the migrations that the database lacks. The default is true; with false, `open` refuses it. */
  readonly migrate?: boolean | undefined;
  /** Gives the time, for expiries and conditions. The default is the system's clock. */
  readonly clock?: (() => Date) | undefined;
  /** The most memory for the cache that requests share, as an estimate. The default is 64. */
  readonly cacheMegabytes?: number | undefined;
  /** The most connections to a PostgreSQL server. The default is 10. */
  readonly poolSize?: number | undefined;
  /**
   * How long to wait for a connection or a check before failing with `UNAVAILABLE`. The default is 5,000. The
   * statement of a list or a write gets twelve times as long.
   */
  readonly timeoutMs?: number | undefined;
  /** Changes the largest inputs that are accepted. */
  readonly limits?: Partial<Limits> | undefined;
  /** How long to keep the rows that no answer depends on: the change feed, expired entries and the activity log. */
  readonly retention?: Partial<Retention> | undefined;
  /** How often to delete rows that are past their retention. The default is 300; 0 leaves it to `prune()`. */
  readonly pruneSeconds?: number | undefined;
  /** Called when pruning fails in the background. It is tried again at the next interval. */
  readonly onPruneError?: ((error: unknown) => void) | undefined;
  /** The secret for a policy with `roleKeys: hashed`, of at least 16 characters. The default is the variable `ROSTRA_ROLE_KEY_SECRET`. */
  readonly roleKeySecret?: string | undefined;
  /** Called after each SQL statement, for metrics and tests. */
  readonly onStatement?: DatabaseSettings['onStatement'];
}

/** The options once they are validated, with their defaults. */
export interface Settings extends DatabaseSettings {
  readonly policy: string | object;
  readonly database: string | HostOrm;
  readonly migrate: boolean;
  readonly clock?: (() => Date) | undefined;
  readonly cacheMegabytes: number;
  readonly limits: Limits;
  readonly retention: Retention;
  readonly pruneSeconds: number;
  readonly onPruneError?: ((error: unknown) => void) | undefined;
  readonly roleKeySecret?: string | undefined;
}

const textOrObject = <Value>(message: string) =>
  z.custom<string | Value>((value) => typeof value === 'string' || isObject(value), message);
const callback = <Value>() =>
  z.custom<Value>((value) => typeof value === 'function', 'Expected a function').optional();
const limit = (name: keyof Limits) => z.int().min(1).default(DEFAULT_LIMITS[name]);

export function parseOptions(options: unknown): Settings {
  const limits = Object.fromEntries(
    Object.keys(DEFAULT_LIMITS).map((name) => [name, limit(name as keyof Limits)]),
  );
  return parse(
    object({
      policy: textOrObject<object>("Expected a YAML file's path, or a policy object"),
      database: textOrObject<HostOrm>('Expected a postgres:// URL, a folder, ":memory:" or a MikroORM'),
      schema: z.string().default('rostra'),
      migrate: z.boolean().default(true),
      clock: callback<() => Date>(),
      cacheMegabytes: z.number().min(0).default(64),
      poolSize: z.int().min(1).default(10),
      timeoutMs: z.int().min(1).max(3_600_000).default(5000),
      limits: object(limits as Record<keyof Limits, ReturnType<typeof limit>>).prefault({}),
      retention: object({
        feedMinutes: z.number().min(0).max(525_600).default(60),
        expiredDays: z.number().min(0).max(36_500).default(7),
        activityDays: z.number().positive().max(36_500).optional(),
      }).prefault({}),
      pruneSeconds: z.number().min(0).max(604_800).default(300),
      onPruneError: callback<(error: unknown) => void>(),
      roleKeySecret: z.string().optional(),
      onStatement: callback<DatabaseSettings['onStatement']>(),
    }),
    options,
  );
}
