// Made from schema/ and src/operations/ by `npm run codegen`. Do not edit it.
import type { Connection, Edge, Page } from './connection.js';
import type { Input, Names, Optional } from './input-parts.js';
import type * as In from './inputs.generated.js';
import type * as Out from './results.generated.js';

/** Each operation of the GraphQL API, as a method of the same name. A failure is a `RostraError`. */
export interface Methods<N extends Names = Names> {
  /**
   * Lists what changed on a scope and below it, newest first. Needs `authz:activity:read` on `within`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.activity({ within: 'tenant:acme', target: 'user:ada' });
   */
  activity(input?: In.ActivityFilter, page?: Page): Promise<Connection<Out.Activity>>;

  /**
   * Adds an event of the application's own to the log. Needs `authz:activity:read` on `on`.
   *
   * @throws `NOT_FOUND` if the scope is not stored.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.logActivity({ on: 'tenant:acme', action: 'report.exported', data: { rows: 120 } });
   */
  logActivity(input: In.LogActivityInput): Promise<Out.Activity>;

  /**
   * Streams each change on a scope and below it, oldest first. Needs `authz:activity:read`, at the start and for
   * each event. `after` resumes from an event's cursor, or from a cursor of `activity`, and misses nothing. The
   * promise resolves once it is listening, and leaving a `for await` over the result stops it.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  changes(
    input?: In.ActivityFilter,
    from?: { readonly after?: string | null | undefined },
  ): Promise<AsyncIterableIterator<Edge<Out.Activity>>>;

  /**
   * Lists API keys, sorted by id. Only for the operator, or a holder of bypass on `global`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.apiKeys({ assignable: 'service:billing' });
   */
  apiKeys(
    input?: Optional<{
      /** Only the keys that act as this assignable. */
      assignable: string;
    }>,
    page?: Page,
  ): Promise<Connection<Out.ApiKey>>;

  /**
   * Creates an API key that acts as an assignable. Only for the operator, or a holder of bypass on `global` that
   * lasts as long as the key.
   *
   * @throws `NOT_FOUND` if the assignable is a group that is not stored.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.createApiKey({ assignable: 'service:billing', name: 'Billing service' });
   */
  createApiKey(input: In.CreateApiKeyInput): Promise<Out.NewApiKey>;

