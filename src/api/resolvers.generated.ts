import type { JsonObject } from '../model/json.js';
import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLScalarTypeConfig } from 'graphql';
import type { Viewer as ViewerResult, Tenant as TenantResult, Roleable as RoleableResult, Role as RoleResult, Permission as PermissionResult, Decision as DecisionResult } from '../model/results.js';
import type { ApiContext } from './context.js';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  /** An instant, as RFC 3339 text with an offset: `2030-01-31T12:00:00Z`. */
  DateTime: { input: Date; output: Date; }
  /** A JSON object. */
  JSONObject: { input: JsonObject; output: JsonObject; }
  /** `type:id`, such as `user:ada`, `project:42` or `tenant:acme`; or `global`, the root scope. */
  Ref: { input: string; output: string; }
};

/** What one subject has on one scope. */
export type Access = {
  __typename?: 'Access';
  on: Scalars['Ref']['output'];
  /** How many permissions it has there in all. */
  permissionCount: Scalars['Int']['output'];
  /** The names that `permissionsOf` gives, cut off at `permissionsEach`. */
  permissions: Array<Scalars['String']['output']>;
  /** The names of the roles that `rolesOf` gives. */
  roles: Array<Scalars['String']['output']>;
};

/** A page of what a subject has on scopes. */
export type AccessConnection = {
  __typename?: 'AccessConnection';
  edges: Array<AccessEdge>;
  nodes: Array<Access>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type AccessEdge = {
  __typename?: 'AccessEdge';
  cursor: Scalars['String']['output'];
  node: Access;
};

/** Whose access to list. */
export type AccessOfInput = {
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  /** The most names to give in each `permissions`; null for all. */
  permissionsEach?: InputMaybe<Scalars['Int']['input']>;
  /** Whom the question is about, such as `user:ada`. */
  subject: Scalars['Ref']['input'];
  /** That scope and all below it. */
  within?: Scalars['Ref']['input'];
};

/** One change, written in the transaction that made it. */
export type Activity = {
  __typename?: 'Activity';
  /** The operation, such as `assignRole`; or the name of the application's event. */
  action: Scalars['String']['output'];
  /** Who made the change; null for a trusted call. */
  actor?: Maybe<Scalars['Ref']['output']>;
  /** The state after the change; null for something removed. For the application's event, its data. */
  after?: Maybe<Scalars['JSONObject']['output']>;
  /** When the change was made. */
  at: Scalars['DateTime']['output'];
  /** The state before the change; null for something new. */
  before?: Maybe<Scalars['JSONObject']['output']>;
  /** A number, as text, that identifies the line. */
  id: Scalars['ID']['output'];
  /** What kind of thing changed. */
  kind: ActivityKind;
  /** The scope on which it changed. */
  on: Scalars['Ref']['output'];
  /** The assignable or roleable that it concerns. */
  target?: Maybe<Scalars['Ref']['output']>;
};

/** A page of changes. */
export type ActivityConnection = {
  __typename?: 'ActivityConnection';
  edges: Array<ActivityEdge>;
  nodes: Array<Activity>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type ActivityEdge = {
  __typename?: 'ActivityEdge';
  cursor: Scalars['String']['output'];
  node: Activity;
};

/** Changes that match every part given. */
export type ActivityFilter = {
  /** The operation, such as `assignRole`, or the name of the application's event. */
  action?: InputMaybe<Scalars['String']['input']>;
  /** Who made the change. */
  actor?: InputMaybe<Scalars['Ref']['input']>;
  /** What kind of thing changed. */
  kind?: InputMaybe<ActivityKind>;
  /** At or after this instant. */
  since?: InputMaybe<Scalars['DateTime']['input']>;
  /** The assignable or roleable that the change concerns. */
  target?: InputMaybe<Scalars['Ref']['input']>;
  /** Before this instant. */
  until?: InputMaybe<Scalars['DateTime']['input']>;
  /** That scope and all below it. */
  within?: Scalars['Ref']['input'];
};

/** What kind of thing changed. */
export type ActivityKind =
  | 'API_KEY'
  | 'ASSIGNABLE'
  /** An event from `logActivity`. */
  | 'CUSTOM'
  | 'ENTRY'
  | 'GRANT'
  | 'MEMBER'
  | 'PERMISSION'
  | 'ROLE'
  | 'ROLEABLE';

/** Who joins which tenant. */
export type AddMemberInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** The role to give on the tenant. For someone who is a member already, that also needs `authz:roster:write`. */
  role?: InputMaybe<Scalars['String']['input']>;
  /** The tenant, such as `tenant:acme`. */
  tenant: Scalars['Ref']['input'];
};

/** A decision, or the error that one question met. */
export type Answer = {
  __typename?: 'Answer';
  allowed: Scalars['Boolean']['output'];
  error?: Maybe<AnswerError>;
  explanation?: Maybe<Scalars['String']['output']>;
  /**
   * The paths that the conditions which were met name, each starting with `resource` or `context`. The answer
   * holds only if the question had every one of them that its objects have.
   */
  reads: Array<Array<Scalars['String']['output']>>;
  /** A `Reason`; or, for a guard, `ANONYMOUS` or `NO_SCOPE`. Null for `hasRole` and with an error. */
  reason?: Maybe<Scalars['String']['output']>;
  /** For `check` alone. */
  source?: Maybe<DecisionSource>;
};

/** Why one question has no decision. */
export type AnswerError = {
  __typename?: 'AnswerError';
  code: Scalars['String']['output'];
  message: Scalars['String']['output'];
};

/** A service's credential, without its secret. */
export type ApiKey = {
  __typename?: 'ApiKey';
  /** Whom the key acts as. */
  assignable: Scalars['Ref']['output'];
  createdAt: Scalars['DateTime']['output'];
  expiresAt?: Maybe<Scalars['DateTime']['output']>;
  id: Scalars['ID']['output'];
  name?: Maybe<Scalars['String']['output']>;
};

/** A page of API keys. */
export type ApiKeyConnection = {
  __typename?: 'ApiKeyConnection';
  edges: Array<ApiKeyEdge>;
  nodes: Array<ApiKey>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type ApiKeyEdge = {
  __typename?: 'ApiKeyEdge';
  cursor: Scalars['String']['output'];
  node: ApiKey;
};

/** Who gets which role where. */
export type AssignRoleInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** It stops working at this instant. Without one, it lasts for good. */
  expiresAt?: InputMaybe<Scalars['DateTime']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** The role to give. It defaults to the default role of the scope's type. */
  role?: InputMaybe<Scalars['String']['input']>;
};

/** Whatever holds roles: a user, a service or a group. */
export type Assignable = {
  __typename?: 'Assignable';
  /**
   * Its stored attributes. They are null unless it is the viewer's own, or the viewer has `authz:roster:read` on
   * `global`.
   */
  attributes?: Maybe<Scalars['JSONObject']['output']>;
  ref: Scalars['Ref']['output'];
};

/** A page of assignables. */
export type AssignableConnection = {
  __typename?: 'AssignableConnection';
  edges: Array<AssignableEdge>;
  nodes: Array<Assignable>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type AssignableEdge = {
  __typename?: 'AssignableEdge';
  cursor: Scalars['String']['output'];
  node: Assignable;
};

/** Whose role changes, and to what. */
export type ChangeRoleInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** When the new role ends. It defaults to the expiry of what it replaces; null means never. */
  expiresAt?: InputMaybe<Scalars['DateTime']['input']>;
  /** The role to replace. It defaults to every role that the assignable has there, and it must hold one. */
  from?: InputMaybe<Scalars['String']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** The role to give. */
  to: Scalars['String']['input'];
};

/** Every rule on a permission named in any of the three lists goes; then `allow` and `forbid` are added. */
export type ChangeRulesInput = {
  /** Rules to add to `allow`. */
  allow?: InputMaybe<Array<RuleInput>>;
  /** Rules to add to `forbid`. */
  forbid?: InputMaybe<Array<RuleInput>>;
  /** The name of the role. */
  name: Scalars['String']['input'];
  /** The scope that defines it. */
  owner: Scalars['Ref']['input'];
  /** Permissions whose rules are removed. */
  remove?: InputMaybe<Array<Scalars['String']['input']>>;
};

/** One check. */
export type CheckInput = {
  /** For conditions: laid over the subject's stored attributes. */
  claims?: InputMaybe<Scalars['JSONObject']['input']>;
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** A permission; or a CRUD name or an alias, which needs all of its permissions. */
  permission: Scalars['String']['input'];
  /** For conditions: laid over the roleable's stored attributes. */
  resource?: InputMaybe<Scalars['JSONObject']['input']>;
  /** Whom the question is about, such as `user:ada`. */
  subject: Scalars['Ref']['input'];
};

/** Which tenant's roster goes. */
export type ClearTenantRosterInput = {
  /** Roles whose entries stay. A role with `minHolders` must be among them. */
  keep?: InputMaybe<Array<Scalars['String']['input']>>;
  /** The tenant, such as `tenant:acme`. */
  tenant: Scalars['Ref']['input'];
};

/** The names that the policy declares, and the limits that a client must keep to. */
export type ClientSetup = {
  __typename?: 'ClientSetup';
  /** The most questions in one call of `answers`. */
  batchLimit: Scalars['Int']['output'];
  /** Each type's `idFormat`, under the type's name. */
  idFormats: Scalars['JSONObject']['output'];
  /** Permissions, CRUD names and aliases, the built-in ones included. */
  permissions: Array<Scalars['String']['output']>;
  /** The policy's roles and seed roles. */
  roles: Array<Scalars['String']['output']>;
};

/** A new API key. */
export type CreateApiKeyInput = {
  /** Whom the key acts as. */
  assignable: Scalars['Ref']['input'];
  /** It stops working at this instant. Without one, it lasts for good. */
  expiresAt?: InputMaybe<Scalars['DateTime']['input']>;
  /** A label for people. */
  name?: InputMaybe<Scalars['String']['input']>;
};

/** A new permission. */
export type CreatePermissionInput = {
  /** Makes `name:create`, `:read`, `:update` and `:delete`. */
  crud?: Scalars['Boolean']['input'];
  /** A longer text for people. */
  description?: InputMaybe<Scalars['String']['input']>;
  /** The new name, such as `reports:export`. */
  name: Scalars['String']['input'];
  /** `global`, or the tenant that alone has it. */
  owner: Scalars['Ref']['input'];
  /** A short label for people. */
  title?: InputMaybe<Scalars['String']['input']>;
};

/** A new role. */
export type CreateRoleInput = {
  /** The rules that allow. */
  allow?: InputMaybe<Array<RuleInput>>;
  /** What conditions see as `role`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /** Its holders have every permission. */
  bypass?: Scalars['Boolean']['input'];
  /** A longer text for people. */
  description?: InputMaybe<Scalars['String']['input']>;
  /** The rules that forbid. They limit this role alone. */
  forbid?: InputMaybe<Array<RuleInput>>;
  /** The roles that are asked when none of its own rules match. */
  includes?: InputMaybe<Array<Scalars['String']['input']>>;
  /** Its rank, from 0 to 1,000,000. Delegation and `atLeast` compare levels. */
  level?: Scalars['Int']['input'];
  /** How many holders without an expiry it keeps on each scope. */
  minHolders?: Scalars['Int']['input'];
  /** The new name. No role that is visible on the owner may have it. */
  name: Scalars['String']['input'];
  /** The stored scope that defines it. */
  owner: Scalars['Ref']['input'];
  /** Its holders have no permission, whatever else they hold. */
  suspends?: Scalars['Boolean']['input'];
  /** A short label for people. */
  title?: InputMaybe<Scalars['String']['input']>;
  /** The types that it can be assigned on; null for all. */
  types?: InputMaybe<Array<Scalars['String']['input']>>;
};

/** A new roleable. */
export type CreateRoleableInput = {
  /** What conditions see as `resource`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /** Who gets the type's `creatorRole`. Only a trusted call names it; through a session it is the subject. */
  creator?: InputMaybe<Scalars['Ref']['input']>;
  /** The stored scope that it sits under. */
  parent: Scalars['Ref']['input'];
  /** The new roleable, such as `project:42`. */
  ref: Scalars['Ref']['input'];
};

/** A new tenant. */
export type CreateTenantInput = {
  /** What conditions see as `resource`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /**
   * Who becomes a member, and gets the type's `creatorRole`. Only a trusted call names it; through a session it
   * is the subject.
   */
  creator?: InputMaybe<Scalars['Ref']['input']>;
  /** A name for people. It defaults to the id. */
  name?: InputMaybe<Scalars['String']['input']>;
  /** The scope that it sits under. */
  parent?: Scalars['Ref']['input'];
  /** The new tenant, such as `tenant:acme`. */
  ref: Scalars['Ref']['input'];
  /** Chooses it in the `X-Tenant` header. It defaults to the id. */
  slug?: InputMaybe<Scalars['String']['input']>;
};

/**
 * The answer to a check, with its reason. In the library, `explanation` and `source` are computed when they
 * are read.
 */
export type Decision = {
  __typename?: 'Decision';
  /** Whether the subject has the permission. */
  allowed: Scalars['Boolean']['output'];
  /** One sentence for a person: which entry, role and rule decided. */
  explanation: Scalars['String']['output'];
  /** The step of the decision rule that answered. */
  reason: Reason;
  /** The entry or grant that decided; null when none did. */
  source?: Maybe<DecisionSource>;
};

/** The roster entry or grant that decided. */
export type DecisionSource = {
  __typename?: 'DecisionSource';
  /** Why the rule's condition could not be evaluated. */
  conditionError?: Maybe<Scalars['String']['output']>;
  /** The included roles from `role` to the one whose rule decided. */
  includes: Array<Scalars['String']['output']>;
  /** The scope that it is held on. */
  on: Scalars['Ref']['output'];
  /** The held role; null for a grant. */
  role?: Maybe<Scalars['String']['output']>;
  /** The rule, or the grant as a rule; null for bypass and suspension. */
  rule?: Maybe<Rule>;
  /** The groups from the subject to the holder, in order; empty when the subject is the holder. */
  via: Array<Scalars['Ref']['output']>;
};

/** What a grant does. */
export type Effect =
  | 'ALLOW'
  /** Beats every allow but bypass. */
  | 'DENY';

/** One thing that `doctor` found. */
export type Finding = {
  __typename?: 'Finding';
  /** How many stored things it concerns. */
  count: Scalars['Int']['output'];
  /** Up to five of them. */
  examples: Array<Scalars['String']['output']>;
  kind: FindingKind;
  /** What is wrong, and what to do about it. */
  message: Scalars['String']['output'];
  severity: Severity;
};

/** What a finding is about. */
export type FindingKind =
  | 'AGAINST_TENANCY'
  | 'BAD_CONDITION'
  | 'HIDDEN_NAME'
  | 'NOT_ASSIGNABLE'
  | 'NOT_CANONICAL'
  | 'PENDING_MIGRATION'
  | 'PENDING_RENAME'
  | 'TOO_FEW_HOLDERS'
  | 'UNFINISHED_RENAME'
  | 'UNKNOWN_PERMISSION'
  | 'UNKNOWN_ROLE'
  | 'UNKNOWN_TYPE';

/** One assignable is allowed or denied one permission on one scope. */
export type Grant = {
  __typename?: 'Grant';
  assignable: Assignable;
  effect: Effect;
  /** It stops working at this instant. */
  expiresAt?: Maybe<Scalars['DateTime']['output']>;
  on: Scalars['Ref']['output'];
  /** A permission, a CRUD name, an alias or a wildcard. */
  permission: Scalars['String']['output'];
  /** A CEL condition. */
  when?: Maybe<Scalars['String']['output']>;
};

/** A page of grants. */
export type GrantConnection = {
  __typename?: 'GrantConnection';
  edges: Array<GrantEdge>;
  nodes: Array<Grant>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type GrantEdge = {
  __typename?: 'GrantEdge';
  cursor: Scalars['String']['output'];
  node: Grant;
};

/** Live grants that match every part given. */
export type GrantFilter = {
  /** Only what this assignable holds itself. */
  assignable?: InputMaybe<Scalars['Ref']['input']>;
  /** Only allows, or only denies. */
  effect?: InputMaybe<Effect>;
  /** With `on`, adds the scopes above it whose roster the viewer may read. */
  inherited?: Scalars['Boolean']['input'];
  /** That scope alone. */
  on?: InputMaybe<Scalars['Ref']['input']>;
  /** Only grants that were given under exactly this name. */
  permission?: InputMaybe<Scalars['String']['input']>;
  /** That scope and all below it. */
  within?: InputMaybe<Scalars['Ref']['input']>;
};

/** A new grant. */
export type GrantPermissionInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** Whether it allows or denies. */
  effect?: Effect;
  /** It stops working at this instant. Without one, it lasts for good. */
  expiresAt?: InputMaybe<Scalars['DateTime']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** A permission, a CRUD name, an alias or a wildcard. */
  permission: Scalars['String']['input'];
  /** A CEL condition. The grant counts only where it is met. */
  when?: InputMaybe<Scalars['String']['input']>;
};

/** What a directive demands of the session's subject. */
export type GuardInput = {
  kind: GuardKind;
  match: GuardMatch;
  names: Array<Scalars['String']['input']>;
  /** A malformed ref is a no. */
  on: Scalars['String']['input'];
  /**
   * Where the host says that the row sits: `{parent, attributes}` for it, then for each located row above it.
   * A null item is a row that the host does not know. It is used only for rows that Rostra does not store.
   */
  placement?: InputMaybe<Array<InputMaybe<Scalars['JSONObject']['input']>>>;
};

/** Whether a guard names permissions or roles. */
export type GuardKind =
  | 'permission'
  | 'role';

/** How many of its names a guard needs. `atLeast` is for one role. */
export type GuardMatch =
  | 'all'
  | 'any'
  | 'atLeast';

/** Give exactly one of name, anyOf, allOf and atLeast. */
export type HasRoleInput = {
  /** Passes when the subject holds all of these roles. */
  allOf?: InputMaybe<Array<Scalars['String']['input']>>;
  /** Passes when the subject holds one of these roles. */
  anyOf?: InputMaybe<Array<Scalars['String']['input']>>;
  /** Passes when some held role's level reaches this role's. */
  atLeast?: InputMaybe<Scalars['String']['input']>;
  /** Passes when the subject holds this role. */
  name?: InputMaybe<Scalars['String']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** Whom the question is about, such as `user:ada`. */
  subject: Scalars['Ref']['input'];
};

/** An event of the application's own. */
export type LogActivityInput = {
  /** The name of the event. */
  action: Scalars['String']['input'];
  /** Who caused the event. Only a trusted call names it; through a session it is the subject. */
  actor?: InputMaybe<Scalars['Ref']['input']>;
  /** The event's data, which the log shows as `after`. */
  data?: InputMaybe<Scalars['JSONObject']['input']>;
  /** The stored scope in whose log the event appears. */
  on: Scalars['Ref']['input'];
  /** The assignable or roleable that the event concerns. */
  target?: InputMaybe<Scalars['Ref']['input']>;
};

export type Mutation = {
  __typename?: 'Mutation';
  /**
   * Makes an assignable a member of a tenant. It assigns `role`, or else the tenant type's default role if there
   * is one.
   */
  addMember: Assignable;
  /** Does as `addMember` for each input, in one transaction: all of them succeed, or none does. */
  addMembers: Array<Assignable>;
  /**
   * Gives a role to an assignable on a scope. Repeating the call makes no second entry, and sets the expiry
   * anew.
   */
  assignRole: RosterEntry;
  /** Does as `assignRole` for each input, in one transaction: all of them succeed, or none does. */
  assignRoles: Array<RosterEntry>;
  /** Swaps one role of an assignable for another, in one step. */
  changeRole: RosterEntry;
  /** Changes some rules of a stored role and keeps the rest, so that two editors lose no update. */
  changeRules: Role;
  /** Removes every roster entry in a tenant and below it. Members and grants stay. */
  clearTenantRoster: Removal;
  /**
   * Creates an API key that acts as an assignable. Only for the operator, or a holder of bypass on `global` that
   * lasts as long as the key.
   */
  createApiKey: NewApiKey;
  /**
   * Adds a permission to the catalogue of `global` or of a tenant. Returns the names that it made: four for a
   * CRUD name.
   */
  createPermission: Array<Scalars['String']['output']>;
  /**
   * Does as `createPermission` for each input, in one transaction: all of them succeed, or none does. Returns
   * all the names that it made.
   */
  createPermissions: Array<Scalars['String']['output']>;
  /** Creates a role that can be assigned on its owner and below. */
  createRole: Role;
  /**
   * Stores a roleable under a parent. Needs `authz:roleables:write` on the parent and, unless the type is
   * self-service, on `global`.
   */
  createRoleable: Roleable;
  /**
   * Does as `createRoleable` for each input, in one transaction: all of them succeed, or none does. A parent may
   * be an earlier input.
   */
  createRoleables: Array<Roleable>;
  /**
   * Does as `createRole` for each input, in one transaction: all of them succeed, or none does. A role may
   * include an earlier input.
   */
  createRoles: Array<Role>;
  /**
   * Creates a tenant. Needs `authz:tenants:write` on the parent and, unless the type is self-service, on
   * `global`.
   */
  createTenant: Tenant;
  /** Deletes a stored permission, with the rules and grants that name it. */
  deletePermission: Removal;
  /** Deletes a stored role with its roster entries, and takes it out of other roles' `includes`. */
  deleteRole: Removal;
  /** Deletes a roleable and everything below it. Needs `authz:roleables:write` on it. */
  deleteRoleable: Removal;
  /** Deletes a tenant and everything below it. Needs `authz:tenants:write` on it. */
  deleteTenant: Removal;
  /**
   * Allows or denies one permission to an assignable on a scope. A second call for the same assignable,
   * permission and scope replaces the first.
   */
  grantPermission: Grant;
  /** Does as `grantPermission` for each input, in one transaction: all of them succeed, or none does. */
  grantPermissions: Array<Grant>;
  /** Adds an event of the application's own to the log. */
  logActivity: Activity;
  /** Takes a member out of a tenant, with all that they hold in that tenant and below it. */
  removeMember: Removal;
  /** Removes an assignable's roster entries, its grants, or both. It stays a member of its tenants. */
  resetAssignable: Removal;
  /** Removes all the rules and `includes` of a stored role. Its holders keep it. */
  resetRole: Role;
  /**
   * Revokes an API key. It stops working at once, on every server. Only for the operator, or a holder of bypass
   * on `global`.
   */
  revokeApiKey: ApiKey;
  /** Removes the grant, allow or deny, that was given under exactly this name. */
  revokePermission: Removal;
  /** Does as `revokePermission` for each input, in one transaction: all of them succeed, or none does. */
  revokePermissions: Removal;
  /**
   * Takes a role from an assignable on a scope. Without `role`, it takes every role that the assignable has
   * there.
   */
  revokeRole: Removal;
  /** Does as `revokeRole` for each input, in one transaction: all of them succeed, or none does. */
  revokeRoles: Removal;
  /** Assigns and revokes roles so that an assignable has exactly these on a scope. */
  syncRoles: Array<RosterEntry>;
  /** Replaces an assignable's stored attributes. */
  updateAssignable: Assignable;
  /** Changes a stored permission, and returns its names. A rename keeps the rules and grants that name it. */
  updatePermission: Array<Scalars['String']['output']>;
  /** Replaces each part of a stored role that is given. A rename keeps its rules and holders. */
  updateRole: Role;
  /**
   * Replaces a roleable's attributes, or moves it. Needs `authz:roleables:write` on it and, for a move, on both
   * parents.
   */
  updateRoleable: Roleable;
  /** Changes or moves a tenant. Needs `authz:tenants:write` on it and, for a move, on both parents. */
  updateTenant: Tenant;
};


export type MutationAddMemberArgs = {
  input: AddMemberInput;
};


export type MutationAddMembersArgs = {
  inputs: Array<AddMemberInput>;
};


export type MutationAssignRoleArgs = {
  input: AssignRoleInput;
};


export type MutationAssignRolesArgs = {
  inputs: Array<AssignRoleInput>;
};


export type MutationChangeRoleArgs = {
  input: ChangeRoleInput;
};


export type MutationChangeRulesArgs = {
  input: ChangeRulesInput;
};


export type MutationClearTenantRosterArgs = {
  input: ClearTenantRosterInput;
};


export type MutationCreateApiKeyArgs = {
  input: CreateApiKeyInput;
};


export type MutationCreatePermissionArgs = {
  input: CreatePermissionInput;
};


export type MutationCreatePermissionsArgs = {
  inputs: Array<CreatePermissionInput>;
};


export type MutationCreateRoleArgs = {
  input: CreateRoleInput;
};


export type MutationCreateRoleableArgs = {
  input: CreateRoleableInput;
};


export type MutationCreateRoleablesArgs = {
  inputs: Array<CreateRoleableInput>;
};


export type MutationCreateRolesArgs = {
  inputs: Array<CreateRoleInput>;
};


export type MutationCreateTenantArgs = {
  input: CreateTenantInput;
};


export type MutationDeletePermissionArgs = {
  input: PermissionInput;
};


export type MutationDeleteRoleArgs = {
  input: RoleInput;
};


export type MutationDeleteRoleableArgs = {
  input: RefInput;
};


export type MutationDeleteTenantArgs = {
  input: RefInput;
};


export type MutationGrantPermissionArgs = {
  input: GrantPermissionInput;
};


export type MutationGrantPermissionsArgs = {
  inputs: Array<GrantPermissionInput>;
};


export type MutationLogActivityArgs = {
  input: LogActivityInput;
};


export type MutationRemoveMemberArgs = {
  input: RemoveMemberInput;
};


export type MutationResetAssignableArgs = {
  input: ResetAssignableInput;
};


export type MutationResetRoleArgs = {
  input: RoleInput;
};


export type MutationRevokeApiKeyArgs = {
  input: RevokeApiKeyInput;
};


export type MutationRevokePermissionArgs = {
  input: RevokePermissionInput;
};


export type MutationRevokePermissionsArgs = {
  inputs: Array<RevokePermissionInput>;
};


export type MutationRevokeRoleArgs = {
  input: RevokeRoleInput;
};


export type MutationRevokeRolesArgs = {
  inputs: Array<RevokeRoleInput>;
};


export type MutationSyncRolesArgs = {
  input: SyncRolesInput;
};


export type MutationUpdateAssignableArgs = {
  input: UpdateAssignableInput;
};


export type MutationUpdatePermissionArgs = {
  input: UpdatePermissionInput;
};


export type MutationUpdateRoleArgs = {
  input: UpdateRoleInput;
};


export type MutationUpdateRoleableArgs = {
  input: UpdateRoleableInput;
};


export type MutationUpdateTenantArgs = {
  input: UpdateTenantInput;
};

/** An API key with its secret. */
export type NewApiKey = {
  __typename?: 'NewApiKey';
  assignable: Scalars['Ref']['output'];
  createdAt: Scalars['DateTime']['output'];
  expiresAt?: Maybe<Scalars['DateTime']['output']>;
  id: Scalars['ID']['output'];
  /** The bearer token. It is shown once: only its hash is stored. */
  key: Scalars['String']['output'];
  name?: Maybe<Scalars['String']['output']>;
};

/** What a viewer gets when a guard says no. */
export type OnDeny =
  /** Null, with an error at that path. */
  | 'ERROR'
  /** No error. A single value becomes null; a denied object is dropped from its list. */
  | 'OMIT';

/** Where a page lies in its list. */
export type PageInfo = {
  __typename?: 'PageInfo';
  /** Pass it as `after` for the next page. */
  endCursor?: Maybe<Scalars['String']['output']>;
  hasNextPage: Scalars['Boolean']['output'];
  hasPreviousPage: Scalars['Boolean']['output'];
  startCursor?: Maybe<Scalars['String']['output']>;
};

/** A name in a catalogue. */
export type Permission = {
  __typename?: 'Permission';
  /** The CRUD name that made it. */
  crudName?: Maybe<Scalars['String']['output']>;
  description?: Maybe<Scalars['String']['output']>;
  name: Scalars['String']['output'];
  /** `global`, or the tenant that alone has it. */
  owner: Scalars['Ref']['output'];
  /** True when it is built in or comes from the policy. */
  readOnly: Scalars['Boolean']['output'];
  /** The roles of a scope that allow or forbid it. `on` is as in `Role.permissions`. */
  roles: Array<RolePermission>;
  title?: Maybe<Scalars['String']['output']>;
};


/** A name in a catalogue. */
export type PermissionRolesArgs = {
  direct?: InputMaybe<Scalars['Boolean']['input']>;
  effect?: InputMaybe<RuleEffect>;
  on?: InputMaybe<Scalars['Ref']['input']>;
};

/** A page of permissions. */
export type PermissionConnection = {
  __typename?: 'PermissionConnection';
  edges: Array<PermissionEdge>;
  nodes: Array<Permission>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type PermissionEdge = {
  __typename?: 'PermissionEdge';
  cursor: Scalars['String']['output'];
  node: Permission;
};

/** Names one stored permission, or one CRUD name. */
export type PermissionInput = {
  /** The name of the role or permission. */
  name: Scalars['String']['input'];
  /** The scope that defines it. */
  owner: Scalars['Ref']['input'];
};

/** Whose permissions, and where. */
export type PermissionsOfInput = {
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** Whom the question is about, such as `user:ada`. */
  subject: Scalars['Ref']['input'];
};

export type Query = {
  __typename?: 'Query';
  /**
   * Lists every scope on which a subject has some permission: `global`, then stored roleables sorted by ref.
   * Asking about someone else needs `authz:decisions:read` on `within`.
   */
  accessOf: AccessConnection;
  /** Lists what changed on a scope and below it, newest first. */
  activity: ActivityConnection;
  /**
   * Answers the guards and checks of a service's sessions, each question by itself, in order. Only for the
   * operator, or an API key with `authz:decisions:read` on each scope that it asks about for a session.
   */
  answers: Array<Answer>;
  /** Lists API keys, sorted by id. Only for the operator, or a holder of bypass on `global`. */
  apiKeys: ApiKeyConnection;
  /** Gets an assignable with its stored attributes. Every ref is found, since assignables need no registration. */
  assignable: Assignable;
  /** Lists the roles that the viewer may hand out on a scope, for a picker. */
  assignableRoles: Array<Role>;
  /** A cursor from which `changes` misses nothing that happens from now on, or after `after`. Guarded as it is. */
  changesCursor: Scalars['String']['output'];
  /**
   * Decides whether a subject has a permission on a scope, and says why. Asking about someone else needs
   * `authz:decisions:read` on the scope.
   */
  check: Decision;
  /** Does as `check` for each input, and returns the decisions in the same order. */
  checkMany: Array<Decision>;
  /** What `rostra/client` needs to know of this server. Only for an API key or the operator. */
  clientSetup: ClientSetup;
  /** Compares the levels of two roles, as `Role.compare` does. Needs `authz:roles:read` on the scope. */
  compareRoles: RoleComparison;
  /**
   * Finds stored data that the policy no longer fits: faults first, and at most 100 findings of each kind. It
   * reads the whole store. Only for the operator, or a holder of bypass on `global`.
   */
  doctor: Array<Finding>;
  /**
   * Every name of a gateway's `@policy` that a session's subject holds. Only for the operator, or an API key with
   * `authz:decisions:read` on `global`.
   */
  gatewayPolicies: Array<Scalars['String']['output']>;
  /**
   * Lists live grants, sorted by scope, assignable and permission. Needs `authz:roster:read` on the scope,
   * except for the viewer's own grants.
   */
  grants: GrantConnection;
  /**
   * Says whether a subject holds roles on a scope. Asking about someone else needs `authz:decisions:read` on the
   * scope.
   */
  hasRole: Scalars['Boolean']['output'];
  /** Lists a tenant's direct members, sorted by ref. */
  members: AssignableConnection;
  /** Gets one permission of a scope's catalogue, or null if it has no such permission. */
  permission?: Maybe<Permission>;
  /**
   * Lists the roles of a scope that allow or forbid a permission, as `Permission.roles` does. Needs
   * `authz:roles:read` on the scope.
   */
  permissionRoles: Array<RolePermission>;
  /** Lists a scope's catalogue of permissions, sorted by name. */
  permissions: PermissionConnection;
  /**
   * Lists every permission that `check` would allow a subject on a scope, sorted by name. Asking about someone
   * else needs `authz:decisions:read` on the scope.
   */
  permissionsOf: Array<Scalars['String']['output']>;
  /** Gets the role that a name means on a scope, or null. */
  role?: Maybe<Role>;
  /**
   * Says whether a role allows permissions under no condition, as `Role.allows` does. Give exactly one of
   * `permission`, `anyOf` and `allOf`. Needs `authz:roles:read` on the scope.
   */
  roleAllows: Scalars['Boolean']['output'];
  /**
   * Lists the permissions of a scope's catalogue that a role allows or forbids, as `Role.permissions` does.
   * Needs `authz:roles:read` on the scope.
   */
  rolePermissions: RolePermissionConnection;
  /**
   * Gets a stored roleable, or null. It is open to whoever holds something on it or on a roleable above it, or
   * may manage it.
   */
  roleable?: Maybe<Roleable>;
  /** Lists stored roleables, tenants included, sorted by ref. Needs `authz:roster:read` on `parent` or `within`. */
  roleables: RoleableConnection;
  /**
   * Lists every stored roleable of a type on which `check` would allow, sorted by ref. Asking about someone else
   * needs `authz:decisions:read` on `within`.
   */
  roleablesFor: RoleableConnection;
  /** Lists every role that has a name on a scope, highest level first. */
  roles: Array<Role>;
  /**
   * Lists the roles that a subject holds on a scope or above it, directly or through a group, highest level
   * first. Asking about someone else needs `authz:decisions:read` on the scope.
   */
  rolesOf: Array<Role>;
  /**
   * Lists live roster entries, sorted by scope and assignable. Needs `authz:roster:read` on the scope, except
   * for the viewer's own entries.
   */
  roster: RosterConnection;
  /**
   * Lists every assignable of a type that `check` would allow, sorted by ref. Groups are expanded to their
   * members. Needs `authz:decisions:read` on the scope.
   */
  subjectsWith: AssignableConnection;
  /**
   * Gets a tenant, or null. It is open to its members, to whoever holds something in it, and to whoever
   * `roleable` is open to.
   */
  tenant?: Maybe<Tenant>;
  /**
   * Lists the tenants that a subject is a member of or holds something in, sorted by ref. Asking about someone
   * else needs `authz:roster:read` on `global`.
   */
  tenantsOf: TenantConnection;
  /** Gets the caller. It is null when anonymous, and for the operator. */
  viewer?: Maybe<Viewer>;
};


export type QueryAccessOfArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: AccessOfInput;
};


export type QueryActivityArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: ActivityFilter;
};


