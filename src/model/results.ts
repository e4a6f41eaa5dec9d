import type { JsonObject } from './json.js';

export type Reason =
  | 'SUSPENDED'
  | 'UNKNOWN_PERMISSION'
  | 'BYPASS'
  | 'DIRECT_DENY'
  | 'DIRECT_ALLOW'
  | 'ROLE_ALLOW'
  | 'ROLE_FORBID'
  | 'NO_RULE';

export type Effect = 'ALLOW' | 'DENY';
export type RuleEffect = 'ALLOW' | 'FORBID';

export interface Decision {
  readonly allowed: boolean;
  readonly reason: Reason;
  /** One sentence for a person. It is built when it is read. */
  readonly explanation: string;
  /** The entry or grant that decided; null when none did. It is built when it is read. */
  readonly source: DecisionSource | null;
}

/** What one subject has on one scope. */
export interface Access {
  readonly on: string;
  readonly roles: string[];
  /** Cut off at `permissionsEach`. */
  readonly permissions: string[];
  readonly permissionCount: number;
}

export interface DecisionSource {
  /** The groups from the subject to the holder, in order; empty when the subject is the holder. */
  readonly via: string[];
  readonly on: string;
  /** Null for a grant. */
  readonly role: string | null;
  /** The included roles from `role` to the one whose rule decided. */
  readonly includes: string[];
  readonly rule: Rule | null;
  /** Why the rule's condition could not be evaluated. */
  readonly conditionError: string | null;
}

export interface Rule {
  readonly permission: string;
  readonly when: string | null;
}

export interface Tenant {
  readonly ref: string;
  readonly slug: string;
  readonly name: string;
  readonly parent: Tenant | null;
}

export interface Roleable {
  readonly ref: string;
  readonly type: string;
  readonly isGroup: boolean;
  /** Null directly under `global`. */
  readonly parent: Roleable | null;
  readonly tenant: Tenant | null;
  readonly attributes: JsonObject;
}

export interface Assignable {
  readonly ref: string;
  readonly attributes: JsonObject | null;
}

export interface Role {
  readonly name: string;
  readonly key: string;
  readonly title: string | null;
  readonly description: string | null;
  readonly level: number;
  readonly owner: string;
  readonly attributes: JsonObject;
  readonly types: string[] | null;
  readonly includes: string[];
  readonly allow: Rule[];
  readonly forbid: Rule[];
  readonly bypass: boolean;
  readonly suspends: boolean;
  readonly minHolders: number;
  readonly readOnly: boolean;
}

export interface RoleComparison {
  readonly higher: boolean;
  readonly lower: boolean;
  readonly equal: boolean;
  readonly higherOrEqual: boolean;
  readonly lowerOrEqual: boolean;
}

export interface Permission {
  readonly name: string;
  readonly title: string | null;
  readonly description: string | null;
  readonly owner: string;
  /** The CRUD name that made it. */
  readonly crudName: string | null;
  readonly readOnly: boolean;
}

/** What one role says about one permission. */
export interface RolePermission {
  readonly role: Role;
  readonly permission: string;
  readonly effect: RuleEffect;
  /** Null for a bypass role. */
  readonly rule: Rule | null;
  readonly direct: boolean;
  readonly inheritedFrom: string | null;
  readonly conditional: boolean;
}

export interface RosterEntry {
  readonly assignable: Assignable;
  readonly role: Role;
  readonly on: string;
  readonly expiresAt: Date | null;
  readonly createdAt: Date;
  readonly updatedAt: Date;
  readonly createdBy: string | null;
  readonly description: string;
}

export interface Grant {
  readonly assignable: Assignable;
  readonly permission: string;
  readonly on: string;
  readonly effect: Effect;
  readonly when: string | null;
  readonly expiresAt: Date | null;
}

export interface Removal {
  readonly removed: number;
}

export interface Viewer {
  readonly ref: string;
  readonly tenant: Tenant | null;
  readonly suspended: boolean;
}

export type ActivityKind =
  'ENTRY' | 'GRANT' | 'MEMBER' | 'ROLEABLE' | 'ROLE' | 'PERMISSION' | 'ASSIGNABLE' | 'API_KEY' | 'CUSTOM';

export interface Activity {
  readonly id: string;
  readonly at: Date;
  /** Null for a trusted call. */
  readonly actor: string | null;
  readonly action: string;
  readonly kind: ActivityKind;
  readonly on: string;
  readonly target: string | null;
  readonly before: JsonObject | null;
  readonly after: JsonObject | null;
}

export interface ApiKey {
  readonly id: string;
  readonly assignable: string;
  readonly name: string | null;
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

export interface NewApiKey extends ApiKey {
  /** Shown once. Only its hash is stored. */
  readonly key: string;
}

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

export interface Finding {
  readonly kind: FindingKind;
  readonly severity: 'FAULT' | 'WARNING';
  /** What is wrong, and what to do about it. */
  readonly message: string;
  /** How many stored things it concerns. `examples` names up to five. */
  readonly count: number;
  readonly examples: string[];
}

export interface Edge<Node> {
  readonly node: Node;
  readonly cursor: string;
}

export interface PageInfo {
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  readonly startCursor: string | null;
  readonly endCursor: string | null;
}

export interface Connection<Node> {
  readonly nodes: Node[];
  readonly edges: Edge<Node>[];
  readonly pageInfo: PageInfo;
  /** -1 when the call passed `count: false`. */
  readonly totalCount: number;
}

export interface Page {
  readonly first?: number | null | undefined;
  readonly after?: string | null | undefined;
  /** False skips `totalCount`, which costs time in proportion to all the matches. */
  readonly count?: boolean | undefined;
}
