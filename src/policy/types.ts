import type { JsonObject } from '../model/json.js';
import type { IdFormat } from '../model/refs.js';
import type { Rule } from '../model/results.js';

export type Tenancy = 'strict' | 'open' | 'off';

/** A role as it is declared, in the policy or at run time. */
export interface RoleSpec {
  readonly name: string;
  readonly title: string | null;
  readonly description: string | null;
  readonly level: number;
  /** The types it can be assigned on, `global` among them; null for all. */
  readonly types: readonly string[] | null;
  /** Names of policy roles (in a seed role, of its sibling seed roles too), or ids of stored roles. */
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

export interface TypeSpec {
  readonly name: string;
  readonly group: boolean;
  readonly selfService: boolean;
  readonly assignment: 'add' | 'replace';
  readonly idFormat: IdFormat;
  readonly defaultRole: string | null;
  readonly creatorRole: string | null;
  /** Its catalogue: permissions and wildcards, with CRUD names and aliases expanded. Null for all. */
  readonly permissions: readonly string[] | null;
  readonly seedRoles: readonly RoleSpec[];
}

/** A policy that has been checked, with every default filled in. */
export interface Policy {
  readonly tenancy: Tenancy;
  /** Has `tenant` (whose `group` is false: its members are listed apart) unless tenancy is off. */
  readonly types: ReadonlyMap<string, TypeSpec>;
  /** By declared name, without the built-in ones. */
  readonly permissions: ReadonlyMap<string, PermissionSpec>;
  /** Each alias, a type's own included, to its permissions, with CRUD names and other aliases expanded. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  readonly roles: ReadonlyMap<string, RoleSpec>;
  /** The roles that a session's `roles`, or a token's claim, may give on `global`. */
  readonly sessionRoles: ReadonlySet<string>;
  readonly roleKeys: 'plain' | 'hashed';
  /** From `renamedFrom`: old name to new name. A CRUD name's four permissions are listed as well. */
  readonly renamedPermissions: ReadonlyMap<string, string>;
  readonly renamedRoles: ReadonlyMap<string, string>;
}

export type ConditionVariable = 'subject' | 'resource' | 'role' | 'context';

/** Each variable is a list of objects laid over each other by top-level key; a later one wins. */
export type ConditionInputs = {
  readonly [Variable in ConditionVariable]: readonly (object | null | undefined)[];
} & { readonly now: Date };

export interface Condition {
  readonly source: string;
  /** The paths it names under each variable. An empty path is the whole variable. */
  readonly reads: { readonly [Variable in ConditionVariable]: readonly (readonly string[])[] };
  /** Never throws. Reads nothing from the inputs but `reads`, and is bounded in cost. */
  evaluate(inputs: ConditionInputs): boolean | { readonly error: string };
}