export type QueryAnswersArgs = {
  questions: Array<QuestionInput>;
  sessions: Array<Scalars['JSONObject']['input']>;
};


export type QueryApiKeysArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  assignable?: InputMaybe<Scalars['Ref']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};


export type QueryAssignableArgs = {
  ref: Scalars['Ref']['input'];
};


export type QueryAssignableRolesArgs = {
  expiresAt?: InputMaybe<Scalars['DateTime']['input']>;
  on: Scalars['Ref']['input'];
};


export type QueryChangesCursorArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  input: ActivityFilter;
};


export type QueryCheckArgs = {
  input: CheckInput;
};


export type QueryCheckManyArgs = {
  inputs: Array<CheckInput>;
};


export type QueryCompareRolesArgs = {
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
  to: Scalars['String']['input'];
};


export type QueryGatewayPoliciesArgs = {
  session: Scalars['JSONObject']['input'];
  tenantSlug?: InputMaybe<Scalars['String']['input']>;
};


export type QueryGrantsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: GrantFilter;
};


export type QueryHasRoleArgs = {
  input: HasRoleInput;
};


export type QueryMembersArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  tenant: Scalars['Ref']['input'];
};


export type QueryPermissionArgs = {
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
};


export type QueryPermissionRolesArgs = {
  direct?: InputMaybe<Scalars['Boolean']['input']>;
  effect?: InputMaybe<RuleEffect>;
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
};


