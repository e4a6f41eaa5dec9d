// Made from schema/ and src/operations/ by `npm run codegen`. Do not edit it.
import type { Input, Instant, Names, Optional, Pattern, RuleInput } from './input-parts.js';
import type * as Out from './results.generated.js';

/** Changes that match every part given. The input of `activity` and `changes`. */
export type ActivityFilter = Optional<{
  /** That scope and all below it. The default is `global`. */
  within: string;
  /** Who made the change. */
  actor: string;
  /** The assignable or roleable that the change concerns. */
  target: string;
  /** The operation, such as `assignRole`, or the name of the application's event. */
  action: string;
  /** What kind of thing changed. */
  kind: Out.ActivityKind;
  /** At or after this instant. */
  since: Instant;
  /** Before this instant. */
  until: Instant;
}>;

/** An event of the application's own. The input of `logActivity`. */
export type LogActivityInput = Input<
  {
    /** The stored scope in whose log the event appears. */
    on: string;
    /** The name of the event. */
    action: string;
  },
  {
    /** The assignable or roleable that the event concerns. */
    target: string;
    /** The event's data, which the log shows as `after`. */
    data: object;
    /** Who caused the event. Only a trusted call names it; through a session it is the subject. */
    actor: string;
  }
>;

/** A new API key. The input of `createApiKey`. */
export type CreateApiKeyInput = Input<
  {
    /** Whom the key acts as. */
    assignable: string;
  },
  {
    /** A label for people. */
    name: string;
    /** It stops working at this instant. Without one, it lasts for good. */
    expiresAt: Instant;
  }
>;

/** Names one thing. The input of `assignable`, `roleable`, `deleteRoleable`, `tenant` and `deleteTenant`. */
export type RefInput = Input<{
  /** Its ref, written as `type:id`. */
  ref: string;
}>;

/** An assignable's new attributes. The input of `updateAssignable`. */
export type UpdateAssignableInput = Input<{
  /** The assignable, such as `user:ada`. */
  ref: string;
  /** What conditions see as `subject`. */
  attributes: object;
}>;

/** What to take from whom. The input of `resetAssignable`. */
export type ResetAssignableInput = Input<
  {
    /** The assignable, such as `user:ada`. */
    ref: string;
  },
  {
    /** That scope and all below it. The default is `global`. */
    within: string;
    /** Whether to remove roster entries. That needs `authz:roster:write`. The default is `true`. */
    roles: boolean;
    /** Whether to remove allows and denies. That needs `authz:grants:write`. The default is `true`. */
    grants: boolean;
  }
>;

/** One check. The input of `check` and `checkMany`. */
export type CheckInput<N extends Names = Names> = Input<
  {
    /** Whom the question is about, such as `user:ada`. */
    subject: string;
    /** A permission; or a CRUD name or an alias, which needs all of its permissions. */
    permission: N['permission'];
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** For conditions: laid over the subject's stored attributes. */
    claims: object;
    /** For conditions: laid over the roleable's stored attributes. */
    resource: object;
    /** For conditions: facts about the request. */
    context: object;
  }
>;

/** Give exactly one of name, anyOf, allOf and atLeast. The input of `hasRole`. */
export type HasRoleInput<N extends Names = Names> = Input<
  {
    /** Whom the question is about, such as `user:ada`. */
    subject: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** Passes when the subject holds this role. */
    name: N['role'];
    /** Passes when the subject holds one of these roles. */
    anyOf: readonly N['role'][];
    /** Passes when the subject holds all of these roles. */
    allOf: readonly N['role'][];
    /** Passes when some held role's level reaches this role's. */
    atLeast: N['role'];
  }
>;

/** Whose permissions, and where. The input of `permissionsOf`. */
export type PermissionsOfInput = Input<
  {
    /** Whom the question is about, such as `user:ada`. */
    subject: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** For conditions: facts about the request. */
    context: object;
  }
>;

/** The input of `rolesOf`. */
export type SubjectInput = Input<{
  /** Whom the question is about, such as `user:ada`. */
  subject: string;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
}>;

