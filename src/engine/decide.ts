import { wildcardPrefix } from '../model/names.js';
import type { Reason } from '../model/results.js';
import type { MatchablePermission } from './catalogue.js';
import {
  ConditionEvaluator,
  ruleApplies,
  type ConditionInputs,
  type ConditionResolver,
} from './conditions.js';
import type { RoleRule } from './defined-role.js';
import { findMatchingRule } from './match-rule.js';
import type { HeldGrant, Assignment, EffectiveAssignments } from './assignments.js';

/** The result of the decision rule, with what is needed to explain it. */
export class PermissionResult {
  constructor(
    readonly allowed: boolean,
    readonly reason: Reason,
    /** The name that was checked or, for a CRUD name or an alias, the one of its permissions that decided. */
    readonly permission: string,
    /** The entry or grant that decided, if one did. */
    readonly assignment?: Assignment,
    /** The role's rule that decided, if one did. */
    readonly rule?: RoleRule,
  ) {}
}

/**
 * The decision rule: may this subject use this permission on this scope? The first step that applies decides.
 *
 * 1. A held role suspends: no, `SUSPENDED`.
 * 2. The scope's catalogue or type lacks the permission: no, `UNKNOWN_PERMISSION`.
 * 3. A held role has bypass: yes, `BYPASS`.
 * 4. A grant denies it: no, `DIRECT_DENY`.
 * 5. A grant allows it: yes, `DIRECT_ALLOW`.
 * 6. Any one role allows it: yes, `ROLE_ALLOW`. Each role is evaluated alone, by `findMatchingRule`, so one
 *    role's forbid does not cancel another role's allow.
 * 7. Otherwise: no, with `ROLE_FORBID` if a role forbids it, and `NO_RULE` if none does.
 *
 * `name` can also be a CRUD name or an alias. All of its permissions must then be allowed.
 *
 * The rule does no I/O. If a change makes it read more about a scope or an assignment, update `DecisionMemo`.
 */
export function decide(
  assignments: EffectiveAssignments,
  name: string,
  conditions: ConditionResolver,
): PermissionResult {
  if (assignments.suspension) return new PermissionResult(false, 'SUSPENDED', name, assignments.suspension);
  const { scope } = assignments;
  const permissions = scope.catalogue.expand(name);
  if (permissions === undefined) return new PermissionResult(false, 'UNKNOWN_PERMISSION', name);
  for (const permission of permissions) {
    if (!scope.supports(permission))
      return new PermissionResult(false, 'UNKNOWN_PERMISSION', permission.name);
  }
  let first: PermissionResult | undefined;
  for (const permission of permissions) {
    const result = evaluatePermission(assignments, permission, conditions);
    if (!result.allowed) return result;
    first ??= result;
  }
  return first ?? new PermissionResult(false, 'UNKNOWN_PERMISSION', name);
}

/**
 * Applies the steps of `decide` to a single permission, except for step 2. The permission therefore need not
 * be in the catalogue, which lets the delegation rule ask about permissions that do not exist yet.
 */
export function evaluatePermission(
  assignments: EffectiveAssignments,
  permission: MatchablePermission,
  conditions: ConditionResolver,
): PermissionResult {
  const { name } = permission;
  if (assignments.suspension) return new PermissionResult(false, 'SUSPENDED', name, assignments.suspension);
  if (assignments.bypass) return new PermissionResult(true, 'BYPASS', name, assignments.bypass);

  if (assignments.grants.length > 0) {
    const deny = assignments.grants.find((held) => grantMatches(held, false, permission, conditions));
    if (deny) return new PermissionResult(false, 'DIRECT_DENY', name, deny);
    const allow = assignments.grants.find((held) => grantMatches(held, true, permission, conditions));
    if (allow) return new PermissionResult(true, 'DIRECT_ALLOW', name, allow);
  }

  let forbidden: PermissionResult | undefined;
  for (const held of assignments.roles) {
    const rule = findMatchingRule(held.role, permission, held.on, conditions);
    if (rule?.allows) return new PermissionResult(true, 'ROLE_ALLOW', name, held, rule);
    if (rule) forbidden ??= new PermissionResult(false, 'ROLE_FORBID', name, held, rule);
  }
  return forbidden ?? new PermissionResult(false, 'NO_RULE', name);
}

/** Calls `decide` with conditions evaluated on these inputs, at the instant when the subject was resolved. */
export function decideWithInputs(
  assignments: EffectiveAssignments,
  name: string,
  inputs: ConditionInputs = {},
): PermissionResult {
  return decide(assignments, name, new ConditionEvaluator(assignments, inputs, assignments.subject.now));
}

/** Returns the sorted names of all the scope's permissions that the rule allows. */
export function listAllowedPermissions(
  assignments: EffectiveAssignments,
  conditions: ConditionResolver,
): string[] {
  return assignments.scope.permissions
    .filter((permission) => evaluatePermission(assignments, permission, conditions).allowed)
    .map(({ name }) => name);
}

function grantMatches(
  { grant }: HeldGrant,
  allows: boolean,
  permission: MatchablePermission,
  conditions: ConditionResolver,
): boolean {
  return (
    (grant.effect === 'ALLOW') === allows &&
    covers(grant.permission, permission) &&
    ruleApplies(grant, allows, null, conditions)
  );
}

/** Returns whether a pattern (a permission, CRUD name, alias or wildcard) stands for this permission. */
export function covers(pattern: string, permission: MatchablePermission): boolean {
  const prefix = wildcardPrefix(pattern);
  return prefix === undefined ? permission.names.includes(pattern) : permission.name.startsWith(prefix);
}