export type QueryPermissionsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  on: Scalars['Ref']['input'];
  search?: InputMaybe<Scalars['String']['input']>;
};


export type QueryPermissionsOfArgs = {
  input: PermissionsOfInput;
};


export type QueryRoleArgs = {
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
};


export type QueryRoleAllowsArgs = {
  allOf?: InputMaybe<Array<Scalars['String']['input']>>;
  anyOf?: InputMaybe<Array<Scalars['String']['input']>>;
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
  permission?: InputMaybe<Scalars['String']['input']>;
};


export type QueryRolePermissionsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  direct?: InputMaybe<Scalars['Boolean']['input']>;
  effect?: InputMaybe<RuleEffect>;
  first?: InputMaybe<Scalars['Int']['input']>;
  name: Scalars['String']['input'];
  on: Scalars['Ref']['input'];
};


export type QueryRoleableArgs = {
  ref: Scalars['Ref']['input'];
};


export type QueryRoleablesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input?: RoleableFilter;
};


export type QueryRoleablesForArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: RoleablesForInput;
};


export type QueryRolesArgs = {
  on: Scalars['Ref']['input'];
};


export type QueryRolesOfArgs = {
  on: Scalars['Ref']['input'];
  subject: Scalars['Ref']['input'];
};


export type QueryRosterArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: RosterFilter;
};