/** Which roleables to look for. The input of `roleablesFor`. */
export type RoleablesForInput<N extends Names = Names> = Input<
  {
    /** Whom the question is about, such as `user:ada`. */
    subject: string;
    /** A permission, a CRUD name or an alias. */
    permission: N['permission'];
    /** The type of the roleables, such as `project`. */
    type: string;
  },
  {
    /** That scope and all below it. The default is `global`. */
    within: string;
    /** For conditions: facts about the request. */
    context: object;
  }
>;

/** Which subjects to look for. The input of `subjectsWith`. */
export type SubjectsWithInput<N extends Names = Names> = Input<
  {
    /** A permission, a CRUD name or an alias. */
    permission: N['permission'];
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** The type of the subjects. The default is `user`. */
    type: string;
    /** For conditions: facts about the request. */
    context: object;
  }
>;

/** Whose access to list. The input of `accessOf`. */
export type AccessOfInput = Input<
  {
    /** Whom the question is about, such as `user:ada`. */
    subject: string;
  },
  {
    /** That scope and all below it. The default is `global`. */
    within: string;
    /** The most names to give in each `permissions`; null for all. */
    permissionsEach: number;
    /** For conditions: facts about the request. */
    context: object;
  }
>;

/** Live grants that match every part given. The input of `grants`. */
export type GrantFilter = Optional<{
  /** That scope alone. */
  on: string;
  /** That scope and all below it. */
  within: string;
  /** Only what this assignable holds itself. */
  assignable: string;
  /** Only grants that were given under exactly this name. */
  permission: string;
  /** Only allows, or only denies. */
  effect: Out.Effect;
  /** With `on`, adds the scopes above it whose roster the viewer may read. The default is `false`. */
  inherited: boolean;
}>;

/** A new grant. The input of `grantPermission` and `grantPermissions`. */
export type GrantPermissionInput<N extends Names = Names> = Input<
  {
    /** The user, service or group, such as `user:ada`. */
    assignable: string;
    /** A permission, a CRUD name, an alias or a wildcard. */
    permission: Pattern<N>;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** Whether it allows or denies. The default is `ALLOW`. */
    effect: Out.Effect;
    /** A CEL condition. The grant counts only where it is met. */
    when: string;
    /** It stops working at this instant. Without one, it lasts for good. */
    expiresAt: Instant;
  }
>;

/** Names one grant. The input of `revokePermission` and `revokePermissions`. */
export type RevokePermissionInput<N extends Names = Names> = Input<{
  /** The user, service or group, such as `user:ada`. */
  assignable: string;
  /** The name under which the grant was given. */
  permission: Pattern<N>;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
}>;

/** The input of `permission` and `role`. */
export type NamedInput = Input<{
  /** The name of the role or permission. */
  name: string;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
}>;

/** The input of `permissionRoles` and `rolePermissions`. */
export type RolePermissionsInput = Input<
  {
    /** The name of the role or permission. */
    name: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** Only where the role allows, or only where it forbids. */
    effect: Out.RuleEffect;
    /** True for rules that name the permission; false for wildcards and bypass. */
    direct: boolean;
  }
>;

/** A new permission. The input of `createPermission` and `createPermissions`. */
export type CreatePermissionInput = Input<
  {
    /** The new name, such as `reports:export`. */
    name: string;
    /** `global`, or the tenant that alone has it. */
    owner: string;
  },
  {
    /** Makes `name:create`, `:read`, `:update` and `:delete`. The default is `false`. */
    crud: boolean;
    /** A short label for people. */
    title: string;
    /** A longer text for people. */
    description: string;
  }
>;

/** Replaces each part that is given. The input of `updatePermission`. */
export type UpdatePermissionInput = Input<
  {
    /** Its current name. */
    name: string;
    /** The scope that defines it. */
    owner: string;
  },
  {
    /** Renames it. */
    newName: string;
    /** A short label for people. */
    title: string;
    /** A longer text for people. */
    description: string;
  }
>;

/** The input of `deletePermission`, `resetRole` and `deleteRole`. */
export type OwnedInput = Input<{
  /** The name of the role or permission. */
  name: string;
  /** The scope that defines it. */
  owner: string;
}>;

/** Roleables that match every part given. The input of `roleables`. */
export type RoleableFilter = Optional<{
  /** Only the direct children of this scope. */
  parent: string;
  /** That scope and all below it. */
  within: string;
  /** Only roleables of this type. */
  type: string;
  /** Text in the ref or in a tenant's name, in any letter case. */
  search: string;
}>;

