// Made from schema/ by `npm run codegen`.

export const directivesSdl: string = `"What a viewer gets when a guard says no."
enum OnDeny {
  "Null, with an error at that path."
  ERROR
  "No error. A single value becomes null; a denied object is dropped from its list."
  OMIT
}

"Give exactly one of name, anyOf and allOf. Repeated guards must all pass."
directive @hasPermission(
  name: String
  anyOf: [String!]
  allOf: [String!]
  on: String
  onDeny: OnDeny = ERROR
) repeatable on OBJECT | INTERFACE | FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION

"Give exactly one of name, anyOf, allOf and atLeast. Repeated guards must all pass."
directive @roleIs(
  name: String
  anyOf: [String!]
  allOf: [String!]
  atLeast: String
  on: String
  onDeny: OnDeny = ERROR
) repeatable on OBJECT | INTERFACE | FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION

"The scope that guards on this type's objects use when they give no \`on\`."
directive @roleable(ref: String!) on OBJECT | INTERFACE

"Unguarded on purpose. It satisfies the coverage check, and lifts no guard."
directive @public on OBJECT | FIELD_DEFINITION
`;

export const apiSdl: string = `extend type Query {
  "Lists what changed on a scope and below it, newest first."
  activity(input: ActivityFilter!, first: Int = 100, after: String): ActivityConnection!
    @hasPermission(name: "authz:activity:read", on: "{args.input.within}")
}

extend type Mutation {
  "Adds an event of the application's own to the log."
  logActivity(input: LogActivityInput!): Activity!
    @hasPermission(name: "authz:activity:read", on: "{args.input.on}")
}

type Subscription {
  """
  Streams each change on a scope and below it, oldest first. Needs \`authz:activity:read\`, at the start and for
  each event. \`after\` resumes from an event's cursor, or from a cursor of \`activity\`, and misses nothing.
  """
  changes(input: ActivityFilter!, after: String): ActivityEdge!
}

"One change, written in the transaction that made it."
type Activity {
  "A number, as text, that identifies the line."
  id: ID!
  "When the change was made."
  at: DateTime!
  "Who made the change; null for a trusted call."
  actor: Ref
  "The operation, such as \`assignRole\`; or the name of the application's event."
  action: String!
  "What kind of thing changed."
  kind: ActivityKind!
  "The scope on which it changed."
  on: Ref!
  "The assignable or roleable that it concerns."
  target: Ref
  "The state before the change; null for something new."
  before: JSONObject
  "The state after the change; null for something removed. For the application's event, its data."
  after: JSONObject
}

"What kind of thing changed."
enum ActivityKind {
  ENTRY
  GRANT
  MEMBER
  ROLEABLE
  ROLE
  PERMISSION
  ASSIGNABLE
  API_KEY
  "An event from \`logActivity\`."
  CUSTOM
}

"Changes that match every part given."
input ActivityFilter {
  "That scope and all below it."
  within: Ref! = "global"
  "Who made the change."
  actor: Ref
  "The assignable or roleable that the change concerns."
  target: Ref
  "The operation, such as \`assignRole\`, or the name of the application's event."
  action: String
  "What kind of thing changed."
  kind: ActivityKind
  "At or after this instant."
  since: DateTime
  "Before this instant."
  until: DateTime
}

"An event of the application's own."
input LogActivityInput {
  "The stored scope in whose log the event appears."
  on: Ref!
  "The name of the event."
  action: String!
  "The assignable or roleable that the event concerns."
  target: Ref
  "The event's data, which the log shows as \`after\`."
  data: JSONObject
  "Who caused the event. Only a trusted call names it; through a session it is the subject."
  actor: Ref
}

"A page of changes."
type ActivityConnection {
  nodes: [Activity!]!
  edges: [ActivityEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type ActivityEdge {
  node: Activity!
  cursor: String!
}

extend type Query {
  "Lists API keys, sorted by id. Only for the operator, or a holder of bypass on \`global\`."
  apiKeys(
    "Only the keys that act as this assignable."
    assignable: Ref
    first: Int = 100
    after: String
  ): ApiKeyConnection!
}

extend type Mutation {
  """
  Creates an API key that acts as an assignable. Only for the operator, or a holder of bypass on \`global\` that
  lasts as long as the key.
  """
  createApiKey(input: CreateApiKeyInput!): NewApiKey!
  """
  Revokes an API key. It stops working at once, on every server. Only for the operator, or a holder of bypass
  on \`global\`.
  """
  revokeApiKey(input: RevokeApiKeyInput!): ApiKey!
}

"A service's credential, without its secret."
type ApiKey {
  id: ID!
  "Whom the key acts as."
  assignable: Ref!
  name: String
  createdAt: DateTime!
  expiresAt: DateTime
}

"An API key with its secret."
type NewApiKey {
  id: ID!
  "The bearer token. It is shown once: only its hash is stored."
  key: String!
  assignable: Ref!
  name: String
  createdAt: DateTime!
  expiresAt: DateTime
}

"A new API key."
input CreateApiKeyInput {
  "Whom the key acts as."
  assignable: Ref!
  "A label for people."
  name: String
  "It stops working at this instant. Without one, it lasts for good."
  expiresAt: DateTime
}

"Names one API key."
input RevokeApiKeyInput {
  "The key's id, as \`apiKeys\` lists it."
  id: ID!
}

"A page of API keys."
type ApiKeyConnection {
  nodes: [ApiKey!]!
  edges: [ApiKeyEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type ApiKeyEdge {
  node: ApiKey!
  cursor: String!
}

extend type Query {
  "Gets an assignable with its stored attributes. Every ref is found, since assignables need no registration."
  assignable("Its ref, written as \`type:id\`." ref: Ref!): Assignable!
}

extend type Mutation {
  "Replaces an assignable's stored attributes."
  updateAssignable(input: UpdateAssignableInput!): Assignable!
    @hasPermission(name: "authz:assignables:write", on: "global")
  "Removes an assignable's roster entries, its grants, or both. It stays a member of its tenants."
  resetAssignable(input: ResetAssignableInput!): Removal!
}

"Whatever holds roles: a user, a service or a group."
type Assignable {
  ref: Ref!
  """
  Its stored attributes. They are null unless it is the viewer's own, or the viewer has \`authz:roster:read\` on
  \`global\`.
  """
  attributes: JSONObject
}

"An assignable's new attributes."
input UpdateAssignableInput {
  "The assignable, such as \`user:ada\`."
  ref: Ref!
  "What conditions see as \`subject\`."
  attributes: JSONObject!
}

"What to take from whom."
input ResetAssignableInput {
  "The assignable, such as \`user:ada\`."
  ref: Ref!
  "That scope and all below it."
  within: Ref! = "global"
  "Whether to remove roster entries. That needs \`authz:roster:write\`."
  roles: Boolean! = true
  "Whether to remove allows and denies. That needs \`authz:grants:write\`."
  grants: Boolean! = true
}

"A page of assignables."
type AssignableConnection {
  nodes: [Assignable!]!
  edges: [AssignableEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type AssignableEdge {
  node: Assignable!
  cursor: String!
}

"\`type:id\`, such as \`user:ada\`, \`project:42\` or \`tenant:acme\`; or \`global\`, the root scope."
scalar Ref

"An instant, as RFC 3339 text with an offset: \`2030-01-31T12:00:00Z\`."
scalar DateTime

"A JSON object."
scalar JSONObject

"Where a page lies in its list."
type PageInfo {
  hasNextPage: Boolean!
  hasPreviousPage: Boolean!
  startCursor: String
  "Pass it as \`after\` for the next page."
  endCursor: String
}

"The result of a call that removes things."
type Removal {
  "How many live roster entries and grants were removed."
  removed: Int!
}

"Names one thing."
input RefInput {
  "Its ref, written as \`type:id\`."
  ref: Ref!
}

extend type Query {
  """
  Decides whether a subject has a permission on a scope, and says why. Asking about someone else needs
  \`authz:decisions:read\` on the scope.
  """
  check(input: CheckInput!): Decision!
  "Does as \`check\` for each input, and returns the decisions in the same order."
  checkMany(inputs: [CheckInput!]!): [Decision!]!
  """
  Says whether a subject holds roles on a scope. Asking about someone else needs \`authz:decisions:read\` on the
  scope.
  """
  hasRole(input: HasRoleInput!): Boolean!
  """
  Lists every permission that \`check\` would allow a subject on a scope, sorted by name. Asking about someone
  else needs \`authz:decisions:read\` on the scope.
  """
  permissionsOf(input: PermissionsOfInput!): [String!]!
  """
  Lists the roles that a subject holds on a scope or above it, directly or through a group, highest level
  first. Asking about someone else needs \`authz:decisions:read\` on the scope.
  """
  rolesOf(
    "Whom the question is about, such as \`user:ada\`."
    subject: Ref!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
  ): [Role!]!
  """
  Lists every stored roleable of a type on which \`check\` would allow, sorted by ref. Asking about someone else
  needs \`authz:decisions:read\` on \`within\`.
  """
  roleablesFor(input: RoleablesForInput!, first: Int = 100, after: String): RoleableConnection!
  """
  Lists every assignable of a type that \`check\` would allow, sorted by ref. Groups are expanded to their
  members. Needs \`authz:decisions:read\` on the scope.
  """
  subjectsWith(input: SubjectsWithInput!, first: Int = 100, after: String): AssignableConnection!
  """
  Lists every scope on which a subject has some permission: \`global\`, then stored roleables sorted by ref.
  Asking about someone else needs \`authz:decisions:read\` on \`within\`.
  """
  accessOf(input: AccessOfInput!, first: Int = 100, after: String): AccessConnection!
}

"One check."
input CheckInput {
  "Whom the question is about, such as \`user:ada\`."
  subject: Ref!
  "A permission; or a CRUD name or an alias, which needs all of its permissions."
  permission: String!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "For conditions: laid over the subject's stored attributes."
  claims: JSONObject
  "For conditions: laid over the roleable's stored attributes."
  resource: JSONObject
  "For conditions: facts about the request."
  context: JSONObject
}

"Give exactly one of name, anyOf, allOf and atLeast."
input HasRoleInput {
  "Whom the question is about, such as \`user:ada\`."
  subject: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "Passes when the subject holds this role."
  name: String
  "Passes when the subject holds one of these roles."
  anyOf: [String!]
  "Passes when the subject holds all of these roles."
  allOf: [String!]
  "Passes when some held role's level reaches this role's."
  atLeast: String
}

"Whose permissions, and where."
input PermissionsOfInput {
  "Whom the question is about, such as \`user:ada\`."
  subject: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "For conditions: facts about the request."
  context: JSONObject
}

"Which roleables to look for."
input RoleablesForInput {
  "Whom the question is about, such as \`user:ada\`."
  subject: Ref!
  "A permission, a CRUD name or an alias."
  permission: String!
  "The type of the roleables, such as \`project\`."
  type: String!
  "That scope and all below it."
  within: Ref! = "global"
  "For conditions: facts about the request."
  context: JSONObject
}

"Which subjects to look for."
input SubjectsWithInput {
  "A permission, a CRUD name or an alias."
  permission: String!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "The type of the subjects."
  type: String! = "user"
  "For conditions: facts about the request."
  context: JSONObject
}

"Whose access to list."
input AccessOfInput {
  "Whom the question is about, such as \`user:ada\`."
  subject: Ref!
  "That scope and all below it."
  within: Ref! = "global"
  "The most names to give in each \`permissions\`; null for all."
  permissionsEach: Int
  "For conditions: facts about the request."
  context: JSONObject
}

"What one subject has on one scope."
type Access {
  on: Ref!
  "The names of the roles that \`rolesOf\` gives."
  roles: [String!]!
  "The names that \`permissionsOf\` gives, cut off at \`permissionsEach\`."
  permissions: [String!]!
  "How many permissions it has there in all."
  permissionCount: Int!
}

"A page of what a subject has on scopes."
type AccessConnection {
  nodes: [Access!]!
  edges: [AccessEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type AccessEdge {
  node: Access!
  cursor: String!
}

"""
The answer to a check, with its reason. In the library, \`explanation\` and \`source\` are computed when they
are read.
"""
type Decision {
  "Whether the subject has the permission."
  allowed: Boolean!
  "The step of the decision rule that answered."
  reason: Reason!
  "One sentence for a person: which entry, role and rule decided."
  explanation: String!
  "The entry or grant that decided; null when none did."
  source: DecisionSource
}

"The roster entry or grant that decided."
type DecisionSource {
  "The groups from the subject to the holder, in order; empty when the subject is the holder."
  via: [Ref!]!
  "The scope that it is held on."
  on: Ref!
  "The held role; null for a grant."
  role: String
  "The included roles from \`role\` to the one whose rule decided."
  includes: [String!]!
  "The rule, or the grant as a rule; null for bypass and suspension."
  rule: Rule
  "Why the rule's condition could not be evaluated."
  conditionError: String
}

"The step of the decision rule that answered."
enum Reason {
  "The subject holds a role that suspends."
  SUSPENDED
  "The scope's catalogue has no such permission."
  UNKNOWN_PERMISSION
  "The subject holds a role with bypass."
  BYPASS
  "A grant denies it."
  DIRECT_DENY
  "A grant allows it."
  DIRECT_ALLOW
  "A role allows it."
  ROLE_ALLOW
  "No role allows it, and one forbids it."
  ROLE_FORBID
  "Nothing allows it."
  NO_RULE
}

extend type Query {
  """
  Finds stored data that the policy no longer fits: faults first, and at most 100 findings of each kind. It
  reads the whole store. Only for the operator, or a holder of bypass on \`global\`.
  """
  doctor: [Finding!]!
}

"One thing that \`doctor\` found."
type Finding {
  kind: FindingKind!
  severity: Severity!
  "What is wrong, and what to do about it."
  message: String!
  "How many stored things it concerns."
  count: Int!
  "Up to five of them."
  examples: [String!]!
}

"How much a finding matters."
enum Severity {
  "Something stored does not have the effect that it was meant to have."
  FAULT
  "Every answer is right, but it deserves a look."
  WARNING
}

"What a finding is about."
enum FindingKind {
  UNKNOWN_ROLE
  UNKNOWN_PERMISSION
  UNKNOWN_TYPE
  HIDDEN_NAME
  BAD_CONDITION
  NOT_CANONICAL
  AGAINST_TENANCY
  NOT_ASSIGNABLE
  TOO_FEW_HOLDERS
  PENDING_MIGRATION
  PENDING_RENAME
  UNFINISHED_RENAME
}

extend type Query {
  """
  Lists live grants, sorted by scope, assignable and permission. Needs \`authz:roster:read\` on the scope,
  except for the viewer's own grants.
  """
  grants(input: GrantFilter!, first: Int = 100, after: String): GrantConnection!
}

extend type Mutation {
  """
  Allows or denies one permission to an assignable on a scope. A second call for the same assignable,
  permission and scope replaces the first.
  """
  grantPermission(input: GrantPermissionInput!): Grant!
    @hasPermission(name: "authz:grants:write", on: "{args.input.on}")
  "Does as \`grantPermission\` for each input, in one transaction: all of them succeed, or none does."
  grantPermissions(inputs: [GrantPermissionInput!]!): [Grant!]!
  "Removes the grant, allow or deny, that was given under exactly this name."
  revokePermission(input: RevokePermissionInput!): Removal!
    @hasPermission(name: "authz:grants:write", on: "{args.input.on}")
  "Does as \`revokePermission\` for each input, in one transaction: all of them succeed, or none does."
  revokePermissions(inputs: [RevokePermissionInput!]!): Removal!
}

"One assignable is allowed or denied one permission on one scope."
type Grant {
  assignable: Assignable!
  "A permission, a CRUD name, an alias or a wildcard."
  permission: String!
  on: Ref!
  effect: Effect!
  "A CEL condition."
  when: String
  "It stops working at this instant."
  expiresAt: DateTime
}

"What a grant does."
enum Effect {
  ALLOW
  "Beats every allow but bypass."
  DENY
}

"Live grants that match every part given."
input GrantFilter {
  "That scope alone."
  on: Ref
  "That scope and all below it."
  within: Ref
  "Only what this assignable holds itself."
  assignable: Ref
  "Only grants that were given under exactly this name."
  permission: String
  "Only allows, or only denies."
  effect: Effect
  "With \`on\`, adds the scopes above it whose roster the viewer may read."
  inherited: Boolean! = false
}

"A new grant."
input GrantPermissionInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "A permission, a CRUD name, an alias or a wildcard."
  permission: String!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "Whether it allows or denies."
  effect: Effect! = ALLOW
  "A CEL condition. The grant counts only where it is met."
  when: String
  "It stops working at this instant. Without one, it lasts for good."
  expiresAt: DateTime
}

"Names one grant."
input RevokePermissionInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The name under which the grant was given."
  permission: String!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
}

"A page of grants."
type GrantConnection {
  nodes: [Grant!]!
  edges: [GrantEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type GrantEdge {
  node: Grant!
  cursor: String!
}

extend type Query {
  "Gets one permission of a scope's catalogue, or null if it has no such permission."
  permission(
    "The name of the role or permission."
    name: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
  ): Permission @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "Lists a scope's catalogue of permissions, sorted by name."
  permissions(
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
    "Text in a name or title, in any letter case."
    search: String
    first: Int = 100
    after: String
  ): PermissionConnection! @hasPermission(name: "authz:roles:read", on: "{args.on}")
  """
  Lists the roles of a scope that allow or forbid a permission, as \`Permission.roles\` does. Needs
  \`authz:roles:read\` on the scope.
  """
  permissionRoles(
    "The name of the role or permission."
    name: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
    "Only where the role allows, or only where it forbids."
    effect: RuleEffect
    "True for rules that name the permission; false for wildcards and bypass."
    direct: Boolean
  ): [RolePermission!]!
}

extend type Mutation {
  """
  Adds a permission to the catalogue of \`global\` or of a tenant. Returns the names that it made: four for a
  CRUD name.
  """
  createPermission(input: CreatePermissionInput!): [String!]!
    @hasPermission(name: "authz:permissions:write", on: "{args.input.owner}")
  """
  Does as \`createPermission\` for each input, in one transaction: all of them succeed, or none does. Returns
  all the names that it made.
  """
  createPermissions(inputs: [CreatePermissionInput!]!): [String!]!
  "Changes a stored permission, and returns its names. A rename keeps the rules and grants that name it."
  updatePermission(input: UpdatePermissionInput!): [String!]!
    @hasPermission(name: "authz:permissions:write", on: "{args.input.owner}")
  "Deletes a stored permission, with the rules and grants that name it."
  deletePermission(input: PermissionInput!): Removal!
    @hasPermission(name: "authz:permissions:write", on: "{args.input.owner}")
}

"A name in a catalogue."
type Permission {
  name: String!
  title: String
  description: String
  "\`global\`, or the tenant that alone has it."
  owner: Ref!
  "The CRUD name that made it."
  crudName: String
  "True when it is built in or comes from the policy."
  readOnly: Boolean!
  "The roles of a scope that allow or forbid it. \`on\` is as in \`Role.permissions\`."
  roles(on: Ref, effect: RuleEffect, direct: Boolean): [RolePermission!]!
}

"Names one stored permission, or one CRUD name."
input PermissionInput {
  "The name of the role or permission."
  name: String!
  "The scope that defines it."
  owner: Ref!
}

"A new permission."
input CreatePermissionInput {
  "The new name, such as \`reports:export\`."
  name: String!
  "\`global\`, or the tenant that alone has it."
  owner: Ref!
  "Makes \`name:create\`, \`:read\`, \`:update\` and \`:delete\`."
  crud: Boolean! = false
  "A short label for people."
  title: String
  "A longer text for people."
  description: String
}

"Replaces each part that is given."
input UpdatePermissionInput {
  "Its current name."
  name: String!
  "The scope that defines it."
  owner: Ref!
  "Renames it."
  newName: String
  "A short label for people."
  title: String
  "A longer text for people."
  description: String
}

"A page of permissions."
type PermissionConnection {
  nodes: [Permission!]!
  edges: [PermissionEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type PermissionEdge {
  node: Permission!
  cursor: String!
}

extend type Query {
  "What \`rostra/client\` needs to know of this server. Only for an API key or the operator."
  clientSetup: ClientSetup!
  """
  Answers the guards and checks of a service's sessions, each question by itself, in order. Only for the
  operator, or an API key with \`authz:decisions:read\` on each scope that it asks about for a session.
  """
  answers(sessions: [JSONObject!]!, questions: [QuestionInput!]!): [Answer!]!
  """
  Every name of a gateway's \`@policy\` that a session's subject holds. Only for the operator, or an API key with
  \`authz:decisions:read\` on \`global\`.
  """
  gatewayPolicies(session: JSONObject!, tenantSlug: String): [String!]!
  "A cursor from which \`changes\` misses nothing that happens from now on, or after \`after\`. Guarded as it is."
  changesCursor(input: ActivityFilter!, after: String): String!
}

"The names that the policy declares, and the limits that a client must keep to."
type ClientSetup {
  "Permissions, CRUD names and aliases, the built-in ones included."
  permissions: [String!]!
  "The policy's roles and seed roles."
  roles: [String!]!
  "Each type's \`idFormat\`, under the type's name."
  idFormats: JSONObject!
  "The most questions in one call of \`answers\`."
  batchLimit: Int!
}

"Give exactly one of guard, check and hasRole. A mistake in one question is an error in its own answer."
input QuestionInput {
  "An index into \`sessions\`, each of which is \`{subject, tenant, claims, roles}\`. Null asks as the caller."
  session: Int
  guard: GuardInput
  "As \`CheckInput\`, with \`resource\` and \`context\` given beside it."
  check: JSONObject
  "As \`HasRoleInput\`."
  hasRole: JSONObject
  "For conditions: laid over the roleable's stored attributes."
  resource: JSONObject
  "For conditions: facts about the request."
  context: JSONObject
}

"What a directive demands of the session's subject."
input GuardInput {
  kind: GuardKind!
  match: GuardMatch!
  names: [String!]!
  "A malformed ref is a no."
  on: String!
  """
  Where the host says that the row sits: \`{parent, attributes}\` for it, then for each located row above it.
  A null item is a row that the host does not know. It is used only for rows that Rostra does not store.
  """
  placement: [JSONObject]
}

"Whether a guard names permissions or roles."
enum GuardKind {
  permission
  role
}

"How many of its names a guard needs. \`atLeast\` is for one role."
enum GuardMatch {
  all
  any
  atLeast
}

"A decision, or the error that one question met."
type Answer {
  allowed: Boolean!
  "A \`Reason\`; or, for a guard, \`ANONYMOUS\` or \`NO_SCOPE\`. Null for \`hasRole\` and with an error."
  reason: String
  explanation: String
  "For \`check\` alone."
  source: DecisionSource
  """
  The paths that the conditions which were met name, each starting with \`resource\` or \`context\`. The answer
  holds only if the question had every one of them that its objects have.
  """
  reads: [[String!]!]!
  error: AnswerError
}

"Why one question has no decision."
type AnswerError {
  code: String!
  message: String!
}

extend type Query {
  """
  Gets a stored roleable, or null. It is open to whoever holds something on it or on a roleable above it, or
  may manage it.
  """
  roleable("Its ref, written as \`type:id\`." ref: Ref!): Roleable
  "Lists stored roleables, tenants included, sorted by ref. Needs \`authz:roster:read\` on \`parent\` or \`within\`."
  roleables(input: RoleableFilter! = {}, first: Int = 100, after: String): RoleableConnection!
}

extend type Mutation {
  """
  Stores a roleable under a parent. Needs \`authz:roleables:write\` on the parent and, unless the type is
  self-service, on \`global\`.
  """
  createRoleable(input: CreateRoleableInput!): Roleable!
  """
  Does as \`createRoleable\` for each input, in one transaction: all of them succeed, or none does. A parent may
  be an earlier input.
  """
  createRoleables(inputs: [CreateRoleableInput!]!): [Roleable!]!
  """
  Replaces a roleable's attributes, or moves it. Needs \`authz:roleables:write\` on it and, for a move, on both
  parents.
  """
  updateRoleable(input: UpdateRoleableInput!): Roleable!
  "Deletes a roleable and everything below it. Needs \`authz:roleables:write\` on it."
  deleteRoleable(input: RefInput!): Removal!
}

"Something that roles are held on: a node of the tree of scopes."
type Roleable @roleable(ref: "{self.ref}") {
  ref: Ref!
  type: String!
  "Whether those who hold a role on it also hold all that it holds."
  isGroup: Boolean!
  "The roleable above it; null directly under \`global\`."
  parent: Roleable
  "Its parent, then each roleable above that."
  ancestors: [Roleable!]!
  "The nearest tenant on its way up, itself included."
  tenant: Tenant
  "Its stored attributes. They are empty for a viewer to whom \`Query.roleable\` is not open."
  attributes: JSONObject!
  "The roles that can be assigned here."
  roles: [Role!]! @hasPermission(name: "authz:roles:read")
  "The live entries on this scope alone."
  roster(first: Int = 100, after: String): RosterConnection! @hasPermission(name: "authz:roster:read")
}

"Roleables that match every part given."
input RoleableFilter {
  "Only the direct children of this scope."
  parent: Ref
  "That scope and all below it."
  within: Ref
  "Only roleables of this type."
  type: String
  "Text in the ref or in a tenant's name, in any letter case."
  search: String
}

"A new roleable."
input CreateRoleableInput {
  "The new roleable, such as \`project:42\`."
  ref: Ref!
  "The stored scope that it sits under."
  parent: Ref!
  "What conditions see as \`resource\`."
  attributes: JSONObject
  "Who gets the type's \`creatorRole\`. Only a trusted call names it; through a session it is the subject."
  creator: Ref
}

"Replaces each part that is given."
input UpdateRoleableInput {
  "The roleable to change."
  ref: Ref!
  "Moves it under this scope."
  parent: Ref
  "What conditions see as \`resource\`."
  attributes: JSONObject
}

"A page of roleables."
type RoleableConnection {
  nodes: [Roleable!]!
  edges: [RoleableEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type RoleableEdge {
  node: Roleable!
  cursor: String!
}

extend type Query {
  "Gets the role that a name means on a scope, or null."
  role(
    "The name of the role or permission."
    name: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
  ): Role @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "Lists every role that has a name on a scope, highest level first."
  roles("The scope: a ref such as \`project:42\`, or \`global\`." on: Ref!): [Role!]!
    @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "Lists the roles that the viewer may hand out on a scope, for a picker."
  assignableRoles(
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
    "When the role would end. Without it, the role would be given for good."
    expiresAt: DateTime
  ): [Role!]!
  """
  Lists the permissions of a scope's catalogue that a role allows or forbids, as \`Role.permissions\` does.
  Needs \`authz:roles:read\` on the scope.
  """
  rolePermissions(
    "The name of the role or permission."
    name: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
    "Only where the role allows, or only where it forbids."
    effect: RuleEffect
    "True for rules that name the permission; false for wildcards and bypass."
    direct: Boolean
    first: Int = 100
    after: String
  ): RolePermissionConnection!
  """
  Says whether a role allows permissions under no condition, as \`Role.allows\` does. Give exactly one of
  \`permission\`, \`anyOf\` and \`allOf\`. Needs \`authz:roles:read\` on the scope.
  """
  roleAllows(
    "The name of the role."
    name: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
    "Passes when the role allows this permission."
    permission: String
    "Passes when the role allows one of these."
    anyOf: [String!]
    "Passes when the role allows all of these."
    allOf: [String!]
  ): Boolean!
  "Compares the levels of two roles, as \`Role.compare\` does. Needs \`authz:roles:read\` on the scope."
  compareRoles(
    "The name of the role."
    name: String!
    "The role to compare it with."
    to: String!
    "The scope: a ref such as \`project:42\`, or \`global\`."
    on: Ref!
  ): RoleComparison!
}

extend type Mutation {
  "Creates a role that can be assigned on its owner and below."
  createRole(input: CreateRoleInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  """
  Does as \`createRole\` for each input, in one transaction: all of them succeed, or none does. A role may
  include an earlier input.
  """
  createRoles(inputs: [CreateRoleInput!]!): [Role!]!
  "Replaces each part of a stored role that is given. A rename keeps its rules and holders."
  updateRole(input: UpdateRoleInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Changes some rules of a stored role and keeps the rest, so that two editors lose no update."
  changeRules(input: ChangeRulesInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Removes all the rules and \`includes\` of a stored role. Its holders keep it."
  resetRole(input: RoleInput!): Role! @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Deletes a stored role with its roster entries, and takes it out of other roles' \`includes\`."
  deleteRole(input: RoleInput!): Removal! @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
}

"A name, a level, and rules."
type Role {
  name: String!
  "Accepted wherever the name is. With \`roleKeys: hashed\` it is opaque; otherwise it is the name."
  key: String!
  title: String
  description: String
  "Its rank. Delegation and \`atLeast\` compare levels."
  level: Int!
  "The scope that defines it."
  owner: Ref!
  "What conditions see as \`role\`."
  attributes: JSONObject!
  "The types that it can be assigned on; null for all."
  types: [String!]
  "The roles that are asked when none of its own rules match."
  includes: [String!]!
  "The rules that allow."
  allow: [Rule!]!
  "The rules that forbid. They limit this role alone."
  forbid: [Rule!]!
  "Its holders have every permission."
  bypass: Boolean!
  "Its holders have none, whatever else they hold."
  suspends: Boolean!
  "How many holders without an expiry it keeps on each scope."
  minHolders: Int!
  "True when it comes from the policy."
  readOnly: Boolean!
  """
  The permissions of a scope's catalogue that it allows or forbids, sorted by name. Needs \`authz:roles:read\`
  on \`on\`, which defaults to its owner or, for a role of \`global\`, to the request's tenant.
  """
  permissions(
    on: Ref
    effect: RuleEffect
    direct: Boolean
    first: Int = 100
    after: String
  ): RolePermissionConnection!
  "Whether it allows this under no condition. Give exactly one of permission, anyOf and allOf."
  allows(permission: String, anyOf: [String!], allOf: [String!], on: Ref): Boolean!
  "Its level against another role's."
  compare(to: String!, on: Ref): RoleComparison!
}

"One line of a role's \`allow\` or \`forbid\`."
type Rule {
  "A permission, a CRUD name, an alias or a wildcard."
  permission: String!
  "A CEL condition."
  when: String
}

"What a rule does."
enum RuleEffect {
  ALLOW
  FORBID
}

"What one role says about one permission."
type RolePermission {
  role: Role!
  permission: String!
  "\`ALLOW\` when it allows, at least under a condition."
  effect: RuleEffect!
  "The rule that decides; null for a bypass role."
  rule: Rule
  "False when it comes through a wildcard or bypass."
  direct: Boolean!
  "The included role whose rule it is."
  inheritedFrom: String
  "Whether a condition can change the answer."
  conditional: Boolean!
}

"One role's level against another's."
type RoleComparison {
  higher: Boolean!
  lower: Boolean!
  equal: Boolean!
  higherOrEqual: Boolean!
  lowerOrEqual: Boolean!
}

"One line of a role's \`allow\` or \`forbid\`."
input RuleInput {
  "A permission, a CRUD name, an alias or a wildcard."
  permission: String!
  "A CEL condition."
  when: String
}

"Names one stored role."
input RoleInput {
  "The name of the role or permission."
  name: String!
  "The scope that defines it."
  owner: Ref!
}

"A new role."
input CreateRoleInput {
  "The new name. No role that is visible on the owner may have it."
  name: String!
  "The stored scope that defines it."
  owner: Ref!
  "A short label for people."
  title: String
  "A longer text for people."
  description: String
  "Its rank, from 0 to 1,000,000. Delegation and \`atLeast\` compare levels."
  level: Int! = 0
  "The types that it can be assigned on; null for all."
  types: [String!]
  "The roles that are asked when none of its own rules match."
  includes: [String!]
  "The rules that allow."
  allow: [RuleInput!]
  "The rules that forbid. They limit this role alone."
  forbid: [RuleInput!]
  "What conditions see as \`role\`."
  attributes: JSONObject
  "Its holders have every permission."
  bypass: Boolean! = false
  "Its holders have no permission, whatever else they hold."
  suspends: Boolean! = false
  "How many holders without an expiry it keeps on each scope."
  minHolders: Int! = 0
}

"Replaces each part that is given."
input UpdateRoleInput {
  "Its current name."
  name: String!
  "The scope that defines it."
  owner: Ref!
  "Renames it."
  newName: String
  "A short label for people."
  title: String
  "A longer text for people."
  description: String
  "Its rank, from 0 to 1,000,000. Delegation and \`atLeast\` compare levels."
  level: Int
  "The types that it can be assigned on; null for all."
  types: [String!]
  "The roles that are asked when none of its own rules match."
  includes: [String!]
  "The rules that allow."
  allow: [RuleInput!]
  "The rules that forbid. They limit this role alone."
  forbid: [RuleInput!]
  "What conditions see as \`role\`."
  attributes: JSONObject
  "Its holders have every permission."
  bypass: Boolean
  "Its holders have no permission, whatever else they hold."
  suspends: Boolean
  "How many holders without an expiry it keeps on each scope."
  minHolders: Int
}

"Every rule on a permission named in any of the three lists goes; then \`allow\` and \`forbid\` are added."
input ChangeRulesInput {
  "The name of the role."
  name: String!
  "The scope that defines it."
  owner: Ref!
  "Rules to add to \`allow\`."
  allow: [RuleInput!]
  "Rules to add to \`forbid\`."
  forbid: [RuleInput!]
  "Permissions whose rules are removed."
  remove: [String!]
}

"A page of what a role says about permissions."
type RolePermissionConnection {
  nodes: [RolePermission!]!
  edges: [RolePermissionEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type RolePermissionEdge {
  node: RolePermission!
  cursor: String!
}

extend type Query {
  """
  Lists live roster entries, sorted by scope and assignable. Needs \`authz:roster:read\` on the scope, except
  for the viewer's own entries.
  """
  roster(input: RosterFilter!, first: Int = 100, after: String): RosterConnection!
}

type Mutation {
  """
  Gives a role to an assignable on a scope. Repeating the call makes no second entry, and sets the expiry
  anew.
  """
  assignRole(input: AssignRoleInput!): RosterEntry!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "Does as \`assignRole\` for each input, in one transaction: all of them succeed, or none does."
  assignRoles(inputs: [AssignRoleInput!]!): [RosterEntry!]!
  """
  Takes a role from an assignable on a scope. Without \`role\`, it takes every role that the assignable has
  there.
  """
  revokeRole(input: RevokeRoleInput!): Removal!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "Does as \`revokeRole\` for each input, in one transaction: all of them succeed, or none does."
  revokeRoles(inputs: [RevokeRoleInput!]!): Removal!
  "Swaps one role of an assignable for another, in one step."
  changeRole(input: ChangeRoleInput!): RosterEntry!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "Assigns and revokes roles so that an assignable has exactly these on a scope."
  syncRoles(input: SyncRolesInput!): [RosterEntry!]!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "Removes every roster entry in a tenant and below it. Members and grants stay."
  clearTenantRoster(input: ClearTenantRosterInput!): Removal!
    @hasPermission(name: "authz:roster:write", on: "{args.input.tenant}")
}

"One assignable holds one role on one scope."
type RosterEntry {
  assignable: Assignable!
  role: Role!
  on: Ref!
  "It stops working at this instant."
  expiresAt: DateTime
  createdAt: DateTime!
  updatedAt: DateTime!
  "Who assigned it; null for a trusted call."
  createdBy: Ref
  "The entry as a sentence."
  description: String!
}

"Live entries that match every part given."
input RosterFilter {
  "That scope alone."
  on: Ref
  "That scope and all below it."
  within: Ref
  "Only what this assignable holds itself."
  assignable: Ref
  "Only entries of this role."
  role: String
  "With \`on\`, adds the scopes above it whose roster the viewer may read."
  inherited: Boolean! = false
}

"Who gets which role where."
input AssignRoleInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "The role to give. It defaults to the default role of the scope's type."
  role: String
  "It stops working at this instant. Without one, it lasts for good."
  expiresAt: DateTime
}

"Who loses which role where."
input RevokeRoleInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "The role to take. Leave it out to take every role."
  role: String
}

"Whose role changes, and to what."
input ChangeRoleInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "The role to replace. It defaults to every role that the assignable has there, and it must hold one."
  from: String
  "The role to give."
  to: String!
  "When the new role ends. It defaults to the expiry of what it replaces; null means never."
  expiresAt: DateTime
}

"The roles that an assignable should have on a scope."
input SyncRolesInput {
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The scope: a ref such as \`project:42\`, or \`global\`."
  on: Ref!
  "The roles to end up with. A role that is already held keeps its expiry."
  roles: [String!]!
}

"Which tenant's roster goes."
input ClearTenantRosterInput {
  "The tenant, such as \`tenant:acme\`."
  tenant: Ref!
  "Roles whose entries stay. A role with \`minHolders\` must be among them."
  keep: [String!]
}

"A page of roster entries."
type RosterConnection {
  nodes: [RosterEntry!]!
  edges: [RosterEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type RosterEdge {
  node: RosterEntry!
  cursor: String!
}

extend type Query {
  """
  Gets a tenant, or null. It is open to its members, to whoever holds something in it, and to whoever
  \`roleable\` is open to.
  """
  tenant("Its ref, written as \`type:id\`." ref: Ref!): Tenant
  """
  Lists the tenants that a subject is a member of or holds something in, sorted by ref. Asking about someone
  else needs \`authz:roster:read\` on \`global\`.
  """
  tenantsOf(
    "Whom the question is about, such as \`user:ada\`."
    subject: Ref!
    first: Int = 100
    after: String
  ): TenantConnection!
  "Lists a tenant's direct members, sorted by ref."
  members(
    "The tenant, such as \`tenant:acme\`."
    tenant: Ref!
    first: Int = 100
    after: String
  ): AssignableConnection! @hasPermission(name: "authz:roster:read", on: "{args.tenant}")
}

extend type Mutation {
  """
  Creates a tenant. Needs \`authz:tenants:write\` on the parent and, unless the type is self-service, on
  \`global\`.
  """
  createTenant(input: CreateTenantInput!): Tenant!
  "Changes or moves a tenant. Needs \`authz:tenants:write\` on it and, for a move, on both parents."
  updateTenant(input: UpdateTenantInput!): Tenant!
  "Deletes a tenant and everything below it. Needs \`authz:tenants:write\` on it."
  deleteTenant(input: RefInput!): Removal!
  """
  Makes an assignable a member of a tenant. It assigns \`role\`, or else the tenant type's default role if there
  is one.
  """
  addMember(input: AddMemberInput!): Assignable!
    @hasPermission(name: "authz:members:write", on: "{args.input.tenant}")
  "Does as \`addMember\` for each input, in one transaction: all of them succeed, or none does."
  addMembers(inputs: [AddMemberInput!]!): [Assignable!]!
  "Takes a member out of a tenant, with all that they hold in that tenant and below it."
  removeMember(input: RemoveMemberInput!): Removal!
    @hasPermission(name: "authz:members:write", on: "{args.input.tenant}")
}

"A customer's account: a roleable with a slug and members."
type Tenant @roleable(ref: "{self.ref}") {
  ref: Ref!
  "Chooses it in the \`X-Tenant\` header."
  slug: String!
  name: String!
  "The nearest tenant above it."
  parent: Tenant
  "Its parent, then each tenant above that."
  ancestors: [Tenant!]!
  "Its direct members, sorted by ref."
  members(first: Int = 100, after: String): AssignableConnection! @hasPermission(name: "authz:roster:read")
}

"A new tenant."
input CreateTenantInput {
  "The new tenant, such as \`tenant:acme\`."
  ref: Ref!
  "Chooses it in the \`X-Tenant\` header. It defaults to the id."
  slug: String
  "A name for people. It defaults to the id."
  name: String
  "The scope that it sits under."
  parent: Ref! = "global"
  "What conditions see as \`resource\`."
  attributes: JSONObject
  """
  Who becomes a member, and gets the type's \`creatorRole\`. Only a trusted call names it; through a session it
  is the subject.
  """
  creator: Ref
}

"Replaces each part that is given."
input UpdateTenantInput {
  "The tenant to change."
  ref: Ref!
  "Chooses it in the \`X-Tenant\` header."
  slug: String
  "A name for people."
  name: String
  "Moves it under this scope."
  parent: Ref
  "What conditions see as \`resource\`."
  attributes: JSONObject
}

"Who joins which tenant."
input AddMemberInput {
  "The tenant, such as \`tenant:acme\`."
  tenant: Ref!
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
  "The role to give on the tenant. For someone who is a member already, that also needs \`authz:roster:write\`."
  role: String
}

"Who leaves which tenant."
input RemoveMemberInput {
  "The tenant, such as \`tenant:acme\`."
  tenant: Ref!
  "The user, service or group, such as \`user:ada\`."
  assignable: Ref!
}

"A page of tenants."
type TenantConnection {
  nodes: [Tenant!]!
  edges: [TenantEdge!]!
  pageInfo: PageInfo!
  "How many there are on all pages."
  totalCount: Int!
}

"One item of a page, with its place in the list."
type TenantEdge {
  node: Tenant!
  cursor: String!
}

type Query {
  "Gets the caller. It is null when anonymous, and for the operator."
  viewer: Viewer
}

"The caller, who needs no permission to read their own rights."
type Viewer {
  ref: Ref!
  "The tenant that this request chose."
  tenant: Tenant
  "Whether the viewer is suspended in that tenant or, without one, on \`global\`."
  suspended: Boolean!
  "Whether \`check\` would allow the viewer."
  can(permission: String!, on: Ref!): Boolean!
  "Every permission that the viewer has there, sorted by name."
  permissions(on: Ref!): [String!]!
  "The roles held there: on that scope or above, directly or through a group. Highest level first."
  roles(on: Ref!): [Role!]!
  "The tenants that the viewer is a member of or holds something in, sorted by ref."
  tenants(first: Int = 100, after: String): TenantConnection!
}
`;