export type QuerySubjectsWithArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  input: SubjectsWithInput;
};


export type QueryTenantArgs = {
  ref: Scalars['Ref']['input'];
};


export type QueryTenantsOfArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  subject: Scalars['Ref']['input'];
};

/** Give exactly one of guard, check and hasRole. A mistake in one question is an error in its own answer. */
export type QuestionInput = {
  /** As `CheckInput`, with `resource` and `context` given beside it. */
  check?: InputMaybe<Scalars['JSONObject']['input']>;
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  guard?: InputMaybe<GuardInput>;
  /** As `HasRoleInput`. */
  hasRole?: InputMaybe<Scalars['JSONObject']['input']>;
  /** For conditions: laid over the roleable's stored attributes. */
  resource?: InputMaybe<Scalars['JSONObject']['input']>;
  /** An index into `sessions`, each of which is `{subject, tenant, claims, roles}`. Null asks as the caller. */
  session?: InputMaybe<Scalars['Int']['input']>;
};

/** The step of the decision rule that answered. */
export type Reason =
  /** The subject holds a role with bypass. */
  | 'BYPASS'
  /** A grant allows it. */
  | 'DIRECT_ALLOW'
  /** A grant denies it. */
  | 'DIRECT_DENY'
  /** Nothing allows it. */
  | 'NO_RULE'
  /** A role allows it. */
  | 'ROLE_ALLOW'
  /** No role allows it, and one forbids it. */
  | 'ROLE_FORBID'
  /** The subject holds a role that suspends. */
  | 'SUSPENDED'
  /** The scope's catalogue has no such permission. */
  | 'UNKNOWN_PERMISSION';

/** Names one thing. */
export type RefInput = {
  /** Its ref, written as `type:id`. */
  ref: Scalars['Ref']['input'];
};

/** The result of a call that removes things. */
export type Removal = {
  __typename?: 'Removal';
  /** How many live roster entries and grants were removed. */
  removed: Scalars['Int']['output'];
};

/** Who leaves which tenant. */
export type RemoveMemberInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** The tenant, such as `tenant:acme`. */
  tenant: Scalars['Ref']['input'];
};

/** What to take from whom. */
export type ResetAssignableInput = {
  /** Whether to remove allows and denies. That needs `authz:grants:write`. */
  grants?: Scalars['Boolean']['input'];
  /** The assignable, such as `user:ada`. */
  ref: Scalars['Ref']['input'];
  /** Whether to remove roster entries. That needs `authz:roster:write`. */
  roles?: Scalars['Boolean']['input'];
  /** That scope and all below it. */
  within?: Scalars['Ref']['input'];
};

/** Names one API key. */
export type RevokeApiKeyInput = {
  /** The key's id, as `apiKeys` lists it. */
  id: Scalars['ID']['input'];
};

/** Names one grant. */
export type RevokePermissionInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** The name under which the grant was given. */
  permission: Scalars['String']['input'];
};

/** Who loses which role where. */
export type RevokeRoleInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** The role to take. Leave it out to take every role. */
  role?: InputMaybe<Scalars['String']['input']>;
};

/** A name, a level, and rules. */
export type Role = {
  __typename?: 'Role';
  /** The rules that allow. */
  allow: Array<Rule>;
  /** Whether it allows this under no condition. Give exactly one of permission, anyOf and allOf. */
  allows: Scalars['Boolean']['output'];
  /** What conditions see as `role`. */
  attributes: Scalars['JSONObject']['output'];
  /** Its holders have every permission. */
  bypass: Scalars['Boolean']['output'];
  /** Its level against another role's. */
  compare: RoleComparison;
  description?: Maybe<Scalars['String']['output']>;
  /** The rules that forbid. They limit this role alone. */
  forbid: Array<Rule>;
  /** The roles that are asked when none of its own rules match. */
  includes: Array<Scalars['String']['output']>;
  /** Accepted wherever the name is. With `roleKeys: hashed` it is opaque; otherwise it is the name. */
  key: Scalars['String']['output'];
  /** Its rank. Delegation and `atLeast` compare levels. */
  level: Scalars['Int']['output'];
  /** How many holders without an expiry it keeps on each scope. */
  minHolders: Scalars['Int']['output'];
  name: Scalars['String']['output'];
  /** The scope that defines it. */
  owner: Scalars['Ref']['output'];
  /**
   * The permissions of a scope's catalogue that it allows or forbids, sorted by name. Needs `authz:roles:read`
   * on `on`, which defaults to its owner or, for a role of `global`, to the request's tenant.
   */
  permissions: RolePermissionConnection;
  /** True when it comes from the policy. */
  readOnly: Scalars['Boolean']['output'];
  /** Its holders have none, whatever else they hold. */
  suspends: Scalars['Boolean']['output'];
  title?: Maybe<Scalars['String']['output']>;
  /** The types that it can be assigned on; null for all. */
  types?: Maybe<Array<Scalars['String']['output']>>;
};


/** A name, a level, and rules. */
export type RoleAllowsArgs = {
  allOf?: InputMaybe<Array<Scalars['String']['input']>>;
  anyOf?: InputMaybe<Array<Scalars['String']['input']>>;
  on?: InputMaybe<Scalars['Ref']['input']>;
  permission?: InputMaybe<Scalars['String']['input']>;
};


/** A name, a level, and rules. */
export type RoleCompareArgs = {
  on?: InputMaybe<Scalars['Ref']['input']>;
  to: Scalars['String']['input'];
};


/** A name, a level, and rules. */
export type RolePermissionsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  direct?: InputMaybe<Scalars['Boolean']['input']>;
  effect?: InputMaybe<RuleEffect>;
  first?: InputMaybe<Scalars['Int']['input']>;
  on?: InputMaybe<Scalars['Ref']['input']>;
};

/** One role's level against another's. */
export type RoleComparison = {
  __typename?: 'RoleComparison';
  equal: Scalars['Boolean']['output'];
  higher: Scalars['Boolean']['output'];
  higherOrEqual: Scalars['Boolean']['output'];
  lower: Scalars['Boolean']['output'];
  lowerOrEqual: Scalars['Boolean']['output'];
};

/** Names one stored role. */
export type RoleInput = {
  /** The name of the role or permission. */
  name: Scalars['String']['input'];
  /** The scope that defines it. */
  owner: Scalars['Ref']['input'];
};

/** What one role says about one permission. */
export type RolePermission = {
  __typename?: 'RolePermission';
  /** Whether a condition can change the answer. */
  conditional: Scalars['Boolean']['output'];
  /** False when it comes through a wildcard or bypass. */
  direct: Scalars['Boolean']['output'];
  /** `ALLOW` when it allows, at least under a condition. */
  effect: RuleEffect;
  /** The included role whose rule it is. */
  inheritedFrom?: Maybe<Scalars['String']['output']>;
  permission: Scalars['String']['output'];
  role: Role;
  /** The rule that decides; null for a bypass role. */
  rule?: Maybe<Rule>;
};

/** A page of what a role says about permissions. */
export type RolePermissionConnection = {
  __typename?: 'RolePermissionConnection';
  edges: Array<RolePermissionEdge>;
  nodes: Array<RolePermission>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type RolePermissionEdge = {
  __typename?: 'RolePermissionEdge';
  cursor: Scalars['String']['output'];
  node: RolePermission;
};

/** Something that roles are held on: a node of the tree of scopes. */
export type Roleable = {
  __typename?: 'Roleable';
  /** Its parent, then each roleable above that. */
  ancestors: Array<Roleable>;
  /** Its stored attributes. They are empty for a viewer to whom `Query.roleable` is not open. */
  attributes: Scalars['JSONObject']['output'];
  /** Whether those who hold a role on it also hold all that it holds. */
  isGroup: Scalars['Boolean']['output'];
  /** The roleable above it; null directly under `global`. */
  parent?: Maybe<Roleable>;
  ref: Scalars['Ref']['output'];
  /** The roles that can be assigned here. */
  roles: Array<Role>;
  /** The live entries on this scope alone. */
  roster: RosterConnection;
  /** The nearest tenant on its way up, itself included. */
  tenant?: Maybe<Tenant>;
  type: Scalars['String']['output'];
};


/** Something that roles are held on: a node of the tree of scopes. */
export type RoleableRosterArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};

