import type { IdFormat } from '../model/refs.js';
import type { TenancyMode } from './types.js';

/**
 * The names that each kind of reference may use. `definePolicy` narrows them to those that the policy
 * declares.
 */
export interface References {
  /** A permission, CRUD name or alias. */
  readonly permission: string;
  /** A permission, CRUD name, alias or wildcard. */
  readonly pattern: string;
  /** The name of a role. */
  readonly role: string;
  /** A type, or `global`. */
  readonly type: string;
}

/** A list. One item may stand for a list of one. */
type List<Item> = Item | readonly Item[] | null | undefined;
/** A mapping from names to their settings. Null settings mean all defaults. */
type ByName<Body> = { readonly [name: string]: Body | null } | null | undefined;
type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

/** A permission, CRUD name, alias or wildcard (`*` or `posts:*`), alone or with a condition. */
export type PolicyRuleInput<Pattern extends string = string> =
  | Pattern
  | {
      /** A permission, CRUD name, alias or wildcard. */
      readonly permission: Pattern;
      /**
       * A CEL condition over `subject`, `resource`, `role`, `context` and `now`.
       *
       * @example 'resource.amount <= role.maxBudget'
       */
      readonly when?: string | null | undefined;
    };

/** The settings of one permission or CRUD name. */
export interface PolicyPermissionInput {
  /** Makes `NAME:create`, `NAME:read`, `NAME:update` and `NAME:delete`. `NAME` then stands for all four. */
  readonly crud?: boolean | undefined;
  /** A name to show to people. */
  readonly title?: string | undefined;
  /** Text that tells people what the permission is for. */
  readonly description?: string | undefined;
  /**
   * Its earlier names, none of which may still be in use. Their stored grants and rules carry over to this
   * name.
   */
  readonly renamedFrom?: List<string>;
}

/** The settings of one role. */
export interface PolicyRoleInput<R extends References = References> {
  /** A name to show to people. */
  readonly title?: string | undefined;
  /** Text that tells people what the role is for. */
  readonly description?: string | undefined;
  /** Its rank, which `atLeast` checks and delegation compare. It is from 0 (the default) to 1,000,000. */
  readonly level?: number | undefined;
  /** The types that it can be assigned on, which may include `global`. The default is all of them. */
  readonly types?: List<R['type']>;
  /**
   * Roles whose rules apply when none of its own rules match. Only their rules carry over, and not their
   * name, level, `bypass` or `suspends`.
   */
  readonly includes?: List<R['role']>;
  /**
   * The permissions that it gives.
   *
   * @example ['posts:read', { permission: 'posts:update', when: 'resource.author == subject.id' }]
   */
  readonly allow?: List<PolicyRuleInput<R['pattern']>>;
  /** Exceptions to what this role allows. They do not take away what another role or a grant gives. */
  readonly forbid?: List<PolicyRuleInput<R['pattern']>>;
  /** JSON that conditions see as `role`. */
  readonly attributes?: { readonly [key: string]: Json | undefined } | undefined;
  /** Gives every permission, even one that is denied. A suspension still wins. */
  readonly bypass?: boolean | undefined;
  /**
   * Refuses its holder everything on the scope where it is held, and below it. It cannot go with `bypass`.
   */
  readonly suspends?: boolean | undefined;
  /**
   * The number of holders that a scope must keep. A write that would take it below that fails with
   * `LAST_HOLDER`. An entry with an expiry does not count. The default is 0.
   */
  readonly minHolders?: number | undefined;
  /** Its earlier names, none of which may still be in use. Their stored entries carry over to this name. */
  readonly renamedFrom?: List<string>;
}

/** The settings of one type of roleable. */
export interface PolicyTypeInput<R extends References = References> {
  /**
   * Makes each roleable of this type a group: whoever holds a role on it also holds all that it holds. It
   * cannot be set on `tenant`, which is already a group of its members.
   */
  readonly group?: boolean | undefined;
  /**
   * Lets a session create one without a permission on `global`. Use it only for things that exist in Rostra
   * alone.
   */
  readonly selfService?: boolean | undefined;
  /**
   * With `add` (the default), an assignable may hold several roles on one roleable. With `replace`, a new
   * role replaces the one that it holds there.
   */
  readonly assignment?: 'add' | 'replace' | undefined;
  /** The format of its ids. The default is `string`. The others give each id one canonical spelling. */
  readonly idFormat?: IdFormat | undefined;
  /**
   * The role that is assigned when a call names none. It is a policy role, or one of this type's seed roles.
   */
  readonly defaultRole?: R['role'] | undefined;
  /**
   * The role that the `creator` of each new roleable gets. It is a policy role, or one of this type's seed
   * roles.
   */
  readonly creatorRole?: R['role'] | undefined;
  /**
   * The type's catalogue: the permissions that exist on it, as names and wildcards. The default is all
   * permissions. The built-in ones are always included.
   */
  readonly permissions?: List<R['pattern']>;
  /** More aliases. They are visible everywhere, like those at the top level. */
  readonly aliases?: ByName<List<R['permission']>>;
  /**
   * Roles that are copied onto each new roleable of this type, and can be edited there. Their rules must stay
   * within the type's catalogue.
   */
  readonly seedRoles?: ByName<Omit<PolicyRoleInput<R>, 'renamedFrom'>>;
}

/**
 * A policy as an object. It has the same shape as `rostra.yaml`, and every key is optional. Use this type for
 * a policy that is built at run time, and `definePolicy` for one that is written out.
 */
export interface PolicyInput<R extends References = References> {
  /**
   * How tenants limit who can hold a role.
   * - `strict` (the default): a role or grant inside a tenant goes only to its members, or to those of a
   *   tenant above it.
   * - `open`: guests may hold roles anywhere.
   * - `off` or `false`: there are no tenants.
   */
  readonly tenancy?: TenancyMode | false | undefined;
  /**
   * The types of roleable, by name. `tenant` is built in unless tenancy is off, and may be listed to set its
   * options.
   *
   * @example { team: { group: true }, project: { idFormat: 'integer', defaultRole: 'viewer' } }
   */
  readonly types?: ByName<PolicyTypeInput<R>>;
  /**
   * The catalogue of permissions, as a mapping or a list. Names under `authz` are reserved for the built-in
   * permissions.
   *
   * @example ['budget:approve', { posts: { crud: true } }]
   */
  readonly permissions?: ByName<PolicyPermissionInput> | readonly (string | ByName<PolicyPermissionInput>)[];
  /**
   * Names that each stand for several permissions. An alias lists permissions, CRUD names and other aliases,
   * but no wildcard. A check of an alias needs all of its permissions.
   *
   * @example { write: ['posts:create', 'posts:update'] }
   */
  readonly aliases?: ByName<List<R['permission']>>;
  /**
   * The roles, by name. They are read-only through the API.
   *
   * @example { viewer: { allow: ['posts:read'] }, editor: { includes: ['viewer'], allow: ['write'] } }
   */
  readonly roles?: ByName<PolicyRoleInput<R>>;
  /** The roles that a session's `roles`, or a token's claim, may give on `global`. The default is none. */
  readonly sessionRoles?: List<R['role']>;
  /**
   * With `plain` (the default), `Role.key` is the role's name. With `hashed` it is an HMAC of the role, which
   * needs the option `roleKeySecret` or the variable `ROSTRA_ROLE_KEY_SECRET`.
   */
  readonly roleKeys?: 'plain' | 'hashed' | undefined;
}