  /**
   * Revokes an API key. It stops working at once, on every server. Only for the operator, or a holder of bypass on
   * `global`.
   *
   * @throws `NOT_FOUND` if there is no key with that id.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  revokeApiKey(
    input: Input<{
      /** The key's id, as `apiKeys` lists it. */
      id: string;
    }>,
  ): Promise<Out.ApiKey>;

  /**
   * Gets an assignable with its stored attributes. Every ref is found, since assignables need no registration.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.assignable({ ref: 'user:ada' });
   */
  assignable(input: In.RefInput): Promise<Out.Assignable>;

  /**
   * Replaces an assignable's stored attributes. Needs `authz:assignables:write` on `global`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.updateAssignable({ ref: 'user:ada', attributes: { department: 'finance' } });
   */
  updateAssignable(input: In.UpdateAssignableInput): Promise<Out.Assignable>;

  /**
   * Removes an assignable's roster entries, its grants, or both. It stays a member of its tenants.
   *
   * @throws `NOT_FOUND` if the scope is not stored.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.resetAssignable({ ref: 'user:ada', within: 'tenant:acme', grants: false });
   */
  resetAssignable(input: In.ResetAssignableInput): Promise<Out.Removal>;

  /**
   * Decides whether a subject has a permission on a scope, and says why. Asking about someone else needs
   * `authz:decisions:read` on the scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.check({ subject: 'user:ada', permission: 'posts:update', on: 'project:42' });
   */
  check(input: In.CheckInput<N>): Promise<Out.Decision>;

  /**
   * Does as `check` for each input, and returns the decisions in the same order.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.checkMany([
   *   { subject: 'user:ada', permission: 'posts:read', on: 'project:42' },
   *   { subject: 'user:bob', permission: 'posts:read', on: 'project:42' }
   * ]);
   */
  checkMany(inputs: readonly In.CheckInput<N>[]): Promise<Out.Decision[]>;

  /**
   * Says whether a subject holds roles on a scope. Asking about someone else needs `authz:decisions:read` on the
   * scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.hasRole({ subject: 'user:ada', on: 'project:42', atLeast: 'viewer' });
   */
  hasRole(input: In.HasRoleInput<N>): Promise<boolean>;

  /**
   * Lists every permission that `check` would allow a subject on a scope, sorted by name. Asking about someone
   * else needs `authz:decisions:read` on the scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.permissionsOf({ subject: 'user:ada', on: 'project:42' });
   */
  permissionsOf(input: In.PermissionsOfInput): Promise<string[]>;

  /**
   * Lists the roles that a subject holds on a scope or above it, directly or through a group, highest level first.
   * Asking about someone else needs `authz:decisions:read` on the scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.rolesOf({ subject: 'user:ada', on: 'project:42' });
   */
  rolesOf(input: In.SubjectInput): Promise<Out.Role[]>;

  /**
   * Lists every stored roleable of a type on which `check` would allow, sorted by ref. Asking about someone else
   * needs `authz:decisions:read` on `within`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roleablesFor({ subject: 'user:ada', permission: 'posts:read', type: 'project' });
   */
  roleablesFor(input: In.RoleablesForInput<N>, page?: Page): Promise<Connection<Out.Roleable>>;

  /**
   * Lists every assignable of a type that `check` would allow, sorted by ref. Groups are expanded to their
   * members. Needs `authz:decisions:read` on the scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.subjectsWith({ permission: 'posts:update', on: 'project:42' });
   */
  subjectsWith(input: In.SubjectsWithInput<N>, page?: Page): Promise<Connection<Out.Assignable>>;

  /**
   * Lists every scope on which a subject has some permission: `global`, then stored roleables sorted by ref.
   * Asking about someone else needs `authz:decisions:read` on `within`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.accessOf({ subject: 'user:ada', within: 'tenant:acme' });
   */
  accessOf(input: In.AccessOfInput, page?: Page): Promise<Connection<Out.Access>>;

  /**
   * Finds stored data that the policy no longer fits: faults first, and at most 100 findings of each kind. It
   * reads the whole store. Only for the operator, or a holder of bypass on `global`.
   *
   * @throws `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may
   * not call it.
   */
  doctor(): Promise<Out.Finding[]>;

  /**
   * Lists live grants, sorted by scope, assignable and permission. Needs `authz:roster:read` on the scope, except
   * for the viewer's own grants.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.grants({ within: 'tenant:acme', effect: 'DENY' });
   */
  grants(input: In.GrantFilter, page?: Page): Promise<Connection<Out.Grant>>;

  /**
   * Allows or denies one permission to an assignable on a scope. A second call for the same assignable, permission
   * and scope replaces the first. Needs `authz:grants:write` on `on`.
   *
   * @throws `NOT_FOUND` if the scope, the permission, or a group that receives it does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.grantPermission({
   *   assignable: 'user:ada',
   *   permission: 'posts:delete',
   *   on: 'project:42',
   *   effect: 'DENY'
   * });
   */
  grantPermission(input: In.GrantPermissionInput<N>): Promise<Out.Grant>;

  /**
   * Does as `grantPermission` for each input, in one transaction: all of them succeed, or none does.
   *
   * @throws `NOT_FOUND` if the scope, the permission, or a group that receives it does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  grantPermissions(inputs: readonly In.GrantPermissionInput<N>[]): Promise<Out.Grant[]>;

  /**
   * Removes the grant, allow or deny, that was given under exactly this name. Needs `authz:grants:write` on `on`.
   *
   * @throws `NOT_FOUND` if the scope or the permission does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.revokePermission({ assignable: 'user:ada', permission: 'posts:delete', on: 'project:42' });
   */
  revokePermission(input: In.RevokePermissionInput<N>): Promise<Out.Removal>;

  /**
   * Does as `revokePermission` for each input, in one transaction: all of them succeed, or none does.
   *
   * @throws `NOT_FOUND` if the scope or the permission does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  revokePermissions(inputs: readonly In.RevokePermissionInput<N>[]): Promise<Out.Removal>;

  /**
   * Gets one permission of a scope's catalogue, or null if it has no such permission. Needs `authz:roles:read` on
   * `on`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.permission({ name: 'posts:read', on: 'tenant:acme' });
   */
  permission(input: In.NamedInput): Promise<Out.Permission | null>;

  /**
   * Lists a scope's catalogue of permissions, sorted by name. Needs `authz:roles:read` on `on`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.permissions({ on: 'tenant:acme', search: 'posts' });
   */
  permissions(
    input: Input<
      {
        /** The scope: a ref such as `project:42`, or `global`. */
        on: string;
      },
      {
        /** Text in a name or title, in any letter case. */
        search: string;
      }
    >,
    page?: Page,
  ): Promise<Connection<Out.Permission>>;

  /**
   * Lists the roles of a scope that allow or forbid a permission, as `Permission.roles` does. Needs
   * `authz:roles:read` on the scope.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.permissionRoles({ name: 'posts:update', on: 'tenant:acme', effect: 'ALLOW' });
   */
  permissionRoles(input: In.RolePermissionsInput): Promise<Out.RolePermission[]>;

  /**
   * Adds a permission to the catalogue of `global` or of a tenant. Returns the names that it made: four for a CRUD
   * name. Needs `authz:permissions:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the owner is not stored.
   * @throws `CONFLICT` if the name is taken, in any letter case.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.createPermission({ name: 'invoices', owner: 'tenant:acme', crud: true });
   */
  createPermission(input: In.CreatePermissionInput): Promise<string[]>;

  /**
   * Does as `createPermission` for each input, in one transaction: all of them succeed, or none does. Returns all
   * the names that it made.
   *
   * @throws `NOT_FOUND` if the owner is not stored.
   * @throws `CONFLICT` if the name is taken, in any letter case.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  createPermissions(inputs: readonly In.CreatePermissionInput[]): Promise<string[]>;

  /**
   * Changes a stored permission, and returns its names. A rename keeps the rules and grants that name it. Needs
   * `authz:permissions:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the owner has no such permission.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `CONFLICT` if the new name is taken, in any letter case.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.updatePermission({ name: 'reports:export', owner: 'tenant:acme', newName: 'reports:download' });
   */
  updatePermission(input: In.UpdatePermissionInput): Promise<string[]>;

  /**
   * Deletes a stored permission, with the rules and grants that name it. Needs `authz:permissions:write` on
   * `owner`.
   *
   * @throws `NOT_FOUND` if the owner has no such permission.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.deletePermission({ name: 'reports:export', owner: 'tenant:acme' });
   */
  deletePermission(input: In.OwnedInput): Promise<Out.Removal>;

  /**
   * Gets a stored roleable, or null. It is open to whoever holds something on it or on a roleable above it, or may
   * manage it.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roleable({ ref: 'project:42' });
   */
  roleable(input: In.RefInput): Promise<Out.Roleable | null>;

  /**
   * Lists stored roleables, tenants included, sorted by ref. Needs `authz:roster:read` on `parent` or `within`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roleables({ within: 'tenant:acme', type: 'project' });
   */
  roleables(input?: In.RoleableFilter, page?: Page): Promise<Connection<Out.Roleable>>;

  /**
   * Stores a roleable under a parent. Needs `authz:roleables:write` on the parent and, unless the type is
   * self-service, on `global`.
   *
   * @throws `NOT_FOUND` if the parent is not stored.
   * @throws `CONFLICT` if the ref or the slug is taken.
   * @throws `LIMIT_EXCEEDED` if the tree would be too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.createRoleable({ ref: 'project:43', parent: 'tenant:acme', attributes: { archived: false } });
   */
  createRoleable(input: In.CreateRoleableInput): Promise<Out.Roleable>;

  /**
   * Does as `createRoleable` for each input, in one transaction: all of them succeed, or none does. A parent may
   * be an earlier input.
   *
   * @throws `NOT_FOUND` if the parent is not stored.
   * @throws `CONFLICT` if the ref or the slug is taken.
   * @throws `LIMIT_EXCEEDED` if the tree would be too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  createRoleables(inputs: readonly In.CreateRoleableInput[]): Promise<Out.Roleable[]>;

  /**
   * Replaces a roleable's attributes, or moves it. Needs `authz:roleables:write` on it and, for a move, on both
   * parents.
   *
   * @throws `NOT_FOUND` if it or its new parent is not stored.
   * @throws `CONFLICT` if the slug is taken, or a move would make a cycle or leave a role or a holder out of
   * place.
   * @throws `LIMIT_EXCEEDED` if the tree would be too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.updateRoleable({ ref: 'project:42', attributes: { archived: true } });
   */
  updateRoleable(input: In.UpdateRoleableInput): Promise<Out.Roleable>;

  /**
   * Deletes a roleable and everything below it. Needs `authz:roleables:write` on it.
   *
   * @throws `NOT_FOUND` if it is not stored.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.deleteRoleable({ ref: 'project:42' });
   */
  deleteRoleable(input: In.RefInput): Promise<Out.Removal>;

  /**
   * Gets the role that a name means on a scope, or null. Needs `authz:roles:read` on `on`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.role({ name: 'editor', on: 'tenant:acme' });
   */
  role(input: In.NamedInput): Promise<Out.Role | null>;

  /**
   * Lists every role that has a name on a scope, highest level first. Needs `authz:roles:read` on `on`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roles({ on: 'tenant:acme' });
   */
  roles(input: In.ScopeInput): Promise<Out.Role[]>;

  /**
   * Lists the roles that the viewer may hand out on a scope, for a picker.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.assignableRoles({ on: 'project:42' });
   */
  assignableRoles(input: In.AssignableRolesInput): Promise<Out.Role[]>;

  /**
   * Lists the permissions of a scope's catalogue that a role allows or forbids, as `Role.permissions` does. Needs
   * `authz:roles:read` on the scope.
   *
   * @throws `NOT_FOUND` if the scope has no such role.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.rolePermissions({ name: 'editor', on: 'tenant:acme', effect: 'ALLOW' });
   */
  rolePermissions(input: In.RolePermissionsInput, page?: Page): Promise<Connection<Out.RolePermission>>;

  /**
   * Says whether a role allows permissions under no condition, as `Role.allows` does. Give exactly one of
   * `permission`, `anyOf` and `allOf`. Needs `authz:roles:read` on the scope.
   *
   * @throws `NOT_FOUND` if the scope has no such role.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roleAllows({ name: 'editor', on: 'tenant:acme', permission: 'posts:update' });
   */
  roleAllows(input: In.RoleAllowsInput): Promise<boolean>;

  /**
   * Compares the levels of two roles, as `Role.compare` does. Needs `authz:roles:read` on the scope.
   *
   * @throws `NOT_FOUND` if the scope has no such role.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.compareRoles({ name: 'editor', to: 'viewer', on: 'tenant:acme' });
   */
  compareRoles(input: In.CompareRolesInput): Promise<Out.RoleComparison>;

  /**
   * Creates a role that can be assigned on its owner and below. Needs `authz:roles:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the owner, or a permission, role or type that it names, does not exist.
   * @throws `CONFLICT` if the name is taken, or the role would include itself.
   * @throws `LIMIT_EXCEEDED` if it has too many rules or conditions, or its includes nest too deep.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.createRole({
   *   name: 'moderator',
   *   owner: 'tenant:acme',
   *   level: 30,
   *   allow: [ 'posts:read', 'posts:delete' ]
   * });
   */
  createRole(input: In.CreateRoleInput): Promise<Out.Role>;

  /**
   * Does as `createRole` for each input, in one transaction: all of them succeed, or none does. A role may include
   * an earlier input.
   *
   * @throws `NOT_FOUND` if the owner, or a permission, role or type that it names, does not exist.
   * @throws `CONFLICT` if the name is taken, or the role would include itself.
   * @throws `LIMIT_EXCEEDED` if it has too many rules or conditions, or its includes nest too deep.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  createRoles(inputs: readonly In.CreateRoleInput[]): Promise<Out.Role[]>;

  /**
   * Replaces each part of a stored role that is given. A rename keeps its rules and holders. Needs
   * `authz:roles:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the role, or a permission, role or type that it names, does not exist.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `CONFLICT` if the new name is taken, the role or a group would be inside itself, or `types` leave out
   * a scope where it is held.
   * @throws `LIMIT_EXCEEDED` if it has too many rules or conditions, or its includes nest too deep.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.updateRole({ name: 'auditor', owner: 'tenant:acme', newName: 'inspector', level: 15 });
   */
  updateRole(input: In.UpdateRoleInput): Promise<Out.Role>;

  /**
   * Changes some rules of a stored role and keeps the rest, so that two editors lose no update. Needs
   * `authz:roles:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the role, or a permission that it names, does not exist.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `LIMIT_EXCEEDED` if the role would have too many rules or conditions.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.changeRules({
   *   name: 'auditor',
   *   owner: 'tenant:acme',
   *   allow: [ 'billing' ],
   *   remove: [ 'posts:read' ]
   * });
   */
  changeRules(input: In.ChangeRulesInput): Promise<Out.Role>;

  /**
   * Removes all the rules and `includes` of a stored role. Its holders keep it. Needs `authz:roles:write` on
   * `owner`.
   *
   * @throws `NOT_FOUND` if the owner has no such role.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.resetRole({ name: 'auditor', owner: 'tenant:acme' });
   */
  resetRole(input: In.OwnedInput): Promise<Out.Role>;

  /**
   * Deletes a stored role with its roster entries, and takes it out of other roles' `includes`. Needs
   * `authz:roles:write` on `owner`.
   *
   * @throws `NOT_FOUND` if the owner has no such role.
   * @throws `FORBIDDEN` if the policy defines it.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.deleteRole({ name: 'auditor', owner: 'tenant:acme' });
   */
  deleteRole(input: In.OwnedInput): Promise<Out.Removal>;

  /**
   * Lists live roster entries, sorted by scope and assignable. Needs `authz:roster:read` on the scope, except for
   * the viewer's own entries.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.roster({ within: 'tenant:acme', role: 'editor' });
   */
  roster(input: In.RosterFilter<N>, page?: Page): Promise<Connection<Out.RosterEntry>>;

  /**
   * Gives a role to an assignable on a scope. Repeating the call makes no second entry, and sets the expiry anew.
   * Needs `authz:roster:write` on `on`.
   *
   * @throws `NOT_FOUND` if the scope, the role, or a group that receives it does not exist.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.assignRole({ assignable: 'user:bob', role: 'viewer', on: 'project:42' });
   */
  assignRole(input: In.AssignRoleInput<N>): Promise<Out.RosterEntry>;

  /**
   * Does as `assignRole` for each input, in one transaction: all of them succeed, or none does.
   *
   * @throws `NOT_FOUND` if the scope, the role, or a group that receives it does not exist.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  assignRoles(inputs: readonly In.AssignRoleInput<N>[]): Promise<Out.RosterEntry[]>;

  /**
   * Takes a role from an assignable on a scope. Without `role`, it takes every role that the assignable has there.
   * Needs `authz:roster:write` on `on`.
   *
   * @throws `NOT_FOUND` if the scope or a role does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.revokeRole({ assignable: 'user:ada', role: 'editor', on: 'project:42' });
   */
  revokeRole(input: In.RevokeRoleInput<N>): Promise<Out.Removal>;

  /**
   * Does as `revokeRole` for each input, in one transaction: all of them succeed, or none does.
   *
   * @throws `NOT_FOUND` if the scope or a role does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  revokeRoles(inputs: readonly In.RevokeRoleInput<N>[]): Promise<Out.Removal>;

  /**
   * Swaps one role of an assignable for another, in one step. Needs `authz:roster:write` on `on`.
   *
   * @throws `NOT_FOUND` if the scope or a role does not exist, or there is no role to replace.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.changeRole({ assignable: 'user:ada', on: 'project:42', from: 'editor', to: 'viewer' });
   */
  changeRole(input: In.ChangeRoleInput<N>): Promise<Out.RosterEntry>;

  /**
   * Assigns and revokes roles so that an assignable has exactly these on a scope. Needs `authz:roster:write` on
   * `on`.
   *
   * @throws `NOT_FOUND` if the scope, the role, or a group that receives it does not exist.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.syncRoles({ assignable: 'user:ada', on: 'project:42', roles: [ 'viewer', 'auditor' ] });
   */
  syncRoles(input: In.SyncRolesInput<N>): Promise<Out.RosterEntry[]>;

  /**
   * Removes every roster entry in a tenant and below it. Members and grants stay. Needs `authz:roster:write` on
   * `tenant`.
   *
   * @throws `NOT_FOUND` if the scope or a role does not exist.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.clearTenantRoster({ tenant: 'tenant:acme', keep: [ 'owner' ] });
   */
  clearTenantRoster(input: In.ClearTenantRosterInput<N>): Promise<Out.Removal>;

  /**
   * Gets a tenant, or null. It is open to its members, to whoever holds something in it, and to whoever `roleable`
   * is open to.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.tenant({ ref: 'tenant:acme' });
   */
  tenant(input: In.RefInput): Promise<Out.Tenant | null>;

  /**
   * Lists the tenants that a subject is a member of or holds something in, sorted by ref. Asking about someone
   * else needs `authz:roster:read` on `global`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.tenantsOf({ subject: 'user:ada' });
   */
  tenantsOf(
    input: Input<{
      /** Whom the question is about, such as `user:ada`. */
      subject: string;
    }>,
    page?: Page,
  ): Promise<Connection<Out.Tenant>>;

  /**
   * Lists a tenant's direct members, sorted by ref. Needs `authz:roster:read` on `tenant`.
   *
   * @throws `BAD_USER_INPUT` for a malformed input, `LIMIT_EXCEEDED` for one that is too large, `UNAVAILABLE` in
   * an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.members({ tenant: 'tenant:acme' });
   */
  members(
    input: Input<{
      /** The tenant, such as `tenant:acme`. */
      tenant: string;
    }>,
    page?: Page,
  ): Promise<Connection<Out.Assignable>>;

  /**
   * Creates a tenant. Needs `authz:tenants:write` on the parent and, unless the type is self-service, on `global`.
   *
   * @throws `NOT_FOUND` if the parent is not stored.
   * @throws `CONFLICT` if the ref or the slug is taken.
   * @throws `LIMIT_EXCEEDED` if the tree would be too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `ASSIGNABLE_NO_TENANT` under strict tenancy, if the recipient is a member of no tenant.
   * @throws `TENANT_MISMATCH` under strict tenancy, if the recipient is not a member of the scope's tenant.
   * @throws `ROLEABLE_NO_TENANT` under strict tenancy, if the recipient is a tenant's member and the scope is in
   * no tenant.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.createTenant({ ref: 'tenant:initech', name: 'Initech' });
   */
  createTenant(input: In.CreateTenantInput): Promise<Out.Tenant>;

  /**
   * Changes or moves a tenant. Needs `authz:tenants:write` on it and, for a move, on both parents.
   *
   * @throws `NOT_FOUND` if it or its new parent is not stored.
   * @throws `CONFLICT` if the slug is taken, or a move would make a cycle or leave a role or a holder out of
   * place.
   * @throws `LIMIT_EXCEEDED` if the tree would be too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.updateTenant({ ref: 'tenant:acme', name: 'Acme Inc.' });
   */
  updateTenant(input: In.UpdateTenantInput): Promise<Out.Tenant>;

  /**
   * Deletes a tenant and everything below it. Needs `authz:tenants:write` on it.
   *
   * @throws `NOT_FOUND` if it is not stored.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.deleteTenant({ ref: 'tenant:acme' });
   */
  deleteTenant(input: In.RefInput): Promise<Out.Removal>;

  /**
   * Makes an assignable a member of a tenant. It assigns `role`, or else the tenant type's default role if there
   * is one. Needs `authz:members:write` on `tenant`.
   *
   * @throws `NOT_FOUND` if the scope, the role, or a group that receives it does not exist.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.addMember({ tenant: 'tenant:acme', assignable: 'user:dee', role: 'viewer' });
   */
  addMember(input: In.AddMemberInput<N>): Promise<Out.Assignable>;

  /**
   * Does as `addMember` for each input, in one transaction: all of them succeed, or none does.
   *
   * @throws `NOT_FOUND` if the scope, the role, or a group that receives it does not exist.
   * @throws `ROLE_NOT_ASSIGNABLE` if the role's `types` leave the scope out.
   * @throws `CONFLICT` if a group would be inside itself.
   * @throws `LIMIT_EXCEEDED` if groups would nest too deep, or the input is too large.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   */
  addMembers(inputs: readonly In.AddMemberInput<N>[]): Promise<Out.Assignable[]>;

  /**
   * Takes a member out of a tenant, with all that they hold in that tenant and below it. Needs
   * `authz:members:write` on `tenant`.
   *
   * @throws `NOT_FOUND` if the tenant is not stored.
   * @throws `ESCALATION` if a session would give more than it holds, or take from someone of a higher level.
   * @throws `LAST_HOLDER` if a role would have fewer lasting holders than its `minHolders`.
   * @throws `BAD_USER_INPUT` for a malformed input, `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN`
   * or `ACCOUNT_SUSPENDED` if a session may not call it.
   * @example
   * await rostra.removeMember({ tenant: 'tenant:acme', assignable: 'user:ada' });
   */
  removeMember(input: In.RemoveMemberInput): Promise<Out.Removal>;

  /**
   * Gets the caller. It is null when anonymous, and for the operator.
   *
   * @throws `UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may
   * not call it.
   */
  viewer(): Promise<Out.Viewer | null>;
}

