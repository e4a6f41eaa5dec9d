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

type Actions<T> = {
  [Name in keyof T]: true extends Get<T[Name], 'crud'>
    ? `${Name & (string | number)}:${(typeof CRUD_ACTIONS)[number]}`
    : never;
}[keyof T];
type Made<T> = T extends string ? T : T extends readonly (infer Item)[] ? MadeByItem<Item> : MadeByItem<T>;
type MadeByItem<T> = T extends string ? T : T extends object ? Keys<T> | Actions<T> : never;
type Wildcards<Name> = Name extends `${infer Head}:${infer Rest}`
  ? `${Head}:${'*' | Wildcards<Rest>}`
  : never;

type TypeBodies<P> = Values<Get<P, 'types'>>;
type Permissions<P> = Made<Get<P, 'permissions'>> | BuiltInPermission;
/** `any`, `unknown`, `object` and a file's path say nothing about the names. */
type Untyped<P> = unknown extends P
  ? true
  : P extends string
    ? true
    : [keyof P] extends [never]
      ? true
      : string extends keyof P
        ? true
        : false;

/** A policy's permissions, CRUD names and their actions, aliases and the built-in permissions. `string` if it is untyped. */
export type PermissionName<P> =
  true extends Untyped<P>
    ? string
    : (Permissions<P> | Keys<Get<P, 'aliases'>> | Keys<Get<TypeBodies<P>, 'aliases'>>) & string;

/** A policy's roles and seed roles. `string` if it is untyped. */
export type RoleName<P> =
  true extends Untyped<P> ? string : (Keys<Get<P, 'roles'>> | Keys<Get<TypeBodies<P>, 'seedRoles'>>) & string;

/** What may be referred to in `P`, inside the body of one type when that is given. */
interface ReferencesOf<P, TypeBody = never> {
  readonly permission: PermissionName<P>;
  readonly pattern: PermissionName<P> | Wildcards<Permissions<P>> | '*';
  readonly role: Keys<Get<P, 'roles'>> | Keys<Get<TypeBody, 'seedRoles'>>;
  readonly type: Keys<Get<P, 'types'>> | 'global' | (P extends { tenancy: 'off' | false } ? never : 'tenant');
}

/** An inferred type has no excess keys, so a misspelt one is given the type `never`. */
type Only<T, Shape> = T extends object
  ? { readonly [Key in keyof T]: Key extends keyof Shape ? Shape[Key] : never }
  : T;

type EachOnly<Bodies, Shape> = { readonly [Name in keyof Bodies]: Only<Bodies[Name], Shape> };

type CheckedType<P, Body> = Only<
  Body,
  Omit<PolicyTypeInput<ReferencesOf<P, Body>>, 'seedRoles'> & {
    seedRoles:
      | EachOnly<Get<Body, 'seedRoles'>, Omit<PolicyRoleInput<ReferencesOf<P, Body>>, 'renamedFrom'>>
      | null
      | undefined;
  }
>;

type Checked<P> = {
  readonly [Key in keyof P]: Key extends 'types'
    ? CheckedTypes<P, P[Key]>
    : Key extends 'roles'
      ? EachOnly<P[Key], PolicyRoleInput<ReferencesOf<P>>>
      : Key extends 'permissions'
        ? CheckedPermissions<P[Key]>
        : Key extends keyof PolicyInput
          ? PolicyInput<ReferencesOf<P>>[Key]
          : never;
};
type CheckedPermissions<T> = T extends readonly unknown[] ? T : EachOnly<T, PolicyPermissionInput>;
type CheckedTypes<P, Types> = { readonly [Name in keyof Types]: CheckedType<P, Types[Name]> };

/** Returns the policy as it is. Its type keeps the names, so that a wrong one is a compile error. */
export function definePolicy<const P extends Checked<P>>(policy: P): P {
  return policy;
}