/** A page of roleables. */
export type RoleableConnection = {
  __typename?: 'RoleableConnection';
  edges: Array<RoleableEdge>;
  nodes: Array<Roleable>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type RoleableEdge = {
  __typename?: 'RoleableEdge';
  cursor: Scalars['String']['output'];
  node: Roleable;
};

/** Roleables that match every part given. */
export type RoleableFilter = {
  /** Only the direct children of this scope. */
  parent?: InputMaybe<Scalars['Ref']['input']>;
  /** Text in the ref or in a tenant's name, in any letter case. */
  search?: InputMaybe<Scalars['String']['input']>;
  /** Only roleables of this type. */
  type?: InputMaybe<Scalars['String']['input']>;
  /** That scope and all below it. */
  within?: InputMaybe<Scalars['Ref']['input']>;
};

/** Which roleables to look for. */
export type RoleablesForInput = {
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  /** A permission, a CRUD name or an alias. */
  permission: Scalars['String']['input'];
  /** Whom the question is about, such as `user:ada`. */
  subject: Scalars['Ref']['input'];
  /** The type of the roleables, such as `project`. */
  type: Scalars['String']['input'];
  /** That scope and all below it. */
  within?: Scalars['Ref']['input'];
};

/** A page of roster entries. */
export type RosterConnection = {
  __typename?: 'RosterConnection';
  edges: Array<RosterEdge>;
  nodes: Array<RosterEntry>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type RosterEdge = {
  __typename?: 'RosterEdge';
  cursor: Scalars['String']['output'];
  node: RosterEntry;
};

/** One assignable holds one role on one scope. */
export type RosterEntry = {
  __typename?: 'RosterEntry';
  assignable: Assignable;
  createdAt: Scalars['DateTime']['output'];
  /** Who assigned it; null for a trusted call. */
  createdBy?: Maybe<Scalars['Ref']['output']>;
  /** The entry as a sentence. */
  description: Scalars['String']['output'];
  /** It stops working at this instant. */
  expiresAt?: Maybe<Scalars['DateTime']['output']>;
  on: Scalars['Ref']['output'];
  role: Role;
  updatedAt: Scalars['DateTime']['output'];
};

/** Live entries that match every part given. */
export type RosterFilter = {
  /** Only what this assignable holds itself. */
  assignable?: InputMaybe<Scalars['Ref']['input']>;
  /** With `on`, adds the scopes above it whose roster the viewer may read. */
  inherited?: Scalars['Boolean']['input'];
  /** That scope alone. */
  on?: InputMaybe<Scalars['Ref']['input']>;
  /** Only entries of this role. */
  role?: InputMaybe<Scalars['String']['input']>;
  /** That scope and all below it. */
  within?: InputMaybe<Scalars['Ref']['input']>;
};

/** One line of a role's `allow` or `forbid`. */
export type Rule = {
  __typename?: 'Rule';
  /** A permission, a CRUD name, an alias or a wildcard. */
  permission: Scalars['String']['output'];
  /** A CEL condition. */
  when?: Maybe<Scalars['String']['output']>;
};

/** What a rule does. */
export type RuleEffect =
  | 'ALLOW'
  | 'FORBID';

/** One line of a role's `allow` or `forbid`. */
export type RuleInput = {
  /** A permission, a CRUD name, an alias or a wildcard. */
  permission: Scalars['String']['input'];
  /** A CEL condition. */
  when?: InputMaybe<Scalars['String']['input']>;
};

/** How much a finding matters. */
export type Severity =
  /** Something stored does not have the effect that it was meant to have. */
  | 'FAULT'
  /** Every answer is right, but it deserves a look. */
  | 'WARNING';

/** Which subjects to look for. */
export type SubjectsWithInput = {
  /** For conditions: facts about the request. */
  context?: InputMaybe<Scalars['JSONObject']['input']>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** A permission, a CRUD name or an alias. */
  permission: Scalars['String']['input'];
  /** The type of the subjects. */
  type?: Scalars['String']['input'];
};

export type Subscription = {
  __typename?: 'Subscription';
  /**
   * Streams each change on a scope and below it, oldest first. Needs `authz:activity:read`, at the start and for
   * each event. `after` resumes from an event's cursor, or from a cursor of `activity`, and misses nothing.
   */
  changes: ActivityEdge;
};


export type SubscriptionChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  input: ActivityFilter;
};

/** The roles that an assignable should have on a scope. */
export type SyncRolesInput = {
  /** The user, service or group, such as `user:ada`. */
  assignable: Scalars['Ref']['input'];
  /** The scope: a ref such as `project:42`, or `global`. */
  on: Scalars['Ref']['input'];
  /** The roles to end up with. A role that is already held keeps its expiry. */
  roles: Array<Scalars['String']['input']>;
};

/** A customer's account: a roleable with a slug and members. */
export type Tenant = {
  __typename?: 'Tenant';
  /** Its parent, then each tenant above that. */
  ancestors: Array<Tenant>;
  /** Its direct members, sorted by ref. */
  members: AssignableConnection;
  name: Scalars['String']['output'];
  /** The nearest tenant above it. */
  parent?: Maybe<Tenant>;
  ref: Scalars['Ref']['output'];
  /** Chooses it in the `X-Tenant` header. */
  slug: Scalars['String']['output'];
};


/** A customer's account: a roleable with a slug and members. */
export type TenantMembersArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};

/** A page of tenants. */
export type TenantConnection = {
  __typename?: 'TenantConnection';
  edges: Array<TenantEdge>;
  nodes: Array<Tenant>;
  pageInfo: PageInfo;
  /** How many there are on all pages. */
  totalCount: Scalars['Int']['output'];
};

/** One item of a page, with its place in the list. */
export type TenantEdge = {
  __typename?: 'TenantEdge';
  cursor: Scalars['String']['output'];
  node: Tenant;
};

/** An assignable's new attributes. */
export type UpdateAssignableInput = {
  /** What conditions see as `subject`. */
  attributes: Scalars['JSONObject']['input'];
  /** The assignable, such as `user:ada`. */
  ref: Scalars['Ref']['input'];
};

/** Replaces each part that is given. */
export type UpdatePermissionInput = {
  /** A longer text for people. */
  description?: InputMaybe<Scalars['String']['input']>;
  /** Its current name. */
  name: Scalars['String']['input'];
  /** Renames it. */
  newName?: InputMaybe<Scalars['String']['input']>;
  /** The scope that defines it. */
  owner: Scalars['Ref']['input'];
  /** A short label for people. */
  title?: InputMaybe<Scalars['String']['input']>;
};

/** Replaces each part that is given. */
export type UpdateRoleInput = {
  /** The rules that allow. */
  allow?: InputMaybe<Array<RuleInput>>;
  /** What conditions see as `role`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /** Its holders have every permission. */
  bypass?: InputMaybe<Scalars['Boolean']['input']>;
  /** A longer text for people. */
  description?: InputMaybe<Scalars['String']['input']>;
  /** The rules that forbid. They limit this role alone. */
  forbid?: InputMaybe<Array<RuleInput>>;
  /** The roles that are asked when none of its own rules match. */
  includes?: InputMaybe<Array<Scalars['String']['input']>>;
  /** Its rank, from 0 to 1,000,000. Delegation and `atLeast` compare levels. */
  level?: InputMaybe<Scalars['Int']['input']>;
  /** How many holders without an expiry it keeps on each scope. */
  minHolders?: InputMaybe<Scalars['Int']['input']>;
  /** Its current name. */
  name: Scalars['String']['input'];
  /** Renames it. */
  newName?: InputMaybe<Scalars['String']['input']>;
  /** The scope that defines it. */
  owner: Scalars['Ref']['input'];
  /** Its holders have no permission, whatever else they hold. */
  suspends?: InputMaybe<Scalars['Boolean']['input']>;
  /** A short label for people. */
  title?: InputMaybe<Scalars['String']['input']>;
  /** The types that it can be assigned on; null for all. */
  types?: InputMaybe<Array<Scalars['String']['input']>>;
};

/** Replaces each part that is given. */
export type UpdateRoleableInput = {
  /** What conditions see as `resource`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /** Moves it under this scope. */
  parent?: InputMaybe<Scalars['Ref']['input']>;
  /** The roleable to change. */
  ref: Scalars['Ref']['input'];
};

/** Replaces each part that is given. */
export type UpdateTenantInput = {
  /** What conditions see as `resource`. */
  attributes?: InputMaybe<Scalars['JSONObject']['input']>;
  /** A name for people. */
  name?: InputMaybe<Scalars['String']['input']>;
  /** Moves it under this scope. */
  parent?: InputMaybe<Scalars['Ref']['input']>;
  /** The tenant to change. */
  ref: Scalars['Ref']['input'];
  /** Chooses it in the `X-Tenant` header. */
  slug?: InputMaybe<Scalars['String']['input']>;
};

/** The caller, who needs no permission to read their own rights. */
export type Viewer = {
  __typename?: 'Viewer';
  /** Whether `check` would allow the viewer. */
  can: Scalars['Boolean']['output'];
  /** Every permission that the viewer has there, sorted by name. */
  permissions: Array<Scalars['String']['output']>;
  ref: Scalars['Ref']['output'];
  /** The roles held there: on that scope or above, directly or through a group. Highest level first. */
  roles: Array<Role>;
  /** Whether the viewer is suspended in that tenant or, without one, on `global`. */
  suspended: Scalars['Boolean']['output'];
  /** The tenant that this request chose. */
  tenant?: Maybe<Tenant>;
  /** The tenants that the viewer is a member of or holds something in, sorted by ref. */
  tenants: TenantConnection;
};


/** The caller, who needs no permission to read their own rights. */
export type ViewerCanArgs = {
  on: Scalars['Ref']['input'];
  permission: Scalars['String']['input'];
};


/** The caller, who needs no permission to read their own rights. */
export type ViewerPermissionsArgs = {
  on: Scalars['Ref']['input'];
};


/** The caller, who needs no permission to read their own rights. */
export type ViewerRolesArgs = {
  on: Scalars['Ref']['input'];
};


/** The caller, who needs no permission to read their own rights. */
export type ViewerTenantsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};



