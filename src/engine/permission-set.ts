import { CRUD_ACTIONS, wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import type { MatchablePermission } from './catalogue.js';
import { BEST_CASE, WORST_CASE, type ConditionResolver } from './conditions.js';
import { covers, evaluatePermission } from './decide.js';
import type { DefinedRole } from './defined-role.js';
import { findMatchingRule, expandIncludes } from './match-rule.js';
import type { Scope } from './scope.js';
import type { EffectiveAssignments } from './assignments.js';

/** A set of permissions, present and future, such as all that a role can give. */
export interface PermissionSet {
  readonly bypass: boolean;
  /** Every name and wildcard that bears on what is in the set. */
  readonly patterns: readonly string[];
  has(permission: MatchablePermission): boolean;
}

/** Stands for the permissions that a wildcard will cover one day. No real name has this character. */
const FUTURE = '\0';

export function permissionsMatching(pattern: string): PermissionSet {
  return { bypass: false, patterns: [pattern], has: (permission) => covers(pattern, permission) };
}

/** All that a role's rules can allow, under some condition or none. */
export function permissionsAllowedBy(role: DefinedRole, scope: Scope): PermissionSet {
  return {
    bypass: role.bypass,
    patterns: listRulePatterns(role, scope),
    has: (permission) => findMatchingRule(role, permission, scope, BEST_CASE)?.allows ?? false,
  };
}

/** What `to` can allow in some case in which `from` does not. */
export function permissionsGained(from: DefinedRole, to: DefinedRole, scope: Scope): PermissionSet {
  const allows = (
    role: DefinedRole,
    permission: MatchablePermission,
    conditions: ConditionResolver,
  ): boolean => findMatchingRule(role, permission, scope, conditions)?.allows ?? false;
  const sameIncludes = String(from.spec.includes) === String(to.spec.includes);
  const rulesOn = ({ spec }: DefinedRole, permission: MatchablePermission): string =>
    JSON.stringify(
      [spec.allow, spec.forbid].map((rules: readonly Rule[]) =>
        rules
          .filter((rule) => covers(rule.permission, permission))
          .map((rule) => [rule.permission, rule.when]),
      ),
    );
  return {
    bypass: to.bypass && !from.bypass,
    patterns: [...listRulePatterns(from, scope), ...listRulePatterns(to, scope)],
    has: (permission) =>
      allows(to, permission, BEST_CASE) &&
      !allows(from, permission, WORST_CASE) &&
      !(sameIncludes && rulesOn(from, permission) === rulesOn(to, permission)),
  };
}

/** The part of a set that a pattern covers. Bypass is outside it, since a deny does not touch bypass. */
export function intersectWithPattern(rights: PermissionSet, pattern: string): PermissionSet {
  return {
    bypass: false,
    patterns: [...rights.patterns, pattern],
    has: (permission) => covers(pattern, permission) && rights.has(permission),
  };
}

/**
 * What is in the set and not held for certain on the standing's scope. No type narrows the catalogue here,
 * since what is handed out on a scope also holds on other types below it.
 */
export function missingPermissions(assignments: EffectiveAssignments, rights: PermissionSet): string[] {
  if (assignments.bypass && !assignments.suspension) return [];
  if (rights.bypass) return ['bypass'];
  const patterns = new Set(rights.patterns);
  // A wildcard covers more than it names, so every exception on the holder's side must be tried too.
  if (rights.patterns.some((pattern) => wildcardPrefix(pattern) !== undefined)) {
    for (const held of assignments.roles)
      for (const pattern of listRulePatterns(held.role, held.on)) patterns.add(pattern);
    for (const held of assignments.grants) patterns.add(held.grant.permission);
  }
  const lacks: string[] = [];
  for (const permission of representativePermissions(assignments.scope, patterns)) {
    if (rights.has(permission) && !evaluatePermission(assignments, permission, WORST_CASE).allowed) {
      lacks.push(permission.name.replace(FUTURE, '*'));
    }
  }
  return lacks;
}

/** Enough permissions to tell any two sets of these patterns apart: any other is treated as one of these is. */
function representativePermissions(
  { catalogue }: Scope,
  patterns: Iterable<string>,
): Iterable<MatchablePermission> {
  const found = new Map<string, MatchablePermission>();
  const addName = (name: string, ...others: string[]): void => {
    for (const permission of catalogue.expand(name) ?? [{ name, names: [name, ...others] }]) {
      if (!found.has(permission.name)) found.set(permission.name, permission);
    }
  };
  for (const pattern of patterns) {
    const prefix = wildcardPrefix(pattern);
    addName(prefix === undefined ? pattern : prefix + FUTURE);
    if (prefix !== undefined) continue;
    // The name may also be a CRUD name that is hidden by an outer one, or that the catalogue has lost.
    for (const action of CRUD_ACTIONS) {
      const made = `${pattern}:${action}`;
      if (!catalogue.expand(pattern) || catalogue.expand(made)) addName(made, pattern);
    }
  }
  return found.values();
}

function listRulePatterns(role: DefinedRole, scope: Scope): string[] {
  return [...expandIncludes(role, scope).keys()].flatMap(({ spec }) =>
    [...spec.allow, ...spec.forbid].map((rule) => rule.permission),
  );
}

export function isEmpty(rights: PermissionSet, scope: Scope): boolean {
  return (
    !rights.bypass &&
    ![...representativePermissions(scope, rights.patterns)].some((permission) => rights.has(permission))
  );
}
