import { CRUD_ACTIONS, wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import type { Matchable } from './catalogue.js';
import { AT_BEST, AT_WORST, type Conditions } from './conditions.js';
import { covers, weigh } from './decide.js';
import type { DefinedRole } from './defined-role.js';
import { judgeRole, withIncluded } from './match-rule.js';
import type { Scope } from './scope.js';
import type { Standing } from './assignments.js';

/** A set of permissions, present and future, such as all that a role can give. */
export interface Rights {
  readonly bypass: boolean;
  /** Every name and wildcard that bears on what is in the set. */
  readonly patterns: readonly string[];
  has(permission: Matchable): boolean;
}

/** Stands for the permissions that a wildcard will cover one day. No real name has this character. */
const FUTURE = '\0';

export function rightsOfPattern(pattern: string): Rights {
  return { bypass: false, patterns: [pattern], has: (permission) => covers(pattern, permission) };
}

/** All that a role's rules can allow, under some condition or none. */
export function rightsOfRole(role: DefinedRole, scope: Scope): Rights {
  return {
    bypass: role.bypass,
    patterns: patternsOf(role, scope),
    has: (permission) => judgeRole(role, permission, scope, AT_BEST)?.allows ?? false,
  };
}

/** What `to` can allow in some case in which `from` does not. */
export function rightsGained(from: DefinedRole, to: DefinedRole, scope: Scope): Rights {
  const allows = (role: DefinedRole, permission: Matchable, conditions: Conditions): boolean =>
    judgeRole(role, permission, scope, conditions)?.allows ?? false;
  const sameIncludes = String(from.spec.includes) === String(to.spec.includes);
  const rulesOn = ({ spec }: DefinedRole, permission: Matchable): string =>
    JSON.stringify(
      [spec.allow, spec.forbid].map((rules: readonly Rule[]) =>
        rules
          .filter((rule) => covers(rule.permission, permission))
          .map((rule) => [rule.permission, rule.when]),
      ),
    );
  return {
    bypass: to.bypass && !from.bypass,
    patterns: [...patternsOf(from, scope), ...patternsOf(to, scope)],
    has: (permission) =>
      allows(to, permission, AT_BEST) &&
      !allows(from, permission, AT_WORST) &&
      !(sameIncludes && rulesOn(from, permission) === rulesOn(to, permission)),
  };
}

/** The part of a set that a pattern covers. Bypass is outside it, since a deny does not touch bypass. */
export function rightsWithin(rights: Rights, pattern: string): Rights {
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
export function lacking(standing: Standing, rights: Rights): string[] {
  if (standing.bypass && !standing.suspension) return [];
  if (rights.bypass) return ['bypass'];
  const patterns = new Set(rights.patterns);
  // A wildcard covers more than it names, so every exception on the holder's side must be tried too.
  if (rights.patterns.some((pattern) => wildcardPrefix(pattern) !== undefined)) {
    for (const held of standing.roles)
      for (const pattern of patternsOf(held.role, held.on)) patterns.add(pattern);
    for (const held of standing.grants) patterns.add(held.grant.permission);
  }
  const lacks: string[] = [];
  for (const permission of telling(standing.scope, patterns)) {
    if (rights.has(permission) && !weigh(standing, permission, AT_WORST).allowed) {
      lacks.push(permission.name.replace(FUTURE, '*'));
    }
  }
  return lacks;
}

/** Enough permissions to tell any two sets of these patterns apart: any other is treated as one of these is. */
function telling({ catalogue }: Scope, patterns: Iterable<string>): Iterable<Matchable> {
  const found = new Map<string, Matchable>();
  const addName = (name: string, ...others: string[]): void => {
    for (const permission of catalogue.meaningOf(name) ?? [{ name, names: [name, ...others] }]) {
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
      if (!catalogue.meaningOf(pattern) || catalogue.meaningOf(made)) addName(made, pattern);
    }
  }
  return found.values();
}

function patternsOf(role: DefinedRole, scope: Scope): string[] {
  return [...withIncluded(role, scope).keys()].flatMap(({ spec }) =>
    [...spec.allow, ...spec.forbid].map((rule) => rule.permission),
  );
}

export function isEmpty(rights: Rights, scope: Scope): boolean {
  return !rights.bypass && ![...telling(scope, rights.patterns)].some((permission) => rights.has(permission));
}
