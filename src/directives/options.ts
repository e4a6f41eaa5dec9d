import type { GraphQLFieldResolver, GraphQLTypeResolver } from 'graphql';
import { badInput, quote } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import type { Demand, GuardResult } from '../model/authorizer.js';
import { isTypeName } from '../model/refs.js';
import { didYouMean } from '../model/suggest.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- The context and the rows are the host's own types. */

/** Where one of the host's rows sits in the tree of scopes. */
export interface Located {
  readonly parent: string;
  readonly attributes?: JsonObject | null | undefined;
}

type Locations = readonly (Located | null | undefined)[];

/** Gives one answer for each id, in order: null where there is no such row. */
export type Locate<Context = any> = (ids: string[], context: Context) => Locations | PromiseLike<Locations>;

/** One guard's answer on one scope. */
export interface GuardDecision {
  readonly allowed: boolean;
  /** `FAILED` when no answer could be had; then `error` is the cause. */
  readonly reason: GuardResult['reason'] | 'FAILED';
  /** Built when read. It may name things that the viewer cannot see. */
  readonly explanation: string;
  readonly error: unknown;
  /** True when a no was let through. */
  readonly dryRun: boolean;
  readonly subject: string | null;
  readonly demand: Demand;
  /** Null when the guard's template gave nothing. */
  readonly on: string | null;
  /** Where the guard is written, such as `Project.budget` or `Mutation.editPost(pinned:)`. */
  readonly coordinate: string;
  /** The response path of the field that is guarded, or that returned the guarded object. */
  readonly path: readonly (string | number)[];
}

export interface ProtectOptions<Context = any> {
  /** For each type whose rows Rostra does not store, a batch function that says where they sit. */
  readonly locate?: Readonly<Record<string, Locate<Context>>> | undefined;
  /** The default resolver, if the host passes its own to `execute`: a wrapper cannot see that one. */
  readonly fieldResolver?: GraphQLFieldResolver<any, Context> | undefined;
  /** Likewise for the default type resolver. */
  readonly typeResolver?: GraphQLTypeResolver<any, Context> | undefined;
  /** Names that guards use and the policy lacks, because they are created at run time. */
  readonly runtimeNames?:
    { readonly permissions?: readonly string[]; readonly roles?: readonly string[] } | undefined;
  /** The prefix that was given to `prefixedDirectiveTypeDefs`. */
  readonly prefix?: string | undefined;
  /** Refuses a schema in which `coverage` finds a gap. */
  readonly requireCoverage?: boolean | undefined;
  /** Enforces nothing, and reports what would be denied. */
  readonly dryRun?: boolean | undefined;
  /** Sees each decision. Nothing that it does or throws changes one. */
  readonly onDecision?: ((decision: GuardDecision, context: Context) => unknown) | undefined;
}

const KINDS: Readonly<Record<keyof ProtectOptions, string>> = {
  locate: 'object',
  fieldResolver: 'function',
  typeResolver: 'function',
  runtimeNames: 'object',
  prefix: 'string',
  requireCoverage: 'boolean',
  dryRun: 'boolean',
  onDecision: 'function',
};

/** A misspelt option, or `dryRun: "false"` from the environment, must not pass for something else. */
export function checkOptions(options: ProtectOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(KINDS, name)) {
      throw badInput(`protect has no option ${quote(name)}.${didYouMean(name, Object.keys(KINDS))}`);
    }
    const kind = KINDS[name as keyof ProtectOptions];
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
  if (options.prefix !== undefined) checkPrefix(options.prefix);
}

export function checkPrefix(prefix: string): void {
  if (typeof prefix !== 'string' || !/^(?!__)(?:[A-Za-z_]\w*)?$/.test(prefix)) {
    throw badInput(`The prefix ${quote(prefix)} cannot start a GraphQL name. Use one such as "authz_".`);
  }
}
