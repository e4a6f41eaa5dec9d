import type { IdFormat } from '../model/refs.js';
import type { Tenancy } from './types.js';

/** What each kind of reference in a policy may be. `definePolicy` narrows them to the names it declares. */
export interface References {
  /** A permission, CRUD name or alias. */
  readonly permission: string;
  /** Those, or a wildcard. */
  readonly pattern: string;
  readonly role: string;
  /** A type, or `global`. */
  readonly type: string;
}

type List<Item> = Item | readonly Item[] | null | undefined;
type ByName<Body> = { readonly [name: string]: Body | null } | null | undefined;
type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

export type PolicyRuleInput<Pattern extends string = string> =
  Pattern | { readonly permission: Pattern; readonly when?: string | null | undefined };

export interface PolicyPermissionInput {
  /** Makes `NAME:create`, `:read`, `:update` and `:delete`. */
  readonly crud?: boolean | undefined;
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  readonly renamedFrom?: List<string>;
}

export interface PolicyRoleInput<R extends References = References> {
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  /** From 0 (the default) to 1,000,000. */
  readonly level?: number | undefined;
  /** Where it can be assigned. The default is everywhere. */
  readonly types?: List<R['type']>;
  /** Roles that are asked when none of its own rules match. */
  readonly includes?: List<R['role']>;
  readonly allow?: List<PolicyRuleInput<R['pattern']>>;
  readonly forbid?: List<PolicyRuleInput<R['pattern']>>;
  /** What conditions see as `role`. */
  readonly attributes?: { readonly [key: string]: Json | undefined } | undefined;
  readonly bypass?: boolean | undefined;
  readonly suspends?: boolean | undefined;
  readonly minHolders?: number | undefined;
  readonly renamedFrom?: List<string>;
}

export interface PolicyTypeInput<R extends References = References> {
  readonly group?: boolean | undefined;
  readonly selfService?: boolean | undefined;
  readonly assignment?: 'add' | 'replace' | undefined;
  readonly idFormat?: IdFormat | undefined;
  readonly defaultRole?: R['role'] | undefined;
  readonly creatorRole?: R['role'] | undefined;
  /** Its catalogue. The default is all permissions. */
  readonly permissions?: List<R['pattern']>;
  readonly aliases?: ByName<List<R['permission']>>;
  /** Copied onto each new roleable of this type, and editable there. */
  readonly seedRoles?: ByName<Omit<PolicyRoleInput<R>, 'renamedFrom'>>;
}

/** A policy as it is written: the same shape as `rostra.yaml`. */
export interface PolicyInput<R extends References = References> {
  readonly tenancy?: Tenancy | false | undefined;
  readonly types?: ByName<PolicyTypeInput<R>>;
  readonly permissions?: ByName<PolicyPermissionInput> | readonly (string | ByName<PolicyPermissionInput>)[];
  readonly aliases?: ByName<List<R['permission']>>;
  readonly roles?: ByName<PolicyRoleInput<R>>;
  /** The roles that a session's `roles`, or a token's claim, may give on `global`. */
  readonly sessionRoles?: List<R['role']>;
  readonly roleKeys?: 'plain' | 'hashed' | undefined;
}
