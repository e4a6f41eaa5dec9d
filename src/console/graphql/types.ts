import type * as model from '../../model/results.js';

export type { Decision, Rule } from '../../model/results.js';

export type Role = Pick<
  model.Role,
  'name' | 'title' | 'description' | 'level' | 'owner' | 'includes' | 'bypass' | 'suspends' | 'readOnly'
>;

export interface WithRef {
  readonly ref: string;
}

/** A scope as the sidebar's tree and the breadcrumbs show it. */
export interface ScopeNode extends WithRef {
  readonly isGroup?: boolean;
  readonly tenant?: { readonly ref: string; readonly name: string } | null;
  readonly ancestors?: readonly ScopeNode[];
}

export interface RosterEntry {
  readonly assignable: WithRef;
  readonly role: Role;
  readonly on: string;
  readonly expiresAt: string | null;
}

export interface Grant extends Pick<model.Grant, 'permission' | 'on' | 'effect' | 'when'> {
  readonly assignable: WithRef;
  readonly expiresAt: string | null;
}

export interface RolePermission extends Omit<model.RolePermission, 'role' | 'permission'> {
  readonly role: Pick<Role, 'name' | 'owner'>;
}

export type Permission = Pick<model.Permission, 'name' | 'title' | 'description'>;

export interface Activity extends Omit<model.Activity, 'at'> {
  readonly at: string;
}

export type Access = model.Access;