/** The names of the operations, by their root type. */
export const OPERATION_NAMES: Readonly<
  Record<'Query' | 'Mutation' | 'Subscription', readonly (keyof Methods)[]>
> = {
  Query: [
    'activity',
    'apiKeys',
    'assignable',
    'check',
    'checkMany',
    'hasRole',
    'permissionsOf',
    'rolesOf',
    'roleablesFor',
    'subjectsWith',
    'accessOf',
    'doctor',
    'grants',
    'permission',
    'permissions',
    'permissionRoles',
    'roleable',
    'roleables',
    'role',
    'roles',
    'assignableRoles',
    'rolePermissions',
    'roleAllows',
    'compareRoles',
    'roster',
    'tenant',
    'tenantsOf',
    'members',
    'viewer',
  ],
  Mutation: [
    'logActivity',
    'createApiKey',
    'revokeApiKey',
    'updateAssignable',
    'resetAssignable',
    'grantPermission',
    'grantPermissions',
    'revokePermission',
    'revokePermissions',
    'createPermission',
    'createPermissions',
    'updatePermission',
    'deletePermission',
    'createRoleable',
    'createRoleables',
    'updateRoleable',
    'deleteRoleable',
    'createRole',
    'createRoles',
    'updateRole',
    'changeRules',
    'resetRole',
    'deleteRole',
    'assignRole',
    'assignRoles',
    'revokeRole',
    'revokeRoles',
    'changeRole',
    'syncRoles',
    'clearTenantRoster',
    'createTenant',
    'updateTenant',
    'deleteTenant',
    'addMember',
    'addMembers',
    'removeMember',
  ],
  Subscription: ['changes'],
};

/** The optional fields that may not be `undefined`, because leaving them out widens a removal. */
export const NEVER_UNDEFINED: readonly string[] = [
  'ResetAssignableInput.within',
  'RevokeRoleInput.role',
  'ChangeRoleInput.from',
  'ClearTenantRosterInput.keep',
];