export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  Access: ResolverTypeWrapper<Access>;
  AccessConnection: ResolverTypeWrapper<AccessConnection>;
  AccessEdge: ResolverTypeWrapper<AccessEdge>;
  AccessOfInput: AccessOfInput;
  Activity: ResolverTypeWrapper<Activity>;
  ActivityConnection: ResolverTypeWrapper<ActivityConnection>;
  ActivityEdge: ResolverTypeWrapper<ActivityEdge>;
  ActivityFilter: ActivityFilter;
  ActivityKind: ActivityKind;
  AddMemberInput: AddMemberInput;
  Answer: ResolverTypeWrapper<Answer>;
  AnswerError: ResolverTypeWrapper<AnswerError>;
  ApiKey: ResolverTypeWrapper<ApiKey>;
  ApiKeyConnection: ResolverTypeWrapper<ApiKeyConnection>;
  ApiKeyEdge: ResolverTypeWrapper<ApiKeyEdge>;
  AssignRoleInput: AssignRoleInput;
  Assignable: ResolverTypeWrapper<Assignable>;
  AssignableConnection: ResolverTypeWrapper<AssignableConnection>;
  AssignableEdge: ResolverTypeWrapper<AssignableEdge>;
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  ChangeRoleInput: ChangeRoleInput;
  ChangeRulesInput: ChangeRulesInput;
  CheckInput: CheckInput;
  ClearTenantRosterInput: ClearTenantRosterInput;
  ClientSetup: ResolverTypeWrapper<ClientSetup>;
  CreateApiKeyInput: CreateApiKeyInput;
  CreatePermissionInput: CreatePermissionInput;
  CreateRoleInput: CreateRoleInput;
  CreateRoleableInput: CreateRoleableInput;
  CreateTenantInput: CreateTenantInput;
  DateTime: ResolverTypeWrapper<Scalars['DateTime']['output']>;
  Decision: ResolverTypeWrapper<DecisionResult>;
  DecisionSource: ResolverTypeWrapper<DecisionSource>;
  Effect: Effect;
  Finding: ResolverTypeWrapper<Finding>;
  FindingKind: FindingKind;
  Grant: ResolverTypeWrapper<Grant>;
  GrantConnection: ResolverTypeWrapper<GrantConnection>;
  GrantEdge: ResolverTypeWrapper<GrantEdge>;
  GrantFilter: GrantFilter;
  GrantPermissionInput: GrantPermissionInput;
  GuardInput: GuardInput;
  GuardKind: GuardKind;
  GuardMatch: GuardMatch;
  HasRoleInput: HasRoleInput;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  JSONObject: ResolverTypeWrapper<Scalars['JSONObject']['output']>;
  LogActivityInput: LogActivityInput;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  NewApiKey: ResolverTypeWrapper<NewApiKey>;
  OnDeny: OnDeny;
  PageInfo: ResolverTypeWrapper<PageInfo>;
  Permission: ResolverTypeWrapper<PermissionResult>;
  PermissionConnection: ResolverTypeWrapper<Omit<PermissionConnection, 'edges' | 'nodes'> & { edges: Array<ResolversTypes['PermissionEdge']>, nodes: Array<ResolversTypes['Permission']> }>;
  PermissionEdge: ResolverTypeWrapper<Omit<PermissionEdge, 'node'> & { node: ResolversTypes['Permission'] }>;
  PermissionInput: PermissionInput;
  PermissionsOfInput: PermissionsOfInput;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  QuestionInput: QuestionInput;
  Reason: Reason;
  Ref: ResolverTypeWrapper<Scalars['Ref']['output']>;
  RefInput: RefInput;
  Removal: ResolverTypeWrapper<Removal>;
  RemoveMemberInput: RemoveMemberInput;
  ResetAssignableInput: ResetAssignableInput;
  RevokeApiKeyInput: RevokeApiKeyInput;
  RevokePermissionInput: RevokePermissionInput;
  RevokeRoleInput: RevokeRoleInput;
  Role: ResolverTypeWrapper<RoleResult>;
  RoleComparison: ResolverTypeWrapper<RoleComparison>;
  RoleInput: RoleInput;
  RolePermission: ResolverTypeWrapper<Omit<RolePermission, 'role'> & { role: ResolversTypes['Role'] }>;
  RolePermissionConnection: ResolverTypeWrapper<Omit<RolePermissionConnection, 'edges' | 'nodes'> & { edges: Array<ResolversTypes['RolePermissionEdge']>, nodes: Array<ResolversTypes['RolePermission']> }>;
  RolePermissionEdge: ResolverTypeWrapper<Omit<RolePermissionEdge, 'node'> & { node: ResolversTypes['RolePermission'] }>;
  Roleable: ResolverTypeWrapper<RoleableResult>;
  RoleableConnection: ResolverTypeWrapper<Omit<RoleableConnection, 'edges' | 'nodes'> & { edges: Array<ResolversTypes['RoleableEdge']>, nodes: Array<ResolversTypes['Roleable']> }>;
  RoleableEdge: ResolverTypeWrapper<Omit<RoleableEdge, 'node'> & { node: ResolversTypes['Roleable'] }>;
  RoleableFilter: RoleableFilter;
  RoleablesForInput: RoleablesForInput;
  RosterConnection: ResolverTypeWrapper<Omit<RosterConnection, 'edges' | 'nodes'> & { edges: Array<ResolversTypes['RosterEdge']>, nodes: Array<ResolversTypes['RosterEntry']> }>;
  RosterEdge: ResolverTypeWrapper<Omit<RosterEdge, 'node'> & { node: ResolversTypes['RosterEntry'] }>;
  RosterEntry: ResolverTypeWrapper<Omit<RosterEntry, 'role'> & { role: ResolversTypes['Role'] }>;
  RosterFilter: RosterFilter;
  Rule: ResolverTypeWrapper<Rule>;
  RuleEffect: RuleEffect;
  RuleInput: RuleInput;
  Severity: Severity;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  SubjectsWithInput: SubjectsWithInput;
  Subscription: ResolverTypeWrapper<Record<PropertyKey, never>>;
  SyncRolesInput: SyncRolesInput;
  Tenant: ResolverTypeWrapper<TenantResult>;
  TenantConnection: ResolverTypeWrapper<Omit<TenantConnection, 'edges' | 'nodes'> & { edges: Array<ResolversTypes['TenantEdge']>, nodes: Array<ResolversTypes['Tenant']> }>;
  TenantEdge: ResolverTypeWrapper<Omit<TenantEdge, 'node'> & { node: ResolversTypes['Tenant'] }>;
  UpdateAssignableInput: UpdateAssignableInput;
  UpdatePermissionInput: UpdatePermissionInput;
  UpdateRoleInput: UpdateRoleInput;
  UpdateRoleableInput: UpdateRoleableInput;
  UpdateTenantInput: UpdateTenantInput;
  Viewer: ResolverTypeWrapper<ViewerResult>;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  Access: Access;
  AccessConnection: AccessConnection;
  AccessEdge: AccessEdge;
  AccessOfInput: AccessOfInput;
  Activity: Activity;
  ActivityConnection: ActivityConnection;
  ActivityEdge: ActivityEdge;
  ActivityFilter: ActivityFilter;
  AddMemberInput: AddMemberInput;
  Answer: Answer;
  AnswerError: AnswerError;
  ApiKey: ApiKey;
  ApiKeyConnection: ApiKeyConnection;
  ApiKeyEdge: ApiKeyEdge;
  AssignRoleInput: AssignRoleInput;
  Assignable: Assignable;
  AssignableConnection: AssignableConnection;
  AssignableEdge: AssignableEdge;
  Boolean: Scalars['Boolean']['output'];
  ChangeRoleInput: ChangeRoleInput;
  ChangeRulesInput: ChangeRulesInput;
  CheckInput: CheckInput;
  ClearTenantRosterInput: ClearTenantRosterInput;
  ClientSetup: ClientSetup;
  CreateApiKeyInput: CreateApiKeyInput;
  CreatePermissionInput: CreatePermissionInput;
  CreateRoleInput: CreateRoleInput;
  CreateRoleableInput: CreateRoleableInput;
  CreateTenantInput: CreateTenantInput;
  DateTime: Scalars['DateTime']['output'];
  Decision: DecisionResult;
  DecisionSource: DecisionSource;
  Finding: Finding;
  Grant: Grant;
  GrantConnection: GrantConnection;
  GrantEdge: GrantEdge;
  GrantFilter: GrantFilter;
  GrantPermissionInput: GrantPermissionInput;
  GuardInput: GuardInput;
  HasRoleInput: HasRoleInput;
  ID: Scalars['ID']['output'];
  Int: Scalars['Int']['output'];
  JSONObject: Scalars['JSONObject']['output'];
  LogActivityInput: LogActivityInput;
  Mutation: Record<PropertyKey, never>;
  NewApiKey: NewApiKey;
  PageInfo: PageInfo;
  Permission: PermissionResult;
  PermissionConnection: Omit<PermissionConnection, 'edges' | 'nodes'> & { edges: Array<ResolversParentTypes['PermissionEdge']>, nodes: Array<ResolversParentTypes['Permission']> };
  PermissionEdge: Omit<PermissionEdge, 'node'> & { node: ResolversParentTypes['Permission'] };
  PermissionInput: PermissionInput;
  PermissionsOfInput: PermissionsOfInput;
  Query: Record<PropertyKey, never>;
  QuestionInput: QuestionInput;
  Ref: Scalars['Ref']['output'];
  RefInput: RefInput;
  Removal: Removal;
  RemoveMemberInput: RemoveMemberInput;
  ResetAssignableInput: ResetAssignableInput;
  RevokeApiKeyInput: RevokeApiKeyInput;
  RevokePermissionInput: RevokePermissionInput;
  RevokeRoleInput: RevokeRoleInput;
  Role: RoleResult;
  RoleComparison: RoleComparison;
  RoleInput: RoleInput;
  RolePermission: Omit<RolePermission, 'role'> & { role: ResolversParentTypes['Role'] };
  RolePermissionConnection: Omit<RolePermissionConnection, 'edges' | 'nodes'> & { edges: Array<ResolversParentTypes['RolePermissionEdge']>, nodes: Array<ResolversParentTypes['RolePermission']> };
  RolePermissionEdge: Omit<RolePermissionEdge, 'node'> & { node: ResolversParentTypes['RolePermission'] };
  Roleable: RoleableResult;
  RoleableConnection: Omit<RoleableConnection, 'edges' | 'nodes'> & { edges: Array<ResolversParentTypes['RoleableEdge']>, nodes: Array<ResolversParentTypes['Roleable']> };
  RoleableEdge: Omit<RoleableEdge, 'node'> & { node: ResolversParentTypes['Roleable'] };
  RoleableFilter: RoleableFilter;
  RoleablesForInput: RoleablesForInput;
  RosterConnection: Omit<RosterConnection, 'edges' | 'nodes'> & { edges: Array<ResolversParentTypes['RosterEdge']>, nodes: Array<ResolversParentTypes['RosterEntry']> };
  RosterEdge: Omit<RosterEdge, 'node'> & { node: ResolversParentTypes['RosterEntry'] };
  RosterEntry: Omit<RosterEntry, 'role'> & { role: ResolversParentTypes['Role'] };
  RosterFilter: RosterFilter;
  Rule: Rule;
  RuleInput: RuleInput;
  String: Scalars['String']['output'];
  SubjectsWithInput: SubjectsWithInput;
  Subscription: Record<PropertyKey, never>;
  SyncRolesInput: SyncRolesInput;
  Tenant: TenantResult;
  TenantConnection: Omit<TenantConnection, 'edges' | 'nodes'> & { edges: Array<ResolversParentTypes['TenantEdge']>, nodes: Array<ResolversParentTypes['Tenant']> };
  TenantEdge: Omit<TenantEdge, 'node'> & { node: ResolversParentTypes['Tenant'] };
  UpdateAssignableInput: UpdateAssignableInput;
  UpdatePermissionInput: UpdatePermissionInput;
  UpdateRoleInput: UpdateRoleInput;
  UpdateRoleableInput: UpdateRoleableInput;
  UpdateTenantInput: UpdateTenantInput;
  Viewer: ViewerResult;
};

export type HasPermissionDirectiveArgs = {
  allOf?: Maybe<Array<Scalars['String']['input']>>;
  anyOf?: Maybe<Array<Scalars['String']['input']>>;
  name?: Maybe<Scalars['String']['input']>;
  on?: Maybe<Scalars['String']['input']>;
  onDeny?: Maybe<OnDeny>;
};

export type HasPermissionDirectiveResolver<Result, Parent, ContextType = ApiContext, Args = HasPermissionDirectiveArgs> = DirectiveResolverFn<Result, Parent, ContextType, Args>;

export type PublicDirectiveArgs = { };

export type PublicDirectiveResolver<Result, Parent, ContextType = ApiContext, Args = PublicDirectiveArgs> = DirectiveResolverFn<Result, Parent, ContextType, Args>;

export type RoleIsDirectiveArgs = {
  allOf?: Maybe<Array<Scalars['String']['input']>>;
  anyOf?: Maybe<Array<Scalars['String']['input']>>;
  atLeast?: Maybe<Scalars['String']['input']>;
  name?: Maybe<Scalars['String']['input']>;
  on?: Maybe<Scalars['String']['input']>;
  onDeny?: Maybe<OnDeny>;
};

export type RoleIsDirectiveResolver<Result, Parent, ContextType = ApiContext, Args = RoleIsDirectiveArgs> = DirectiveResolverFn<Result, Parent, ContextType, Args>;

export type RoleableDirectiveArgs = {
  ref: Scalars['String']['input'];
};

export type RoleableDirectiveResolver<Result, Parent, ContextType = ApiContext, Args = RoleableDirectiveArgs> = DirectiveResolverFn<Result, Parent, ContextType, Args>;

export type AccessResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Access'] = ResolversParentTypes['Access']> = {
  on?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  permissionCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  permissions?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
  roles?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
};

export type AccessConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['AccessConnection'] = ResolversParentTypes['AccessConnection']> = {
  edges?: Resolver<Array<ResolversTypes['AccessEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Access']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type AccessEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['AccessEdge'] = ResolversParentTypes['AccessEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Access'], ParentType, ContextType>;
};

