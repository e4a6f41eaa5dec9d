import type * as In from './inputs.js';
import type { Names } from './inputs.js';
import type * as Out from './results.js';
import type { Connection, Page } from './results.js';

/** Each query and mutation of the GraphQL API, under its own name. `schema/` describes them in full. */
export interface Methods<N extends Names = Names> {
  viewer(): Promise<Out.Viewer | null>;
  check(input: In.CheckInput<N>): Promise<Out.Decision>;
  checkMany(inputs: readonly In.CheckInput<N>[]): Promise<Out.Decision[]>;
  hasRole(input: In.HasRoleInput<N>): Promise<boolean>;
  permissionsOf(input: In.PermissionsOfInput): Promise<string[]>;
  rolesOf(input: In.SubjectInput): Promise<Out.Role[]>;
  roleablesFor(input: In.RoleablesForInput<N>, page?: Page): Promise<Connection<Out.Roleable>>;
  subjectsWith(input: In.SubjectsWithInput<N>, page?: Page): Promise<Connection<Out.Assignable>>;
  accessOf(input: In.AccessOfInput, page?: Page): Promise<Connection<Out.Access>>;

  tenant(input: In.RefInput): Promise<Out.Tenant | null>;
  tenantsOf(input: { readonly subject: string }, page?: Page): Promise<Connection<Out.Tenant>>;
  members(input: { readonly tenant: string }, page?: Page): Promise<Connection<Out.Assignable>>;
  createTenant(input: In.CreateTenantInput): Promise<Out.Tenant>;
  updateTenant(input: In.UpdateTenantInput): Promise<Out.Tenant>;
  deleteTenant(input: In.RefInput): Promise<Out.Removal>;
  addMember(input: In.AddMemberInput<N>): Promise<Out.Assignable>;
  addMembers(inputs: readonly In.AddMemberInput<N>[]): Promise<Out.Assignable[]>;
  removeMember(input: In.RemoveMemberInput): Promise<Out.Removal>;

  roleable(input: In.RefInput): Promise<Out.Roleable | null>;
  roleables(input?: In.RoleableFilter, page?: Page): Promise<Connection<Out.Roleable>>;
  createRoleable(input: In.CreateRoleableInput): Promise<Out.Roleable>;
  createRoleables(inputs: readonly In.CreateRoleableInput[]): Promise<Out.Roleable[]>;
  updateRoleable(input: In.UpdateRoleableInput): Promise<Out.Roleable>;
  deleteRoleable(input: In.RefInput): Promise<Out.Removal>;

  assignable(input: In.RefInput): Promise<Out.Assignable>;
  updateAssignable(input: In.UpdateAssignableInput): Promise<Out.Assignable>;
  resetAssignable(input: In.ResetAssignableInput): Promise<Out.Removal>;

  permission(input: In.NamedInput): Promise<Out.Permission | null>;
  permissions(
    input: In.ScopeInput & { readonly search?: string | null },
    page?: Page,
  ): Promise<Connection<Out.Permission>>;
  /** `Permission.roles`. */
  permissionRoles(input: In.RolePermissionsInput): Promise<Out.RolePermission[]>;
  createPermission(input: In.CreatePermissionInput): Promise<string[]>;
  createPermissions(inputs: readonly In.CreatePermissionInput[]): Promise<string[]>;
  updatePermission(input: In.UpdatePermissionInput): Promise<string[]>;
  deletePermission(input: In.OwnedInput): Promise<Out.Removal>;

  role(input: In.NamedInput): Promise<Out.Role | null>;
  roles(input: In.ScopeInput): Promise<Out.Role[]>;
  assignableRoles(input: In.AssignableRolesInput): Promise<Out.Role[]>;
  /** `Role.permissions`. */
  rolePermissions(input: In.RolePermissionsInput, page?: Page): Promise<Connection<Out.RolePermission>>;
  /** `Role.allows`. */
  roleAllows(input: In.RoleAllowsInput): Promise<boolean>;
  /** `Role.compare`. */
  compareRoles(input: In.CompareRolesInput): Promise<Out.RoleComparison>;
  createRole(input: In.CreateRoleInput): Promise<Out.Role>;
  createRoles(inputs: readonly In.CreateRoleInput[]): Promise<Out.Role[]>;
  updateRole(input: In.UpdateRoleInput): Promise<Out.Role>;
  changeRules(input: In.ChangeRulesInput): Promise<Out.Role>;
  resetRole(input: In.OwnedInput): Promise<Out.Role>;
  deleteRole(input: In.OwnedInput): Promise<Out.Removal>;

  roster(input: In.RosterFilter<N>, page?: Page): Promise<Connection<Out.RosterEntry>>;
  assignRole(input: In.AssignRoleInput<N>): Promise<Out.RosterEntry>;
  assignRoles(inputs: readonly In.AssignRoleInput<N>[]): Promise<Out.RosterEntry[]>;
  revokeRole(input: In.RevokeRoleInput<N>): Promise<Out.Removal>;
  revokeRoles(inputs: readonly In.RevokeRoleInput<N>[]): Promise<Out.Removal>;
  changeRole(input: In.ChangeRoleInput<N>): Promise<Out.RosterEntry>;
  syncRoles(input: In.SyncRolesInput<N>): Promise<Out.RosterEntry[]>;
  clearTenantRoster(input: In.ClearTenantRosterInput<N>): Promise<Out.Removal>;

  grants(input: In.GrantFilter, page?: Page): Promise<Connection<Out.Grant>>;
  grantPermission(input: In.GrantPermissionInput<N>): Promise<Out.Grant>;
  grantPermissions(inputs: readonly In.GrantPermissionInput<N>[]): Promise<Out.Grant[]>;
  revokePermission(input: In.RevokePermissionInput<N>): Promise<Out.Removal>;
  revokePermissions(inputs: readonly In.RevokePermissionInput<N>[]): Promise<Out.Removal>;

  activity(input?: In.ActivityFilter, page?: Page): Promise<Connection<Out.Activity>>;
  logActivity(input: In.LogActivityInput): Promise<Out.Activity>;
  /** Resolves once it is listening. Leaving a `for await` over the result stops it. */
  changes(
    input?: In.ActivityFilter,
    from?: { readonly after?: string | null | undefined },
  ): Promise<AsyncIterableIterator<Out.Edge<Out.Activity>>>;

  apiKeys(input?: { readonly assignable?: string | null }, page?: Page): Promise<Connection<Out.ApiKey>>;
  createApiKey(input: In.CreateApiKeyInput): Promise<Out.NewApiKey>;
  revokeApiKey(input: { readonly id: string }): Promise<Out.ApiKey>;

  doctor(): Promise<Out.Finding[]>;
}

export interface SessionOptions {
  /** Null is anonymous. */
  readonly subject: string | null;
  readonly tenant?: string | null | undefined;
  /** For conditions: laid over the subject's stored attributes. */
  readonly claims?: object | null | undefined;
  /** Roles held on `global` for this session. Only those in the policy's `sessionRoles` count. */
  readonly roles?: readonly string[] | null | undefined;
  /** From this instant on the session is anonymous: a token's expiry, for a socket. */
  readonly expiresAt?: Date | null | undefined;
}

/** For conditions. */
export interface CheckOptions {
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}
