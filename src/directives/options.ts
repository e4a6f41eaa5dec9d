import type { GraphQLFieldResolver, GraphQLTypeResolver } from 'graphql';
import { badInput, quote } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import type { Demand, GuardResult } from '../model/authorizer.js';
import { isTypeName } from '../model/refs.js';
import { didYouMean } from '../model/suggest.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- The context and the rows are the host's own types. */

/** Where one of your rows sits in the tree of scopes. */
export interface Located {
  /** The ref of the row's parent, such as `project:7`. Roles on the parent and above it apply to the row. */
  readonly parent: string;
  /** The row's attributes, for the policy's conditions to read. */
  readonly attributes?: JsonObject | null | undefined;
}

type Locations = readonly (Located | null | undefined)[];

/**
 * Says where rows of one type sit. It is called once for all the ids of a list, with the GraphQL context.
 * It must return one item for each id, in the same order. Null means that there is no such row, and the guard
 * then denies. If the function throws, the guard fails with `UNAVAILABLE`.
 *
 * @example
 * const locatePosts: Locate = async (ids, context) => {
 *   const posts = await context.db.postsById(ids); // a Map
 *   return ids.map((id) => (posts.has(id) ? { parent: `project:${posts.get(id).projectId}` } : null));
 * };
 */
export type Locate<Context = any> = (ids: string[], context: Context) => Locations | PromiseLike<Locations>;

/** What one guard decided on one scope, as `onDecision` receives it. */
export interface GuardDecision {
  /** Whether the guard passed. In a dry run, this is what it would have decided. */
  readonly allowed: boolean;
  /** Why the guard passed or denied. `FAILED` means that it could not be checked, and `error` says why. */
  readonly reason: GuardResult['reason'] | 'FAILED';
  /**
   * The reason as a sentence, for your logs. It is built when read, and may name what the viewer cannot
   * see.
   */
  readonly explanation: string;
  /** What was thrown, if `reason` is `FAILED`. Otherwise undefined. */
  readonly error: unknown;
  /** True if the schema was protected with `dryRun`, so that a denial is not enforced. */
  readonly dryRun: boolean;
  /** The viewer's ref. Null if the viewer is anonymous or the operator, or if there is no session. */
  readonly subject: string | null;
  /** The permissions or roles that the guard asks for. */
  readonly demand: Demand;
  /** The scope that was checked. Null if the guard's template gave no ref, or could not be filled. */
  readonly on: string | null;
  /** Where the guard is written, such as `Project.budget` or `Mutation.editPost(pinned:)`. */
  readonly coordinate: string;
  /** The response path of the field that is guarded, or that returned the guarded object. */
  readonly path: readonly (string | number)[];
}

/** The options of `protect`. `Context` is the type of your GraphQL context. */
export interface ProtectOptions<Context = any> {
  /**
   * For each type whose rows Rostra does not store, a batch function that says where they sit. The policy
   * must declare the type. If Rostra does store a row, the stored parent is used.
   *
   * @example
   * rostra.protect(schema, { locate: { post: locatePosts } });
   */
  readonly locate?: Readonly<Record<string, Locate<Context>>> | undefined;
  /**
   * Your default field resolver. If you pass one to `execute` or to your server, pass it here too, because
   * a wrapped field cannot see that one.
   */
  readonly fieldResolver?: GraphQLFieldResolver<any, Context> | undefined;
  /** Your default type resolver. If you pass one to `execute` or to your server, pass it here too. */
  readonly typeResolver?: GraphQLTypeResolver<any, Context> | undefined;
  /**
   * Names that guards use and the policy lacks, because they are created at run time. Any other unknown
   * name is a mistake.
   *
   * @example
   * rostra.protect(schema, { runtimeNames: { roles: ['auditor'] } });
   */
  readonly runtimeNames?:
    | {
        /** Names that `@hasPermission` may use. */
        readonly permissions?: readonly string[];
        /** Names that `@roleIs` may use. */
        readonly roles?: readonly string[];
      }
    | undefined;
  /** The prefix that was given to `prefixedDirectiveTypeDefs`. By default there is none. */
  readonly prefix?: string | undefined;
  /** If true, `protect` throws a `ProtectError` when `coverage` finds a gap. The default is false. */
  readonly requireCoverage?: boolean | undefined;
  /**
   * If true, no guard is enforced. Decisions still go to `onDecision`. A warning is printed at the start, and
   * the first time that each guard would deny for each reason. The default is false.
   */
  readonly dryRun?: boolean | undefined;
  /**
   * Called with each decision, for logs and metrics. It is not awaited, and nothing that it returns or throws
   * changes the decision. It makes long lists slower, because each guard is then checked one by one.
   *
   * @example
   * rostra.protect(schema, {
   *   onDecision: ({ allowed, coordinate, subject, reason }) => {
   *     if (!allowed) logger.warn({ coordinate, subject, reason }, 'denied');
   *   },
   * });
   */
  readonly onDecision?: ((decision: GuardDecision, context: Context) => unknown) | undefined;
}

const OPTION_TYPES: Readonly<Record<keyof ProtectOptions, string>> = {
  locate: 'object',
  fieldResolver: 'function',
  typeResolver: 'function',
  runtimeNames: 'object',
  prefix: 'string',
  requireCoverage: 'boolean',
  dryRun: 'boolean',
  onDecision: 'function',
};

/**
 * Throws for an unknown option or a wrong type, so that a typo or `dryRun: "false"` is not silently
 * misread.
 */
export function validateOptions(options: ProtectOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTION_TYPES, name)) {
      throw badInput(`protect has no option ${quote(name)}.${didYouMean(name, Object.keys(OPTION_TYPES))}`);
    }
    const kind = OPTION_TYPES[name as keyof ProtectOptions];
    if (value !== undefined && (value === null || typeof value !== kind)) {
      throw badInput(`The option ${name} must be of type ${kind}, not ${quote(value)}.`);
    }
  }
  for (const [type, locate] of Object.entries(options.locate ?? {})) {
    if (!isTypeName(type))
      throw badInput(`The option locate names ${quote(type)}, which cannot be a ref's type.`);
    if (typeof locate !== 'function') throw badInput(`The option locate.${type} must be a function.`);
  }
  for (const [kind, names] of Object.entries(options.runtimeNames ?? {})) {
    const isList = Array.isArray(names) && names.every((name) => typeof name === 'string');
    if ((kind !== 'permissions' && kind !== 'roles') || (names !== undefined && !isList)) {
      throw badInput('The option runtimeNames takes permissions and roles, each a list of names.');
    }
  }
  if (options.prefix !== undefined) validatePrefix(options.prefix);
}

export function validatePrefix(prefix: string): void {
  if (typeof prefix !== 'string' || !/^(?!__)(?:[A-Za-z_]\w*)?$/.test(prefix)) {
    throw badInput(`The prefix ${quote(prefix)} cannot start a GraphQL name. Use one such as "authz_".`);
  }
}
