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

/** An answer, with what an explanation needs. */
export class PermissionResult {
  constructor(
    readonly allowed: boolean,
    readonly reason: Reason,
    /** The one permission that decided, where a CRUD name or an alias was asked. */
    readonly permission: string,
    readonly held?: Assignment,
    readonly rule?: RoleRule,
  ) {}
}

/** The decision rule, for a permission, a CRUD name or an alias. */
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
    const answer = evaluatePermission(assignments, permission, conditions);
    if (!answer.allowed) return answer;
    first ??= answer;
  }
  return first ?? new PermissionResult(false, 'UNKNOWN_PERMISSION', name);
}

/** The decision rule for one permission, supposing that the catalogue has it. */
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

/** The names of all permissions of the scope that the rule allows, sorted. */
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

/** Whether a permission, CRUD name, alias or wildcard stands for this permission. */
export function covers(pattern: string, permission: MatchablePermission): boolean {
  const prefix = wildcardPrefix(pattern);
  return prefix === undefined ? permission.names.includes(pattern) : permission.name.startsWith(prefix);
}
