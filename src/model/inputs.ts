import type { ActivityKind, Effect } from './results.js';

/** The names that a policy declares. With a typed policy, any other name is a compile error. */
export interface Names {
  readonly permission: string;
  readonly role: string;
}

/** An optional part may also be null, as it may in GraphQL. */
type Optional<Parts> = { readonly [Part in keyof Parts]?: Parts[Part] | null | undefined };
type Input<Required, Rest = unknown> = Readonly<Required> & Optional<Rest>;

/** A `Date`, or RFC 3339 text with an offset. */
type Instant = Date | string;
type Pattern<N extends Names> = N['permission'] | '*' | `${string}:*`;

export type RefInput = Input<{ ref: string }>;
export type ScopeInput = Input<{ on: string }>;
export type SubjectInput = Input<{ subject: string; on: string }>;

export type CheckInput<N extends Names = Names> = Input<
  { subject: string; permission: N['permission']; on: string },
  { claims: object; resource: object; context: object }
>;
export type HasRoleInput<N extends Names = Names> = SubjectInput &
  Optional<{ name: N['role']; anyOf: readonly N['role'][]; allOf: readonly N['role'][]; atLeast: N['role'] }>;
export type PermissionsOfInput = SubjectInput & Optional<{ context: object }>;
export type RoleablesForInput<N extends Names = Names> = Input<
  { subject: string; permission: N['permission']; type: string },
  { within: string; context: object }
>;
export type AccessOfInput = Input<
  { subject: string },
  { within: string; permissionsEach: number; context: object }
>;
export type SubjectsWithInput<N extends Names = Names> = Input<
  { permission: N['permission']; on: string },
  { type: string; context: object }
>;

type TenantParts = { slug: string; name: string; parent: string; attributes: object };
export type CreateTenantInput = Input<{ ref: string }, TenantParts & { creator: string }>;
export type UpdateTenantInput = Input<{ ref: string }, TenantParts>;
export type RemoveMemberInput = Input<{ tenant: string; assignable: string }>;
export type AddMemberInput<N extends Names = Names> = RemoveMemberInput & Optional<{ role: N['role'] }>;

export type RoleableFilter = Optional<{ parent: string; within: string; type: string; search: string }>;
export type CreateRoleableInput = Input<
  { ref: string; parent: string },
  { attributes: object; creator: string }
>;
export type UpdateRoleableInput = Input<{ ref: string }, { parent: string; attributes: object }>;
export type UpdateAssignableInput = Input<{ ref: string; attributes: object }>;
export type ResetAssignableInput = Input<
  { ref: string },
  { within: string; roles: boolean; grants: boolean }
>;

type Described = { title: string; description: string };
/** Names one stored role or permission. */
export type OwnedInput = Input<{ name: string; owner: string }>;
/** Names a role or permission by what the name means on a scope. */
export type NamedInput = Input<{ name: string; on: string }>;
export type CreatePermissionInput = OwnedInput & Optional<Described & { crud: boolean }>;
export type UpdatePermissionInput = OwnedInput & Optional<Described & { newName: string }>;

export type RuleInput = string | Input<{ permission: string }, { when: string }>;
type Rules = { allow: readonly RuleInput[]; forbid: readonly RuleInput[] };
export type CreateRoleInput = OwnedInput &
  Optional<
    Described &
      Rules & {
        level: number;
        types: readonly string[];
        includes: readonly string[];
        attributes: object;
        bypass: boolean;
        suspends: boolean;
        minHolders: number;
      }
  >;
export type UpdateRoleInput = CreateRoleInput & Optional<{ newName: string }>;
export type ChangeRulesInput = OwnedInput & Optional<Rules & { remove: readonly string[] }>;
export type RolePermissionsInput = NamedInput & Optional<{ effect: 'ALLOW' | 'FORBID'; direct: boolean }>;
export type RoleAllowsInput = NamedInput &
  Optional<{ permission: string; anyOf: readonly string[]; allOf: readonly string[] }>;
export type CompareRolesInput = NamedInput & Input<{ to: string }>;
export type AssignableRolesInput = ScopeInput & Optional<{ expiresAt: Instant }>;

type Pair = { assignable: string; on: string };
type HoldingsFilter = { on: string; within: string; assignable: string; inherited: boolean };
export type RosterFilter<N extends Names = Names> = Optional<HoldingsFilter & { role: N['role'] }>;
export type AssignRoleInput<N extends Names = Names> = Input<Pair, { role: N['role']; expiresAt: Instant }>;
export type RevokeRoleInput<N extends Names = Names> = Input<Pair, { role: N['role'] }>;
export type ChangeRoleInput<N extends Names = Names> = Input<
  Pair & { to: N['role'] },
  { from: N['role']; expiresAt: Instant }
>;
export type SyncRolesInput<N extends Names = Names> = Input<Pair & { roles: readonly N['role'][] }>;
export type ClearTenantRosterInput<N extends Names = Names> = Input<
  { tenant: string },
  { keep: readonly N['role'][] }
>;

export type GrantFilter = Optional<HoldingsFilter & { permission: string; effect: Effect }>;
export type RevokePermissionInput<N extends Names = Names> = Input<Pair & { permission: Pattern<N> }>;
export type GrantPermissionInput<N extends Names = Names> = RevokePermissionInput<N> &
  Optional<{ effect: Effect; when: string; expiresAt: Instant }>;

export type ActivityFilter = Optional<{
  within: string;
  actor: string;
  target: string;
  action: string;
  kind: ActivityKind;
  since: Instant;
  until: Instant;
}>;
export type LogActivityInput = Input<
  { on: string; action: string },
  { target: string; data: object; actor: string }
>;
export type CreateApiKeyInput = Input<{ assignable: string }, { name: string; expiresAt: Instant }>;