export type ActivityResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Activity'] = ResolversParentTypes['Activity']> = {
  action?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  actor?: Resolver<Maybe<ResolversTypes['Ref']>, ParentType, ContextType>;
  after?: Resolver<Maybe<ResolversTypes['JSONObject']>, ParentType, ContextType>;
  at?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  before?: Resolver<Maybe<ResolversTypes['JSONObject']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  kind?: Resolver<ResolversTypes['ActivityKind'], ParentType, ContextType>;
  on?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  target?: Resolver<Maybe<ResolversTypes['Ref']>, ParentType, ContextType>;
};

export type ActivityConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ActivityConnection'] = ResolversParentTypes['ActivityConnection']> = {
  edges?: Resolver<Array<ResolversTypes['ActivityEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Activity']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type ActivityEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ActivityEdge'] = ResolversParentTypes['ActivityEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Activity'], ParentType, ContextType>;
};

export type AnswerResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Answer'] = ResolversParentTypes['Answer']> = {
  allowed?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  error?: Resolver<Maybe<ResolversTypes['AnswerError']>, ParentType, ContextType>;
  explanation?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  reads?: Resolver<Array<Array<ResolversTypes['String']>>, ParentType, ContextType>;
  reason?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  source?: Resolver<Maybe<ResolversTypes['DecisionSource']>, ParentType, ContextType>;
};

export type AnswerErrorResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['AnswerError'] = ResolversParentTypes['AnswerError']> = {
  code?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  message?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type ApiKeyResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ApiKey'] = ResolversParentTypes['ApiKey']> = {
  assignable?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  expiresAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  name?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ApiKeyConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ApiKeyConnection'] = ResolversParentTypes['ApiKeyConnection']> = {
  edges?: Resolver<Array<ResolversTypes['ApiKeyEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['ApiKey']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type ApiKeyEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ApiKeyEdge'] = ResolversParentTypes['ApiKeyEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['ApiKey'], ParentType, ContextType>;
};

export type AssignableResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Assignable'] = ResolversParentTypes['Assignable']> = {
  attributes?: Resolver<Maybe<ResolversTypes['JSONObject']>, ParentType, ContextType>;
  ref?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
};

export type AssignableConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['AssignableConnection'] = ResolversParentTypes['AssignableConnection']> = {
  edges?: Resolver<Array<ResolversTypes['AssignableEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Assignable']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type AssignableEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['AssignableEdge'] = ResolversParentTypes['AssignableEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType>;
};

export type ClientSetupResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['ClientSetup'] = ResolversParentTypes['ClientSetup']> = {
  batchLimit?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  idFormats?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType>;
  permissions?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
  roles?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
};

export interface DateTimeScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['DateTime'], any> {
  name: 'DateTime';
}

export type DecisionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Decision'] = ResolversParentTypes['Decision']> = {
  allowed?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  explanation?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  reason?: Resolver<ResolversTypes['Reason'], ParentType, ContextType>;
  source?: Resolver<Maybe<ResolversTypes['DecisionSource']>, ParentType, ContextType>;
};

export type DecisionSourceResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['DecisionSource'] = ResolversParentTypes['DecisionSource']> = {
  conditionError?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  includes?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
  on?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  role?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  rule?: Resolver<Maybe<ResolversTypes['Rule']>, ParentType, ContextType>;
  via?: Resolver<Array<ResolversTypes['Ref']>, ParentType, ContextType>;
};

export type FindingResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Finding'] = ResolversParentTypes['Finding']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  examples?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
  kind?: Resolver<ResolversTypes['FindingKind'], ParentType, ContextType>;
  message?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  severity?: Resolver<ResolversTypes['Severity'], ParentType, ContextType>;
};

export type GrantResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Grant'] = ResolversParentTypes['Grant']> = {
  assignable?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType>;
  effect?: Resolver<ResolversTypes['Effect'], ParentType, ContextType>;
  expiresAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  on?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  permission?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  when?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type GrantConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['GrantConnection'] = ResolversParentTypes['GrantConnection']> = {
  edges?: Resolver<Array<ResolversTypes['GrantEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Grant']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type GrantEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['GrantEdge'] = ResolversParentTypes['GrantEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Grant'], ParentType, ContextType>;
};

export interface JsonObjectScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['JSONObject'], any> {
  name: 'JSONObject';
}

export type MutationResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = {
  addMember?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType, RequireFields<MutationAddMemberArgs, 'input'>>;
  addMembers?: Resolver<Array<ResolversTypes['Assignable']>, ParentType, ContextType, RequireFields<MutationAddMembersArgs, 'inputs'>>;
  assignRole?: Resolver<ResolversTypes['RosterEntry'], ParentType, ContextType, RequireFields<MutationAssignRoleArgs, 'input'>>;
  assignRoles?: Resolver<Array<ResolversTypes['RosterEntry']>, ParentType, ContextType, RequireFields<MutationAssignRolesArgs, 'inputs'>>;
  changeRole?: Resolver<ResolversTypes['RosterEntry'], ParentType, ContextType, RequireFields<MutationChangeRoleArgs, 'input'>>;
  changeRules?: Resolver<ResolversTypes['Role'], ParentType, ContextType, RequireFields<MutationChangeRulesArgs, 'input'>>;
  clearTenantRoster?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationClearTenantRosterArgs, 'input'>>;
  createApiKey?: Resolver<ResolversTypes['NewApiKey'], ParentType, ContextType, RequireFields<MutationCreateApiKeyArgs, 'input'>>;
  createPermission?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<MutationCreatePermissionArgs, 'input'>>;
  createPermissions?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<MutationCreatePermissionsArgs, 'inputs'>>;
  createRole?: Resolver<ResolversTypes['Role'], ParentType, ContextType, RequireFields<MutationCreateRoleArgs, 'input'>>;
  createRoleable?: Resolver<ResolversTypes['Roleable'], ParentType, ContextType, RequireFields<MutationCreateRoleableArgs, 'input'>>;
  createRoleables?: Resolver<Array<ResolversTypes['Roleable']>, ParentType, ContextType, RequireFields<MutationCreateRoleablesArgs, 'inputs'>>;
  createRoles?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<MutationCreateRolesArgs, 'inputs'>>;
  createTenant?: Resolver<ResolversTypes['Tenant'], ParentType, ContextType, RequireFields<MutationCreateTenantArgs, 'input'>>;
  deletePermission?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationDeletePermissionArgs, 'input'>>;
  deleteRole?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationDeleteRoleArgs, 'input'>>;
  deleteRoleable?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationDeleteRoleableArgs, 'input'>>;
  deleteTenant?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationDeleteTenantArgs, 'input'>>;
  grantPermission?: Resolver<ResolversTypes['Grant'], ParentType, ContextType, RequireFields<MutationGrantPermissionArgs, 'input'>>;
  grantPermissions?: Resolver<Array<ResolversTypes['Grant']>, ParentType, ContextType, RequireFields<MutationGrantPermissionsArgs, 'inputs'>>;
  logActivity?: Resolver<ResolversTypes['Activity'], ParentType, ContextType, RequireFields<MutationLogActivityArgs, 'input'>>;
  removeMember?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationRemoveMemberArgs, 'input'>>;
  resetAssignable?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationResetAssignableArgs, 'input'>>;
  resetRole?: Resolver<ResolversTypes['Role'], ParentType, ContextType, RequireFields<MutationResetRoleArgs, 'input'>>;
  revokeApiKey?: Resolver<ResolversTypes['ApiKey'], ParentType, ContextType, RequireFields<MutationRevokeApiKeyArgs, 'input'>>;
  revokePermission?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationRevokePermissionArgs, 'input'>>;
  revokePermissions?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationRevokePermissionsArgs, 'inputs'>>;
  revokeRole?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationRevokeRoleArgs, 'input'>>;
  revokeRoles?: Resolver<ResolversTypes['Removal'], ParentType, ContextType, RequireFields<MutationRevokeRolesArgs, 'inputs'>>;
  syncRoles?: Resolver<Array<ResolversTypes['RosterEntry']>, ParentType, ContextType, RequireFields<MutationSyncRolesArgs, 'input'>>;
  updateAssignable?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType, RequireFields<MutationUpdateAssignableArgs, 'input'>>;
  updatePermission?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<MutationUpdatePermissionArgs, 'input'>>;
  updateRole?: Resolver<ResolversTypes['Role'], ParentType, ContextType, RequireFields<MutationUpdateRoleArgs, 'input'>>;
  updateRoleable?: Resolver<ResolversTypes['Roleable'], ParentType, ContextType, RequireFields<MutationUpdateRoleableArgs, 'input'>>;
  updateTenant?: Resolver<ResolversTypes['Tenant'], ParentType, ContextType, RequireFields<MutationUpdateTenantArgs, 'input'>>;
};

