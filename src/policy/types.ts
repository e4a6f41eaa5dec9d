import type { JsonObject } from '../model/json.js';
import type { IdFormat } from '../model/refs.js';
import type { Rule } from '../model/results.js';

export type TenancyMode = 'strict' | 'open' | 'off';

/** A role as it is declared, in the policy or at run time. */
export interface RoleSpec {
  readonly name: string;
  readonly title: string | null;
  readonly description: string | null;
  readonly level: number;
  /** The types that it can be assigned on, which may include `global`. Null means all. */
  readonly types: readonly string[] | null;
  /**
   * The names of policy roles, or the ids of stored roles. A seed role may also name its type's other seed
   * roles.
   */
  readonly includes: readonly string[];
  readonly allow: readonly Rule[];
  readonly forbid: readonly Rule[];
  readonly attributes: JsonObject;
  readonly bypass: boolean;
  readonly suspends: boolean;
  readonly minHolders: number;
}

/** A permission as it is declared. A CRUD name is one declaration that makes four permissions. */
export interface PermissionSpec {
  readonly name: string;
  readonly crud: boolean;
  readonly title: string | null;
  readonly description: string | null;
}

/** A type of roleable as the policy declares it. */
export interface TypeSpec {
  readonly name: string;
  readonly group: boolean;
  readonly selfService: boolean;
  readonly assignment: 'add' | 'replace';
  readonly idFormat: IdFormat;
  readonly defaultRole: string | null;
  readonly creatorRole: string | null;
  /** Its catalogue: permissions and wildcards, with CRUD names and aliases expanded. Null means all. */
  readonly permissions: readonly string[] | null;
  readonly seedRoles: readonly RoleSpec[];
}

/** A policy that has been validated, with every default filled in. */
export interface Policy {
  readonly tenancy: TenancyMode;
  /**
   * It includes `tenant` unless tenancy is off. That type's `group` is false, since members are stored
   * separately.
   */
  readonly types: ReadonlyMap<string, TypeSpec>;
  /** The permissions by their declared names. The built-in ones are not included. */
  readonly permissions: ReadonlyMap<string, PermissionSpec>;
  /**
   * Maps each alias, including those under a type, to its permissions. CRUD names and other aliases are
   * expanded.
   */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  readonly roles: ReadonlyMap<string, RoleSpec>;
  /** The roles that a session's `roles`, or a token's claim, may give on `global`. */
  readonly sessionRoles: ReadonlySet<string>;
  readonly roleKeys: 'plain' | 'hashed';
  /** Maps each name in a `renamedFrom` to its new name. A CRUD name's four permissions are listed as well. */
  readonly renamedPermissions: ReadonlyMap<string, string>;
  readonly renamedRoles: ReadonlyMap<string, string>;
}

export type ConditionVariable = 'subject' | 'resource' | 'role' | 'context';

/** Each variable is a list of objects that are merged by top-level key. A later object wins. */
export type ConditionVariables = {
  readonly [Variable in ConditionVariable]: readonly (object | null | undefined)[];
} & { readonly now: Date };

/** A compiled CEL condition. */
export interface Condition {
  readonly source: string;
  /** The paths that it reads under each variable. An empty path is the whole variable. */
  readonly reads: { readonly [Variable in ConditionVariable]: readonly (readonly string[])[] };
  /** It never throws, and its cost is bounded. It reads only the paths in `reads`, and `now`. */
  evaluate(inputs: ConditionVariables): boolean | { readonly error: string };
}
