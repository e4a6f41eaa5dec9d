// Made from schema/ and src/operations/ by `npm run codegen`. Do not edit it.
import type { JsonObject } from './json.js';

/** What one subject has on one scope. */
export interface Access {
  readonly on: string;
  /** The names of the roles that `rolesOf` gives. */
  readonly roles: string[];
  /** The names that `permissionsOf` gives, cut off at `permissionsEach`. */
  readonly permissions: string[];
  /** How many permissions it has there in all. */
  readonly permissionCount: number;
}

/** One change, written in the transaction that made it. */
export interface Activity {
  /** A number, as text, that identifies the line. */
  readonly id: string;
  /** When the change was made. */
  readonly at: Date;
  /** Who made the change; null for a trusted call. */
  readonly actor: string | null;
  /** The operation, such as `assignRole`; or the name of the application's event. */
  readonly action: string;
  /** What kind of thing changed. */
  readonly kind: ActivityKind;
  /** The scope on which it changed. */
  readonly on: string;
  /** The assignable or roleable that it concerns. */
  readonly target: string | null;
  /** The state before the change; null for something new. */
  readonly before: JsonObject | null;
  /** The state after the change; null for something removed. For the application's event, its data. */
  readonly after: JsonObject | null;
}

/**
 * What kind of thing changed.
 * - `CUSTOM`: An event from `logActivity`.
 */
export type ActivityKind =
  'ENTRY' | 'GRANT' | 'MEMBER' | 'ROLEABLE' | 'ROLE' | 'PERMISSION' | 'ASSIGNABLE' | 'API_KEY' | 'CUSTOM';