export type NewApiKeyResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['NewApiKey'] = ResolversParentTypes['NewApiKey']> = {
  assignable?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  expiresAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  key?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  name?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type PageInfoResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['PageInfo'] = ResolversParentTypes['PageInfo']> = {
  endCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  hasNextPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  hasPreviousPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  startCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type PermissionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Permission'] = ResolversParentTypes['Permission']> = {
  crudName?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  description?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  owner?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  readOnly?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  roles?: Resolver<Array<ResolversTypes['RolePermission']>, ParentType, ContextType, Partial<PermissionRolesArgs>>;
  title?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type PermissionConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['PermissionConnection'] = ResolversParentTypes['PermissionConnection']> = {
  edges?: Resolver<Array<ResolversTypes['PermissionEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Permission']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type PermissionEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['PermissionEdge'] = ResolversParentTypes['PermissionEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Permission'], ParentType, ContextType>;
};

export type QueryResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = {
  accessOf?: Resolver<ResolversTypes['AccessConnection'], ParentType, ContextType, RequireFields<QueryAccessOfArgs, 'first' | 'input'>>;
  activity?: Resolver<ResolversTypes['ActivityConnection'], ParentType, ContextType, RequireFields<QueryActivityArgs, 'first' | 'input'>>;
  answers?: Resolver<Array<ResolversTypes['Answer']>, ParentType, ContextType, RequireFields<QueryAnswersArgs, 'questions' | 'sessions'>>;
  apiKeys?: Resolver<ResolversTypes['ApiKeyConnection'], ParentType, ContextType, RequireFields<QueryApiKeysArgs, 'first'>>;
  assignable?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType, RequireFields<QueryAssignableArgs, 'ref'>>;
  assignableRoles?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<QueryAssignableRolesArgs, 'on'>>;
  changesCursor?: Resolver<ResolversTypes['String'], ParentType, ContextType, RequireFields<QueryChangesCursorArgs, 'input'>>;
  check?: Resolver<ResolversTypes['Decision'], ParentType, ContextType, RequireFields<QueryCheckArgs, 'input'>>;
  checkMany?: Resolver<Array<ResolversTypes['Decision']>, ParentType, ContextType, RequireFields<QueryCheckManyArgs, 'inputs'>>;
  clientSetup?: Resolver<ResolversTypes['ClientSetup'], ParentType, ContextType>;
  compareRoles?: Resolver<ResolversTypes['RoleComparison'], ParentType, ContextType, RequireFields<QueryCompareRolesArgs, 'name' | 'on' | 'to'>>;
  doctor?: Resolver<Array<ResolversTypes['Finding']>, ParentType, ContextType>;
  gatewayPolicies?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<QueryGatewayPoliciesArgs, 'session'>>;
  grants?: Resolver<ResolversTypes['GrantConnection'], ParentType, ContextType, RequireFields<QueryGrantsArgs, 'first' | 'input'>>;
  hasRole?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<QueryHasRoleArgs, 'input'>>;
  members?: Resolver<ResolversTypes['AssignableConnection'], ParentType, ContextType, RequireFields<QueryMembersArgs, 'first' | 'tenant'>>;
  permission?: Resolver<Maybe<ResolversTypes['Permission']>, ParentType, ContextType, RequireFields<QueryPermissionArgs, 'name' | 'on'>>;
  permissionRoles?: Resolver<Array<ResolversTypes['RolePermission']>, ParentType, ContextType, RequireFields<QueryPermissionRolesArgs, 'name' | 'on'>>;
  permissions?: Resolver<ResolversTypes['PermissionConnection'], ParentType, ContextType, RequireFields<QueryPermissionsArgs, 'first' | 'on'>>;
  permissionsOf?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<QueryPermissionsOfArgs, 'input'>>;
  role?: Resolver<Maybe<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<QueryRoleArgs, 'name' | 'on'>>;
  roleAllows?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<QueryRoleAllowsArgs, 'name' | 'on'>>;
  rolePermissions?: Resolver<ResolversTypes['RolePermissionConnection'], ParentType, ContextType, RequireFields<QueryRolePermissionsArgs, 'first' | 'name' | 'on'>>;
  roleable?: Resolver<Maybe<ResolversTypes['Roleable']>, ParentType, ContextType, RequireFields<QueryRoleableArgs, 'ref'>>;
  roleables?: Resolver<ResolversTypes['RoleableConnection'], ParentType, ContextType, RequireFields<QueryRoleablesArgs, 'first' | 'input'>>;
  roleablesFor?: Resolver<ResolversTypes['RoleableConnection'], ParentType, ContextType, RequireFields<QueryRoleablesForArgs, 'first' | 'input'>>;
  roles?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<QueryRolesArgs, 'on'>>;
  rolesOf?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<QueryRolesOfArgs, 'on' | 'subject'>>;
  roster?: Resolver<ResolversTypes['RosterConnection'], ParentType, ContextType, RequireFields<QueryRosterArgs, 'first' | 'input'>>;
  subjectsWith?: Resolver<ResolversTypes['AssignableConnection'], ParentType, ContextType, RequireFields<QuerySubjectsWithArgs, 'first' | 'input'>>;
  tenant?: Resolver<Maybe<ResolversTypes['Tenant']>, ParentType, ContextType, RequireFields<QueryTenantArgs, 'ref'>>;
  tenantsOf?: Resolver<ResolversTypes['TenantConnection'], ParentType, ContextType, RequireFields<QueryTenantsOfArgs, 'first' | 'subject'>>;
  viewer?: Resolver<Maybe<ResolversTypes['Viewer']>, ParentType, ContextType>;
};

export interface RefScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['Ref'], any> {
  name: 'Ref';
}

export type RemovalResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Removal'] = ResolversParentTypes['Removal']> = {
  removed?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type RoleResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Role'] = ResolversParentTypes['Role']> = {
  allow?: Resolver<Array<ResolversTypes['Rule']>, ParentType, ContextType>;
  allows?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, Partial<RoleAllowsArgs>>;
  attributes?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType>;
  bypass?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  compare?: Resolver<ResolversTypes['RoleComparison'], ParentType, ContextType, RequireFields<RoleCompareArgs, 'to'>>;
  description?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  forbid?: Resolver<Array<ResolversTypes['Rule']>, ParentType, ContextType>;
  includes?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType>;
  key?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  level?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  minHolders?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  owner?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  permissions?: Resolver<ResolversTypes['RolePermissionConnection'], ParentType, ContextType, RequireFields<RolePermissionsArgs, 'first'>>;
  readOnly?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  suspends?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  title?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  types?: Resolver<Maybe<Array<ResolversTypes['String']>>, ParentType, ContextType>;
};

export type RoleComparisonResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RoleComparison'] = ResolversParentTypes['RoleComparison']> = {
  equal?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  higher?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  higherOrEqual?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  lower?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  lowerOrEqual?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
};

export type RolePermissionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RolePermission'] = ResolversParentTypes['RolePermission']> = {
  conditional?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  direct?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  effect?: Resolver<ResolversTypes['RuleEffect'], ParentType, ContextType>;
  inheritedFrom?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  permission?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  role?: Resolver<ResolversTypes['Role'], ParentType, ContextType>;
  rule?: Resolver<Maybe<ResolversTypes['Rule']>, ParentType, ContextType>;
};

export type RolePermissionConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RolePermissionConnection'] = ResolversParentTypes['RolePermissionConnection']> = {
  edges?: Resolver<Array<ResolversTypes['RolePermissionEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['RolePermission']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type RolePermissionEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RolePermissionEdge'] = ResolversParentTypes['RolePermissionEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['RolePermission'], ParentType, ContextType>;
};

export type RoleableResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Roleable'] = ResolversParentTypes['Roleable']> = {
  ancestors?: Resolver<Array<ResolversTypes['Roleable']>, ParentType, ContextType>;
  attributes?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType>;
  isGroup?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  parent?: Resolver<Maybe<ResolversTypes['Roleable']>, ParentType, ContextType>;
  ref?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  roles?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType>;
  roster?: Resolver<ResolversTypes['RosterConnection'], ParentType, ContextType, RequireFields<RoleableRosterArgs, 'first'>>;
  tenant?: Resolver<Maybe<ResolversTypes['Tenant']>, ParentType, ContextType>;
  type?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type RoleableConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RoleableConnection'] = ResolversParentTypes['RoleableConnection']> = {
  edges?: Resolver<Array<ResolversTypes['RoleableEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Roleable']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type RoleableEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RoleableEdge'] = ResolversParentTypes['RoleableEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Roleable'], ParentType, ContextType>;
};

export type RosterConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RosterConnection'] = ResolversParentTypes['RosterConnection']> = {
  edges?: Resolver<Array<ResolversTypes['RosterEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['RosterEntry']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type RosterEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RosterEdge'] = ResolversParentTypes['RosterEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['RosterEntry'], ParentType, ContextType>;
};

export type RosterEntryResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['RosterEntry'] = ResolversParentTypes['RosterEntry']> = {
  assignable?: Resolver<ResolversTypes['Assignable'], ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  createdBy?: Resolver<Maybe<ResolversTypes['Ref']>, ParentType, ContextType>;
  description?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  expiresAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  on?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  role?: Resolver<ResolversTypes['Role'], ParentType, ContextType>;
  updatedAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
};

export type RuleResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Rule'] = ResolversParentTypes['Rule']> = {
  permission?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  when?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type SubscriptionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Subscription'] = ResolversParentTypes['Subscription']> = {
  changes?: SubscriptionResolver<ResolversTypes['ActivityEdge'], "changes", ParentType, ContextType, RequireFields<SubscriptionChangesArgs, 'input'>>;
};

export type TenantResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Tenant'] = ResolversParentTypes['Tenant']> = {
  ancestors?: Resolver<Array<ResolversTypes['Tenant']>, ParentType, ContextType>;
  members?: Resolver<ResolversTypes['AssignableConnection'], ParentType, ContextType, RequireFields<TenantMembersArgs, 'first'>>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  parent?: Resolver<Maybe<ResolversTypes['Tenant']>, ParentType, ContextType>;
  ref?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  slug?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type TenantConnectionResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['TenantConnection'] = ResolversParentTypes['TenantConnection']> = {
  edges?: Resolver<Array<ResolversTypes['TenantEdge']>, ParentType, ContextType>;
  nodes?: Resolver<Array<ResolversTypes['Tenant']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type TenantEdgeResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['TenantEdge'] = ResolversParentTypes['TenantEdge']> = {
  cursor?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  node?: Resolver<ResolversTypes['Tenant'], ParentType, ContextType>;
};

export type ViewerResolvers<ContextType = ApiContext, ParentType extends ResolversParentTypes['Viewer'] = ResolversParentTypes['Viewer']> = {
  can?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<ViewerCanArgs, 'on' | 'permission'>>;
  permissions?: Resolver<Array<ResolversTypes['String']>, ParentType, ContextType, RequireFields<ViewerPermissionsArgs, 'on'>>;
  ref?: Resolver<ResolversTypes['Ref'], ParentType, ContextType>;
  roles?: Resolver<Array<ResolversTypes['Role']>, ParentType, ContextType, RequireFields<ViewerRolesArgs, 'on'>>;
  suspended?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  tenant?: Resolver<Maybe<ResolversTypes['Tenant']>, ParentType, ContextType>;
  tenants?: Resolver<ResolversTypes['TenantConnection'], ParentType, ContextType, RequireFields<ViewerTenantsArgs, 'first'>>;
};

export type Resolvers<ContextType = ApiContext> = {
  Access?: AccessResolvers<ContextType>;
  AccessConnection?: AccessConnectionResolvers<ContextType>;
  AccessEdge?: AccessEdgeResolvers<ContextType>;
  Activity?: ActivityResolvers<ContextType>;
  ActivityConnection?: ActivityConnectionResolvers<ContextType>;
  ActivityEdge?: ActivityEdgeResolvers<ContextType>;
  Answer?: AnswerResolvers<ContextType>;
  AnswerError?: AnswerErrorResolvers<ContextType>;
  ApiKey?: ApiKeyResolvers<ContextType>;
  ApiKeyConnection?: ApiKeyConnectionResolvers<ContextType>;
  ApiKeyEdge?: ApiKeyEdgeResolvers<ContextType>;
  Assignable?: AssignableResolvers<ContextType>;
  AssignableConnection?: AssignableConnectionResolvers<ContextType>;
  AssignableEdge?: AssignableEdgeResolvers<ContextType>;
  ClientSetup?: ClientSetupResolvers<ContextType>;
  DateTime?: GraphQLScalarType;
  Decision?: DecisionResolvers<ContextType>;
  DecisionSource?: DecisionSourceResolvers<ContextType>;
  Finding?: FindingResolvers<ContextType>;
  Grant?: GrantResolvers<ContextType>;
  GrantConnection?: GrantConnectionResolvers<ContextType>;
  GrantEdge?: GrantEdgeResolvers<ContextType>;
  JSONObject?: GraphQLScalarType;
  Mutation?: MutationResolvers<ContextType>;
  NewApiKey?: NewApiKeyResolvers<ContextType>;
  PageInfo?: PageInfoResolvers<ContextType>;
  Permission?: PermissionResolvers<ContextType>;
  PermissionConnection?: PermissionConnectionResolvers<ContextType>;
  PermissionEdge?: PermissionEdgeResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Ref?: GraphQLScalarType;
  Removal?: RemovalResolvers<ContextType>;
  Role?: RoleResolvers<ContextType>;
  RoleComparison?: RoleComparisonResolvers<ContextType>;
  RolePermission?: RolePermissionResolvers<ContextType>;
  RolePermissionConnection?: RolePermissionConnectionResolvers<ContextType>;
  RolePermissionEdge?: RolePermissionEdgeResolvers<ContextType>;
  Roleable?: RoleableResolvers<ContextType>;
  RoleableConnection?: RoleableConnectionResolvers<ContextType>;
  RoleableEdge?: RoleableEdgeResolvers<ContextType>;
  RosterConnection?: RosterConnectionResolvers<ContextType>;
  RosterEdge?: RosterEdgeResolvers<ContextType>;
  RosterEntry?: RosterEntryResolvers<ContextType>;
  Rule?: RuleResolvers<ContextType>;
  Subscription?: SubscriptionResolvers<ContextType>;
  Tenant?: TenantResolvers<ContextType>;
  TenantConnection?: TenantConnectionResolvers<ContextType>;
  TenantEdge?: TenantEdgeResolvers<ContextType>;
  Viewer?: ViewerResolvers<ContextType>;
};

export type DirectiveResolvers<ContextType = ApiContext> = {
  hasPermission?: HasPermissionDirectiveResolver<any, any, ContextType>;
  public?: PublicDirectiveResolver<any, any, ContextType>;
  roleIs?: RoleIsDirectiveResolver<any, any, ContextType>;
  roleable?: RoleableDirectiveResolver<any, any, ContextType>;
};