/** A new roleable. The input of `createRoleable` and `createRoleables`. */
export type CreateRoleableInput = Input<
  {
    /** The new roleable, such as `project:42`. */
    ref: string;
    /** The stored scope that it sits under. */
    parent: string;
  },
  {
    /** What conditions see as `resource`. */
    attributes: object;
    /** Who gets the type's `creatorRole`. Only a trusted call names it; through a session it is the subject. */
    creator: string;
  }
>;

/** Replaces each part that is given. The input of `updateRoleable`. */
export type UpdateRoleableInput = Input<
  {
    /** The roleable to change. */
    ref: string;
  },
  {
    /** Moves it under this scope. */
    parent: string;
    /** What conditions see as `resource`. */
    attributes: object;
  }
>;

/** The input of `roles`. */
export type ScopeInput = Input<{
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
}>;

/** The input of `assignableRoles`. */
export type AssignableRolesInput = Input<
  {
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** When the role would end. Without it, the role would be given for good. */
    expiresAt: Instant;
  }
>;

/** The input of `roleAllows`. */
export type RoleAllowsInput = Input<
  {
    /** The name of the role. */
    name: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** Passes when the role allows this permission. */
    permission: string;
    /** Passes when the role allows one of these. */
    anyOf: readonly string[];
    /** Passes when the role allows all of these. */
    allOf: readonly string[];
  }
>;

/** The input of `compareRoles`. */
export type CompareRolesInput = Input<{
  /** The name of the role. */
  name: string;
  /** The role to compare it with. */
  to: string;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
}>;

/** A new role. The input of `createRole` and `createRoles`. */
export type CreateRoleInput = Input<
  {
    /** The new name. No role that is visible on the owner may have it. */
    name: string;
    /** The stored scope that defines it. */
    owner: string;
  },
  {
    /** A short label for people. */
    title: string;
    /** A longer text for people. */
    description: string;
    /** Its rank, from 0 to 1,000,000. Delegation and `atLeast` compare levels. The default is `0`. */
    level: number;
    /** The types that it can be assigned on; null for all. */
    types: readonly string[];
    /** The roles that are asked when none of its own rules match. */
    includes: readonly string[];
    /** The rules that allow. */
    allow: readonly RuleInput[];
    /** The rules that forbid. They limit this role alone. */
    forbid: readonly RuleInput[];
    /** What conditions see as `role`. */
    attributes: object;
    /** Its holders have every permission. The default is `false`. */
    bypass: boolean;
    /** Its holders have no permission, whatever else they hold. The default is `false`. */
    suspends: boolean;
    /** How many holders without an expiry it keeps on each scope. The default is `0`. */
    minHolders: number;
  }
>;

/** Replaces each part that is given. The input of `updateRole`. */
export type UpdateRoleInput = Input<
  {
    /** Its current name. */
    name: string;
    /** The scope that defines it. */
    owner: string;
  },
  {
    /** Renames it. */
    newName: string;
    /** A short label for people. */
    title: string;
    /** A longer text for people. */
    description: string;
    /** Its rank, from 0 to 1,000,000. Delegation and `atLeast` compare levels. */
    level: number;
    /** The types that it can be assigned on; null for all. */
    types: readonly string[];
    /** The roles that are asked when none of its own rules match. */
    includes: readonly string[];
    /** The rules that allow. */
    allow: readonly RuleInput[];
    /** The rules that forbid. They limit this role alone. */
    forbid: readonly RuleInput[];
    /** What conditions see as `role`. */
    attributes: object;
    /** Its holders have every permission. */
    bypass: boolean;
    /** Its holders have no permission, whatever else they hold. */
    suspends: boolean;
    /** How many holders without an expiry it keeps on each scope. */
    minHolders: number;
  }
>;

/**
 * Every rule on a permission named in any of the three lists goes; then `allow` and `forbid` are added. The
 * input of `changeRules`.
 */
export type ChangeRulesInput = Input<
  {
    /** The name of the role. */
    name: string;
    /** The scope that defines it. */
    owner: string;
  },
  {
    /** Rules to add to `allow`. */
    allow: readonly RuleInput[];
    /** Rules to add to `forbid`. */
    forbid: readonly RuleInput[];
    /** Permissions whose rules are removed. */
    remove: readonly string[];
  }
