import type { BuiltInPermission, CRUD_ACTIONS } from '../model/names.js';
import type { PolicyInput, PolicyPermissionInput, PolicyRoleInput, PolicyTypeInput } from './input.js';

export type { PolicyInput };

type Get<T, Key extends string> = T extends unknown
  ? Key extends keyof T
    ? NonNullable<T[Key]>
    : never
  : never;
type Keys<T> = T extends unknown ? `${keyof T & (string | number)}` : never;
type Values<T> = T extends unknown ? NonNullable<T[keyof T]> : never;

/** The four permissions of each entry of `T` that has `crud: true`. */
type CrudPermissions<T> = {
  [Name in keyof T]: true extends Get<T[Name], 'crud'>
    ? `${Name & (string | number)}:${(typeof CRUD_ACTIONS)[number]}`
    : never;
}[keyof T];
/** The names that a `permissions` key declares, whether it is a mapping or a list. */
type DeclaredNames<T> = T extends string
  ? T
  : T extends readonly (infer Item)[]
    ? DeclaredByItem<Item>
    : DeclaredByItem<T>;
type DeclaredByItem<T> = T extends string ? T : T extends object ? Keys<T> | CrudPermissions<T> : never;
/** The wildcards that match a name: `a:*` and `a:b:*` for `a:b:c`. */
type Wildcards<Name> = Name extends `${infer Head}:${infer Rest}`
  ? `${Head}:${'*' | Wildcards<Rest>}`
  : never;

type TypeBodies<P> = Values<Get<P, 'types'>>;
type Permissions<P> = DeclaredNames<Get<P, 'permissions'>> | BuiltInPermission;
/** True for `any`, `unknown`, `object` and a file's path, none of which tells the policy's names. */
type IsUntyped<P> = unknown extends P
  ? true
  : P extends string
    ? true
    : [keyof P] extends [never]
      ? true
      : string extends keyof P
        ? true
        : false;

/**
 * The union of a policy's permissions, CRUD names and their actions, aliases, and the built-in permissions.
 * It is `string` if the policy's type does not tell its names.
 *
 * @example
 * ```ts
 * type Permission = PermissionName<typeof policy>; // 'posts' | 'posts:read' | …
 * ```
 */
export type PermissionName<P> =
  true extends IsUntyped<P>
    ? string
    : (Permissions<P> | Keys<Get<P, 'aliases'>> | Keys<Get<TypeBodies<P>, 'aliases'>>) & string;

/**
 * The union of a policy's roles and seed roles. It is `string` if the policy's type does not tell its names.
 *
 * @example
 * ```ts
 * type Role = RoleName<typeof policy>; // 'viewer' | 'editor'
 * ```
 */
export type RoleName<P> =
  true extends IsUntyped<P>
    ? string
    : (Keys<Get<P, 'roles'>> | Keys<Get<TypeBodies<P>, 'seedRoles'>>) & string;

/** The names that policy `P` may refer to. Inside `TypeBody`, the roles include that type's seed roles. */
interface DeclaredReferences<P, TypeBody = never> {
  readonly permission: PermissionName<P>;
  readonly pattern: PermissionName<P> | Wildcards<Permissions<P>> | '*';
  readonly role: Keys<Get<P, 'roles'>> | Keys<Get<TypeBody, 'seedRoles'>>;
  readonly type: Keys<Get<P, 'types'>> | 'global' | (P extends { tenancy: 'off' | false } ? never : 'tenant');
}

/**
 * TypeScript does not check an inferred type for excess keys, so this gives a misspelt key the type `never`.
 */
type NoExcessKeys<T, Shape> = T extends object
  ? { readonly [Key in keyof T]: Key extends keyof Shape ? Shape[Key] : never }
  : T;

type EachNoExcessKeys<Bodies, Shape> = { readonly [Name in keyof Bodies]: NoExcessKeys<Bodies[Name], Shape> };

type CheckedType<P, Body> = NoExcessKeys<
  Body,
  Omit<PolicyTypeInput<DeclaredReferences<P, Body>>, 'seedRoles'> & {
    seedRoles:
      | EachNoExcessKeys<
          Get<Body, 'seedRoles'>,
          Omit<PolicyRoleInput<DeclaredReferences<P, Body>>, 'renamedFrom'>
        >
      | null
      | undefined;
  }
>;

/** Policy `P` with each reference narrowed to the names that `P` declares. */
type Checked<P> = {
  readonly [Key in keyof P]: Key extends 'types'
    ? CheckedTypes<P, P[Key]>
    : Key extends 'roles'
      ? EachNoExcessKeys<P[Key], PolicyRoleInput<DeclaredReferences<P>>>
      : Key extends 'permissions'
        ? CheckedPermissions<P[Key]>
        : Key extends keyof PolicyInput
          ? PolicyInput<DeclaredReferences<P>>[Key]
          : never;
};
type CheckedPermissions<T> = T extends readonly unknown[] ? T : EachNoExcessKeys<T, PolicyPermissionInput>;
type CheckedTypes<P, Types> = { readonly [Name in keyof Types]: CheckedType<P, Types[Name]> };

/**
 * Returns the policy unchanged. Its type keeps the policy's names, so a wrong permission, role or type in it
 * is a compile error. {@link PolicyInput} describes each key.
 *
 * It checks nothing at run time, and never throws. `Rostra.open` validates the policy.
 *
 * @example
 * ```ts
 * const policy = definePolicy({
 *   permissions: { posts: { crud: true } },
 *   roles: { viewer: { allow: ['posts:read'] } },
 * });
 * const rostra = await Rostra.open({ policy, database: ':memory:' });
 * ```
 */
export function definePolicy<const P extends Checked<P>>(policy: P): P {
  return policy;
}
