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
  "What changed on a scope and below it, newest first."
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
  Each change on a scope and below it, oldest first. Needs \`authz:activity:read\`, at the start and for each
  event. \`after\` resumes from an event's cursor, or from one of \`activity\`, and misses nothing.
  """
  changes(input: ActivityFilter!, after: String): ActivityEdge!
}

"One change, written in the transaction that made it."
type Activity {
  id: ID!
  at: DateTime!
  "Null for a trusted call."
  actor: Ref
  "The operation, such as \`assignRole\`; or the name of the application's event."
  action: String!
  kind: ActivityKind!
  on: Ref!
  "The assignable or roleable that it concerns."
  target: Ref
  "Null for something new."
  before: JSONObject
  "Null for something removed. For the application's event, its data."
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
  actor: Ref
  target: Ref
  action: String
  kind: ActivityKind
  "At or after this instant."
  since: DateTime
  "Before this instant."
  until: DateTime
}

"An event of the application's own."
input LogActivityInput {
  on: Ref!
  action: String!
  target: Ref
  data: JSONObject
  "Only a trusted call names it; through a session it is the subject."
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
  "Sorted by id. Only for the operator, or a holder of bypass on \`global\`."
  apiKeys(assignable: Ref, first: Int = 100, after: String): ApiKeyConnection!
}

extend type Mutation {
  "Only for the operator, or a holder of bypass on \`global\`."
  createApiKey(input: CreateApiKeyInput!): NewApiKey!
  "It stops working at once, on every server. Guarded as \`createApiKey\` is."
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
  name: String
  expiresAt: DateTime
}

"Names one API key."
input RevokeApiKeyInput {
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
  "Any assignable: it needs no registration."
  assignable(ref: Ref!): Assignable!
}

extend type Mutation {
  "Replaces its stored attributes."
  updateAssignable(input: UpdateAssignableInput!): Assignable!
    @hasPermission(name: "authz:assignables:write", on: "global")
  "Takes away its roster entries, its grants, or both. It stays a member of its tenants."
  resetAssignable(input: ResetAssignableInput!): Removal!
}

"Whatever holds roles: a user, a service, a group."
type Assignable {
  ref: Ref!
  "Null unless it is the viewer's own, or the viewer has \`authz:roster:read\` on \`global\`."
  attributes: JSONObject
}

"An assignable's new attributes."
input UpdateAssignableInput {
  ref: Ref!
  attributes: JSONObject!
}

"What to take from whom."
input ResetAssignableInput {
  ref: Ref!
  "That scope and all below it."
  within: Ref! = "global"
  "Needs \`authz:roster:write\`."
  roles: Boolean! = true
  "Allows and denies. Needs \`authz:grants:write\`."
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

"How many roster entries and grants went."
type Removal {
  removed: Int!
}

"Names one thing."
input RefInput {
  ref: Ref!
}

extend type Query {
  "May the subject do this here? Asking about someone else needs \`authz:decisions:read\` on the scope."
  check(input: CheckInput!): Decision!
  "One decision per input, in order."
  checkMany(inputs: [CheckInput!]!): [Decision!]!
  "Does the subject hold these roles here? Guarded as \`check\` is."
  hasRole(input: HasRoleInput!): Boolean!
  "Every permission that \`check\` would allow, sorted by name."
  permissionsOf(input: PermissionsOfInput!): [String!]!
  "The roles held there: on that scope or above, directly or through a group. Highest level first."
  rolesOf(subject: Ref!, on: Ref!): [Role!]!
  "Every roleable of a type on which \`check\` would allow, sorted by ref."
  roleablesFor(input: RoleablesForInput!, first: Int = 100, after: String): RoleableConnection!
  "Every assignable of a type that \`check\` would allow, groups expanded, sorted by ref."
  subjectsWith(input: SubjectsWithInput!, first: Int = 100, after: String): AssignableConnection!
  """
  Every scope on which the subject has some permission: \`global\`, then stored roleables sorted by ref. Asking
  about someone else needs \`authz:decisions:read\` on \`within\`.
  """
  accessOf(input: AccessOfInput!, first: Int = 100, after: String): AccessConnection!
}

"One question."
input CheckInput {
  subject: Ref!
  "A permission; or a CRUD name or an alias, which needs all of its permissions."
  permission: String!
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
  subject: Ref!
  on: Ref!
  name: String
  anyOf: [String!]
  allOf: [String!]
  "Passes when some held role's level reaches this role's."
  atLeast: String
}

"Whose permissions, and where."
input PermissionsOfInput {
  subject: Ref!
  on: Ref!
  "For conditions: facts about the request."
  context: JSONObject
}

"Which roleables to look for."
input RoleablesForInput {
  subject: Ref!
  permission: String!
  type: String!
  "That scope and all below it."
  within: Ref! = "global"
  "For conditions: facts about the request."
  context: JSONObject
}

"Which subjects to look for."
input SubjectsWithInput {
  permission: String!
  on: Ref!
  type: String! = "user"
  "For conditions: facts about the request."
  context: JSONObject
}

"Whose access to list."
input AccessOfInput {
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
  "As \`permissionsOf\`, cut off at \`permissionsEach\`."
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

"An answer, with its grounds."
type Decision {
  allowed: Boolean!
  reason: Reason!
  "One sentence for a person: which entry, role and rule decided."
  explanation: String!
  "The same in parts; null when no entry or grant decided."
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
  Stored data that the policy no longer fits, faults first; at most 100 findings of each kind. It reads the whole
  store. Only for the operator, or a holder of bypass on \`global\`.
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
  "Sorted by scope, assignable and permission. Guarded as \`roster\` is."
  grants(input: GrantFilter!, first: Int = 100, after: String): GrantConnection!
}

extend type Mutation {
  "One grant per assignable, permission and scope: a second call replaces the first."
  grantPermission(input: GrantPermissionInput!): Grant!
    @hasPermission(name: "authz:grants:write", on: "{args.input.on}")
  "All or nothing."
  grantPermissions(inputs: [GrantPermissionInput!]!): [Grant!]!
  "Removes the grant, allow or deny, that was given under exactly this name."
  revokePermission(input: RevokePermissionInput!): Removal!
    @hasPermission(name: "authz:grants:write", on: "{args.input.on}")
  "All or nothing."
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

"Live grants that match every part given, as in \`RosterFilter\`."
input GrantFilter {
  on: Ref
  within: Ref
  assignable: Ref
  permission: String
  effect: Effect
  inherited: Boolean! = false
}

"A new grant. \`Grant\` describes its parts."
input GrantPermissionInput {
  assignable: Ref!
  permission: String!
  on: Ref!
  effect: Effect! = ALLOW
  when: String
  expiresAt: DateTime
}

"Names one grant."
input RevokePermissionInput {
  assignable: Ref!
  permission: String!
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
  "One permission of that scope's catalogue."
  permission(name: String!, on: Ref!): Permission @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "That scope's catalogue, sorted by name. \`search\` is text in a name or title, in any letter case."
  permissions(on: Ref!, search: String, first: Int = 100, after: String): PermissionConnection!
    @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "As \`Permission.roles\`, for one permission of that scope's catalogue."
  permissionRoles(name: String!, on: Ref!, effect: RuleEffect, direct: Boolean): [RolePermission!]!
}

extend type Mutation {
  "Gives the names that it made: four for a CRUD name."
  createPermission(input: CreatePermissionInput!): [String!]!
    @hasPermission(name: "authz:permissions:write", on: "{args.input.owner}")
  "All or nothing. Gives all the names that it made."
  createPermissions(inputs: [CreatePermissionInput!]!): [String!]!
  "A rename keeps the rules and grants that name it. Gives its names."
  updatePermission(input: UpdatePermissionInput!): [String!]!
    @hasPermission(name: "authz:permissions:write", on: "{args.input.owner}")
  "Also removes the rules and grants that name it."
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
  name: String!
  owner: Ref!
}

"A new permission."
input CreatePermissionInput {
  name: String!
  "\`global\`, or the tenant that alone has it."
  owner: Ref!
  "Makes \`name:create\`, \`:read\`, \`:update\` and \`:delete\`."
  crud: Boolean! = false
  title: String
  description: String
}

"Replaces each part that is given."
input UpdatePermissionInput {
  name: String!
  owner: Ref!
  newName: String
  title: String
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
  "Open to whoever holds something on it or on a roleable above it, or may manage it."
  roleable(ref: Ref!): Roleable
  "Stored roleables, tenants included, sorted by ref. Needs \`authz:roster:read\` on \`parent\` or \`within\`."
  roleables(input: RoleableFilter! = {}, first: Int = 100, after: String): RoleableConnection!
}

extend type Mutation {
  "Needs \`authz:roleables:write\` on the parent and, unless the type is self-service, on \`global\`."
  createRoleable(input: CreateRoleableInput!): Roleable!
  "All or nothing. A parent may be an earlier item."
  createRoleables(inputs: [CreateRoleableInput!]!): [Roleable!]!
  "Needs \`authz:roleables:write\` on it and, for a move, on both parents."
  updateRoleable(input: UpdateRoleableInput!): Roleable!
  "Deletes it and all below it. Needs \`authz:roleables:write\` on it."
  deleteRoleable(input: RefInput!): Removal!
}

"Something that roles are held on: a node of the tree of scopes."
type Roleable @roleable(ref: "{self.ref}") {
  ref: Ref!
  type: String!
  "Whether those who hold a role on it also hold all that it holds."
  isGroup: Boolean!
  "Null directly under \`global\`."
  parent: Roleable
  "Its parent, then each roleable above that."
  ancestors: [Roleable!]!
  "The nearest tenant on its way up, itself included."
  tenant: Tenant
  "Empty for a viewer to whom \`Query.roleable\` is not open."
  attributes: JSONObject!
  "The roles that can be assigned here."
  roles: [Role!]! @hasPermission(name: "authz:roles:read")
  "The live entries on this scope alone."
  roster(first: Int = 100, after: String): RosterConnection! @hasPermission(name: "authz:roster:read")
}

"Roleables that match every part given."
input RoleableFilter {
  "Its children alone."
  parent: Ref
  "That scope and all below it."
  within: Ref
  type: String
  "Text in the ref or in a tenant's name, in any letter case."
  search: String
}

"A new roleable."
input CreateRoleableInput {
  ref: Ref!
  parent: Ref!
  attributes: JSONObject
  "Gets the type's \`creatorRole\`. Only a trusted call names it; through a session it is the subject."
  creator: Ref
}

"Replaces each part that is given."
input UpdateRoleableInput {
  ref: Ref!
  parent: Ref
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
  "The role that this name means on this scope."
  role(name: String!, on: Ref!): Role @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "Every role that has a name on this scope, highest level first."
  roles(on: Ref!): [Role!]! @hasPermission(name: "authz:roles:read", on: "{args.on}")
  "The roles that the viewer may hand out here until then (or for good), for a picker."
  assignableRoles(on: Ref!, expiresAt: DateTime): [Role!]!
  "As \`Role.permissions\`, for the role that this name means on this scope."
  rolePermissions(
    name: String!
    on: Ref!
    effect: RuleEffect
    direct: Boolean
    first: Int = 100
    after: String
  ): RolePermissionConnection!
  "As \`Role.allows\`, for the role that this name means on this scope."
  roleAllows(name: String!, on: Ref!, permission: String, anyOf: [String!], allOf: [String!]): Boolean!
  "As \`Role.compare\`, for the roles that these names mean on this scope."
  compareRoles(name: String!, to: String!, on: Ref!): RoleComparison!
}

extend type Mutation {
  "A role that can be assigned on its owner and below."
  createRole(input: CreateRoleInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "All or nothing. A role may include an earlier item."
  createRoles(inputs: [CreateRoleInput!]!): [Role!]!
  "A rename keeps its rules and holders."
  updateRole(input: UpdateRoleInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Changes some rules and keeps the rest, so that two editors lose no update."
  changeRules(input: ChangeRulesInput!): Role!
    @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Removes all its rules and \`includes\`. Its holders keep it."
  resetRole(input: RoleInput!): Role! @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
  "Also removes its roster entries, and its place in other roles' \`includes\`."
  deleteRole(input: RoleInput!): Removal! @hasPermission(name: "authz:roles:write", on: "{args.input.owner}")
}

"A name, a level, and rules."
type Role {
  name: String!
  "Accepted wherever the name is. With \`roleKeys: hashed\` it is opaque; otherwise it is the name."
  key: String!
  title: String
  description: String
  level: Int!
  "The scope that defines it."
  owner: Ref!
  attributes: JSONObject!
  "The types that it can be assigned on; null for all."
  types: [String!]
  "The roles that are asked when none of its own rules match."
  includes: [String!]!
  allow: [Rule!]!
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
  name: String!
  owner: Ref!
}

"A new role. \`Role\` describes its parts."
input CreateRoleInput {
  name: String!
  owner: Ref!
  title: String
  description: String
  level: Int! = 0
  types: [String!]
  includes: [String!]
  allow: [RuleInput!]
  forbid: [RuleInput!]
  attributes: JSONObject
  bypass: Boolean! = false
  suspends: Boolean! = false
  minHolders: Int! = 0
}

"Replaces each part that is given."
input UpdateRoleInput {
  name: String!
  owner: Ref!
  newName: String
  title: String
  description: String
  level: Int
  types: [String!]
  includes: [String!]
  allow: [RuleInput!]
  forbid: [RuleInput!]
  attributes: JSONObject
  bypass: Boolean
  suspends: Boolean
  minHolders: Int
}

"Every rule on a permission named in any of the three lists goes; then \`allow\` and \`forbid\` are added."
input ChangeRulesInput {
  name: String!
  owner: Ref!
  allow: [RuleInput!]
  forbid: [RuleInput!]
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
  "Sorted by scope and assignable. Needs \`authz:roster:read\` on the scope, except for the viewer's own."
  roster(input: RosterFilter!, first: Int = 100, after: String): RosterConnection!
}

type Mutation {
  "Repeating it makes no second entry, and sets the expiry anew."
  assignRole(input: AssignRoleInput!): RosterEntry!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "All or nothing."
  assignRoles(inputs: [AssignRoleInput!]!): [RosterEntry!]!
  "Without \`role\`, every role that the assignable has on that scope."
  revokeRole(input: RevokeRoleInput!): Removal!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "All or nothing."
  revokeRoles(inputs: [RevokeRoleInput!]!): Removal!
  "Swaps one role for another in one step."
  changeRole(input: ChangeRoleInput!): RosterEntry!
    @hasPermission(name: "authz:roster:write", on: "{args.input.on}")
  "Leaves exactly these roles on that scope."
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
  "Null for a trusted call."
  createdBy: Ref
  "The entry as a sentence."
  description: String!
}

"Live entries that match every part given. \`on\` is that scope alone; \`within\` adds all below it."
input RosterFilter {
  on: Ref
  within: Ref
  assignable: Ref
  role: String
  "With \`on\`, adds the scopes above it whose roster the viewer may read."
  inherited: Boolean! = false
}

"Who gets which role where."
input AssignRoleInput {
  assignable: Ref!
  on: Ref!
  "Defaults to the default role of that scope's type."
  role: String
  expiresAt: DateTime
}

"Who loses which role where."
input RevokeRoleInput {
  assignable: Ref!
  on: Ref!
  role: String
}

"Whose role changes, and to what."
input ChangeRoleInput {
  assignable: Ref!
  on: Ref!
  "Defaults to every role that the assignable has there. It must hold one."
  from: String
  to: String!
  "Defaults to the expiry of what it replaces; null is for good."
  expiresAt: DateTime
}

"The roles that an assignable should have on a scope. One that it keeps, keeps its expiry."
input SyncRolesInput {
  assignable: Ref!
  on: Ref!
  roles: [String!]!
}

"Which tenant's roster goes."
input ClearTenantRosterInput {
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
  "Open to its members, to whoever holds something in it, and as \`roleable\` is."
  tenant(ref: Ref!): Tenant
  "As \`Viewer.tenants\`. Asking about someone else needs \`authz:roster:read\` on \`global\`."
  tenantsOf(subject: Ref!, first: Int = 100, after: String): TenantConnection!
  "As \`Tenant.members\`."
  members(tenant: Ref!, first: Int = 100, after: String): AssignableConnection!
    @hasPermission(name: "authz:roster:read", on: "{args.tenant}")
}

extend type Mutation {
  "Needs \`authz:tenants:write\` on the parent and, unless the type is self-service, on \`global\`."
  createTenant(input: CreateTenantInput!): Tenant!
  "Needs \`authz:tenants:write\` on it and, for a move, on both parents."
  updateTenant(input: UpdateTenantInput!): Tenant!
  "Deletes it and all below it. Needs \`authz:tenants:write\` on it."
  deleteTenant(input: RefInput!): Removal!
  "The one way into a tenant. Assigns \`role\`, or else the tenant type's default role if it has one."
  addMember(input: AddMemberInput!): Assignable!
    @hasPermission(name: "authz:members:write", on: "{args.input.tenant}")
  "All or nothing."
  addMembers(inputs: [AddMemberInput!]!): [Assignable!]!
  "Also removes all that the assignable holds in that tenant and below it."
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
  ref: Ref!
  "Defaults to the id, as \`name\` does."
  slug: String
  name: String
  parent: Ref! = "global"
  attributes: JSONObject
  "Becomes a member, and is otherwise as in \`CreateRoleableInput\`."
  creator: Ref
}

"Replaces each part that is given."
input UpdateTenantInput {
  ref: Ref!
  slug: String
  name: String
  parent: Ref
  attributes: JSONObject
}

"Who joins which tenant."
input AddMemberInput {
  tenant: Ref!
  assignable: Ref!
  "For someone who is a member already, giving a role also needs \`authz:roster:write\`."
  role: String
}

"Who leaves which tenant."
input RemoveMemberInput {
  tenant: Ref!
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
  "The caller; null when anonymous, and for the operator."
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