>;

/** Live entries that match every part given. The input of `roster`. */
export type RosterFilter<N extends Names = Names> = Optional<{
  /** That scope alone. */
  on: string;
  /** That scope and all below it. */
  within: string;
  /** Only what this assignable holds itself. */
  assignable: string;
  /** Only entries of this role. */
  role: N['role'];
  /** With `on`, adds the scopes above it whose roster the viewer may read. The default is `false`. */
  inherited: boolean;
}>;

/** Who gets which role where. The input of `assignRole` and `assignRoles`. */
export type AssignRoleInput<N extends Names = Names> = Input<
  {
    /** The user, service or group, such as `user:ada`. */
    assignable: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** The role to give. It defaults to the default role of the scope's type. */
    role: N['role'];
    /** It stops working at this instant. Without one, it lasts for good. */
    expiresAt: Instant;
  }
>;

/** Who loses which role where. The input of `revokeRole` and `revokeRoles`. */
export type RevokeRoleInput<N extends Names = Names> = Input<
  {
    /** The user, service or group, such as `user:ada`. */
    assignable: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
  },
  {
    /** The role to take. Leave it out to take every role. */
    role: N['role'];
  }
>;

/** Whose role changes, and to what. The input of `changeRole`. */
export type ChangeRoleInput<N extends Names = Names> = Input<
  {
    /** The user, service or group, such as `user:ada`. */
    assignable: string;
    /** The scope: a ref such as `project:42`, or `global`. */
    on: string;
    /** The role to give. */
    to: N['role'];
  },
  {
    /** The role to replace. It defaults to every role that the assignable has there, and it must hold one. */
    from: N['role'];
    /** When the new role ends. It defaults to the expiry of what it replaces; null means never. */
    expiresAt: Instant;
  }
>;

/** The roles that an assignable should have on a scope. The input of `syncRoles`. */
export type SyncRolesInput<N extends Names = Names> = Input<{
  /** The user, service or group, such as `user:ada`. */
  assignable: string;
  /** The scope: a ref such as `project:42`, or `global`. */
  on: string;
  /** The roles to end up with. A role that is already held keeps its expiry. */
  roles: readonly N['role'][];
}>;

/** Which tenant's roster goes. The input of `clearTenantRoster`. */
export type ClearTenantRosterInput<N extends Names = Names> = Input<
  {
    /** The tenant, such as `tenant:acme`. */
    tenant: string;
  },
  {
    /** Roles whose entries stay. A role with `minHolders` must be among them. */
    keep: readonly N['role'][];
  }
>;

/** A new tenant. The input of `createTenant`. */
export type CreateTenantInput = Input<
  {
    /** The new tenant, such as `tenant:acme`. */
    ref: string;
  },
  {
    /** Chooses it in the `X-Tenant` header. It defaults to the id. */
    slug: string;
    /** A name for people. It defaults to the id. */
    name: string;
    /** The scope that it sits under. The default is `global`. */
    parent: string;
    /** What conditions see as `resource`. */
    attributes: object;
    /**
     * Who becomes a member, and gets the type's `creatorRole`. Only a trusted call names it; through a session it is
     * the subject.
     */
    creator: string;
  }
>;

/** Replaces each part that is given. The input of `updateTenant`. */
export type UpdateTenantInput = Input<
  {
    /** The tenant to change. */
    ref: string;
  },
  {
    /** Chooses it in the `X-Tenant` header. */
    slug: string;
    /** A name for people. */
    name: string;
    /** Moves it under this scope. */
    parent: string;
    /** What conditions see as `resource`. */
    attributes: object;
  }
>;

/** Who joins which tenant. The input of `addMember` and `addMembers`. */
export type AddMemberInput<N extends Names = Names> = Input<
  {
    /** The tenant, such as `tenant:acme`. */
    tenant: string;
    /** The user, service or group, such as `user:ada`. */
    assignable: string;
  },
  {
    /** The role to give on the tenant. For someone who is a member already, that also needs `authz:roster:write`. */
    role: N['role'];
  }
>;

/** Who leaves which tenant. The input of `removeMember`. */
export type RemoveMemberInput = Input<{
  /** The tenant, such as `tenant:acme`. */
  tenant: string;
  /** The user, service or group, such as `user:ada`. */
  assignable: string;
}>;
