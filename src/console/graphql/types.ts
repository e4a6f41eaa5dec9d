import type * as model from '../../model/results.js';

export type { Decision, Rule } from '../../model/results.js';

export type Role = Pick<
  model.Role,
  'name' | 'title' | 'description' | 'level' | 'owner' | 'includes' | 'bypass' | 'suspends' | 'readOnly'
>;

export interface Named {
  readonly ref: string;
}

export interface Node extends Named {
  readonly isGroup?: boolean;
  readonly tenant?: { readonly ref: string; readonly name: string } | null;
  readonly ancestors?: readonly Node[];
}

export interface Entry {
  readonly assignable: Named;
  readonly role: Role;
  readonly on: string;
  readonly expiresAt: string | null;
}

export interface Grant extends Pick<model.Grant, 'permission' | 'on' | 'effect' | 'when'> {
  readonly assignable: Named;
  readonly expiresAt: string | null;
}

export interface Stance extends Omit<model.RolePermission, 'role' | 'permission'> {
  readonly role: Pick<Role, 'name' | 'owner'>;
}

export type Permission = Pick<model.Permission, 'name' | 'title' | 'description'>;

export interface Activity extends Omit<model.Activity, 'at'> {
  readonly at: string;
}

export type Access = model.Access;
