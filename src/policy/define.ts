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

type CrudPermissions<T> = {
  [Name in keyof T]: true extends Get<T[Name], 'crud'>
    ? `${Name & (string | number)}:${(typeof CRUD_ACTIONS)[number]}`
    : never;
}[keyof T];
type DeclaredNames<T> = T extends string
  ? T
  : T extends readonly (infer Item)[]
    ? DeclaredByItem<Item>
    : DeclaredByItem<T>;
type DeclaredByItem<T> = T extends string ? T : T extends object ? Keys<T> | CrudPermissions<T> : never;
type Wildcards<Name> = Name extends `${infer Head}:${infer Rest}`
  ? `${Head}:${'*' | Wildcards<Rest>}`
  : never;

type TypeBodies<P> = Values<Get<P, 'types'>>;
type Permissions<P> = DeclaredNames<Get<P, 'permissions'>> | BuiltInPermission;
/** `any`, `unknown`, `object` and a file's path say nothing about the names. */
type IsUntyped<P> = unknown extends P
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
  true extends IsUntyped<P>
    ? string
    : (Permissions<P> | Keys<Get<P, 'aliases'>> | Keys<Get<TypeBodies<P>, 'aliases'>>) & string;

/** A policy's roles and seed roles. `string` if it is untyped. */
export type RoleName<P> =
  true extends IsUntyped<P>
    ? string
    : (Keys<Get<P, 'roles'>> | Keys<Get<TypeBodies<P>, 'seedRoles'>>) & string;

/** What may be referred to in `P`, inside the body of one type when that is given. */
interface DeclaredReferences<P, TypeBody = never> {
  readonly permission: PermissionName<P>;
  readonly pattern: PermissionName<P> | Wildcards<Permissions<P>> | '*';
  readonly role: Keys<Get<P, 'roles'>> | Keys<Get<TypeBody, 'seedRoles'>>;
  readonly type: Keys<Get<P, 'types'>> | 'global' | (P extends { tenancy: 'off' | false } ? never : 'tenant');
}

/** An inferred type has no excess keys, so a misspelt one is given the type `never`. */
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

/** Returns the policy as it is. Its type keeps the names, so that a wrong one is a compile error. */
export function definePolicy<const P extends Checked<P>>(policy: P): P {
  return policy;
}