/** A service's credential, without its secret. */
export interface ApiKey {
  readonly id: string;
  /** Whom the key acts as. */
  readonly assignable: string;
  readonly name: string | null;
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

/** Whatever holds roles: a user, a service or a group. */
export interface Assignable {
  readonly ref: string;
  /**
   * Its stored attributes. They are null unless it is the viewer's own, or the viewer has `authz:roster:read` on
   * `global`.
   */
  readonly attributes: JsonObject | null;
}

/**
 * The answer to a check, with its reason. In the library, `explanation` and `source` are computed when they are
 * read.
 */
export interface Decision {
  /** Whether the subject has the permission. */
  readonly allowed: boolean;
  /** The step of the decision rule that answered. */
  readonly reason: Reason;
  /** One sentence for a person: which entry, role and rule decided. */
  readonly explanation: string;
  /** The entry or grant that decided; null when none did. */
  readonly source: DecisionSource | null;
}

/** The roster entry or grant that decided. */
export interface DecisionSource {
  /** The groups from the subject to the holder, in order; empty when the subject is the holder. */
  readonly via: string[];
  /** The scope that it is held on. */
  readonly on: string;
  /** The held role; null for a grant. */
  readonly role: string | null;
  /** The included roles from `role` to the one whose rule decided. */
  readonly includes: string[];
  /** The rule, or the grant as a rule; null for bypass and suspension. */
  readonly rule: Rule | null;
  /** Why the rule's condition could not be evaluated. */
  readonly conditionError: string | null;
}

/**
 * What a grant does.
 * - `DENY`: Beats every allow but bypass.
 */
export type Effect = 'ALLOW' | 'DENY';

/** One thing that `doctor` found. */
export interface Finding {
  readonly kind: FindingKind;
  readonly severity: 'FAULT' | 'WARNING';
  /** What is wrong, and what to do about it. */
  readonly message: string;
  /** How many stored things it concerns. */
  readonly count: number;
  /** Up to five of them. */
  readonly examples: string[];
}

/** What a finding is about. */
export type FindingKind =
  | 'UNKNOWN_ROLE'
  | 'UNKNOWN_PERMISSION'
  | 'UNKNOWN_TYPE'
  | 'HIDDEN_NAME'
  | 'BAD_CONDITION'
  | 'NOT_CANONICAL'
  | 'AGAINST_TENANCY'
  | 'NOT_ASSIGNABLE'
  | 'TOO_FEW_HOLDERS'
  | 'PENDING_MIGRATION'
  | 'PENDING_RENAME'
  | 'UNFINISHED_RENAME';

/** One assignable is allowed or denied one permission on one scope. */
export interface Grant {
  readonly assignable: Assignable;
  /** A permission, a CRUD name, an alias or a wildcard. */
  readonly permission: string;
  readonly on: string;
  readonly effect: Effect;
  /** A CEL condition. */
  readonly when: string | null;
  /** It stops working at this instant. */
  readonly expiresAt: Date | null;
}

/** An API key with its secret. */
export interface NewApiKey {
  readonly id: string;
  /** The bearer token. It is shown once: only its hash is stored. */
  readonly key: string;
  readonly assignable: string;
  readonly name: string | null;
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

/** Where a page lies in its list. */
export interface PageInfo {
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  readonly startCursor: string | null;
  /** Pass it as `after` for the next page. */
  readonly endCursor: string | null;
}

/** A name in a catalogue. */
export interface Permission {
  readonly name: string;
  readonly title: string | null;
  readonly description: string | null;
  /** `global`, or the tenant that alone has it. */
  readonly owner: string;
  /** The CRUD name that made it. */
  readonly crudName: string | null;
  /** True when it is built in or comes from the policy. */
  readonly readOnly: boolean;
}

/**
 * The step of the decision rule that answered.
 * - `SUSPENDED`: The subject holds a role that suspends.
 * - `UNKNOWN_PERMISSION`: The scope's catalogue has no such permission.
 * - `BYPASS`: The subject holds a role with bypass.
 * - `DIRECT_DENY`: A grant denies it.
 * - `DIRECT_ALLOW`: A grant allows it.
 * - `ROLE_ALLOW`: A role allows it.
 * - `ROLE_FORBID`: No role allows it, and one forbids it.
 * - `NO_RULE`: Nothing allows it.
 */
export type Reason =
  | 'SUSPENDED'
  | 'UNKNOWN_PERMISSION'
  | 'BYPASS'
  | 'DIRECT_DENY'
  | 'DIRECT_ALLOW'
  | 'ROLE_ALLOW'
  | 'ROLE_FORBID'
  | 'NO_RULE';

/** The result of a call that removes things. */
export interface Removal {
  /** How many live roster entries and grants were removed. */
  readonly removed: number;
}

/** A name, a level, and rules. */
export interface Role {
  readonly name: string;
  /** Accepted wherever the name is. With `roleKeys: hashed` it is opaque; otherwise it is the name. */
  readonly key: string;
  readonly title: string | null;
  readonly description: string | null;
  /** Its rank. Delegation and `atLeast` compare levels. */
  readonly level: number;
  /** The scope that defines it. */
  readonly owner: string;
  /** What conditions see as `role`. */
  readonly attributes: JsonObject;
  /** The types that it can be assigned on; null for all. */
  readonly types: string[] | null;
  /** The roles that are asked when none of its own rules match. */
  readonly includes: string[];
  /** The rules that allow. */
  readonly allow: Rule[];
  /** The rules that forbid. They limit this role alone. */
  readonly forbid: Rule[];
  /** Its holders have every permission. */
  readonly bypass: boolean;
  /** Its holders have none, whatever else they hold. */
  readonly suspends: boolean;
  /** How many holders without an expiry it keeps on each scope. */
  readonly minHolders: number;
  /** True when it comes from the policy. */
  readonly readOnly: boolean;
}

/** One role's level against another's. */
export interface RoleComparison {
  readonly higher: boolean;
  readonly lower: boolean;
  readonly equal: boolean;
  readonly higherOrEqual: boolean;
  readonly lowerOrEqual: boolean;
}

/** What one role says about one permission. */
export interface RolePermission {
  readonly role: Role;
  readonly permission: string;
  /** `ALLOW` when it allows, at least under a condition. */
  readonly effect: RuleEffect;
  /** The rule that decides; null for a bypass role. */
  readonly rule: Rule | null;
  /** False when it comes through a wildcard or bypass. */
  readonly direct: boolean;
  /** The included role whose rule it is. */
  readonly inheritedFrom: string | null;
  /** Whether a condition can change the answer. */
  readonly conditional: boolean;
}

/** Something that roles are held on: a node of the tree of scopes. */
export interface Roleable {
  readonly ref: string;
  readonly type: string;
  /** Whether those who hold a role on it also hold all that it holds. */
  readonly isGroup: boolean;
  /** The roleable above it; null directly under `global`. */
  readonly parent: Roleable | null;
  /** The nearest tenant on its way up, itself included. */
  readonly tenant: Tenant | null;
  /** Its stored attributes. They are empty for a viewer to whom `Query.roleable` is not open. */
  readonly attributes: JsonObject;
}

/** One assignable holds one role on one scope. */
export interface RosterEntry {
  readonly assignable: Assignable;
  readonly role: Role;
  readonly on: string;
  /** It stops working at this instant. */
  readonly expiresAt: Date | null;
  readonly createdAt: Date;
  readonly updatedAt: Date;
  /** Who assigned it; null for a trusted call. */
  readonly createdBy: string | null;
  /** The entry as a sentence. */
  readonly description: string;
}

/** One line of a role's `allow` or `forbid`. */
export interface Rule {
  /** A permission, a CRUD name, an alias or a wildcard. */
  readonly permission: string;
  /** A CEL condition. */
  readonly when: string | null;
}

/** What a rule does. */
export type RuleEffect = 'ALLOW' | 'FORBID';

/** A customer's account: a roleable with a slug and members. */
export interface Tenant {
  readonly ref: string;
  /** Chooses it in the `X-Tenant` header. */
  readonly slug: string;
  readonly name: string;
  /** The nearest tenant above it. */
  readonly parent: Tenant | null;
}

/** The caller, who needs no permission to read their own rights. */
export interface Viewer {
  readonly ref: string;
  /** The tenant that this request chose. */
  readonly tenant: Tenant | null;
  /** Whether the viewer is suspended in that tenant or, without one, on `global`. */
  readonly suspended: boolean;
}
