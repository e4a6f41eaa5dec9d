import { wildcardPrefix } from '../model/names.js';
import type { Reason } from '../model/results.js';
import type { Matchable } from './catalogue.js';
import { applies, type Conditions } from './conditions.js';
import type { RoleRule } from './defined-role.js';
import { judgeRole } from './match-rule.js';
import type { HeldGrant, Holding, Standing } from './assignments.js';

/** An answer, with what an explanation needs. */
export class Ruling {
  constructor(
    readonly allowed: boolean,
    readonly reason: Reason,
    /** The one permission that decided, where a CRUD name or an alias was asked. */
    readonly permission: string,
    readonly held?: Holding,
    readonly rule?: RoleRule,
  ) {}
}

/** The decision rule, for a permission, a CRUD name or an alias. */
export function decide(standing: Standing, name: string, conditions: Conditions): Ruling {
  if (standing.suspension) return new Ruling(false, 'SUSPENDED', name, standing.suspension);
  const { scope } = standing;
  const permissions = scope.catalogue.meaningOf(name);
  if (permissions === undefined) return new Ruling(false, 'UNKNOWN_PERMISSION', name);
  for (const permission of permissions) {
    if (!scope.admits(permission)) return new Ruling(false, 'UNKNOWN_PERMISSION', permission.name);
  }
  let first: Ruling | undefined;
  for (const permission of permissions) {
    const answer = weigh(standing, permission, conditions);
    if (!answer.allowed) return answer;
    first ??= answer;
  }
  return first ?? new Ruling(false, 'UNKNOWN_PERMISSION', name);
}

/** The decision rule for one permission, supposing that the catalogue has it. */
export function weigh(standing: Standing, permission: Matchable, conditions: Conditions): Ruling {
  const { name } = permission;
  if (standing.suspension) return new Ruling(false, 'SUSPENDED', name, standing.suspension);
  if (standing.bypass) return new Ruling(true, 'BYPASS', name, standing.bypass);

  if (standing.grants.length > 0) {
    const deny = standing.grants.find((held) => grantMatches(held, false, permission, conditions));
    if (deny) return new Ruling(false, 'DIRECT_DENY', name, deny);
    const allow = standing.grants.find((held) => grantMatches(held, true, permission, conditions));
    if (allow) return new Ruling(true, 'DIRECT_ALLOW', name, allow);
  }

  let forbidden: Ruling | undefined;
  for (const held of standing.roles) {
    const rule = judgeRole(held.role, permission, held.on, conditions);
    if (rule?.allows) return new Ruling(true, 'ROLE_ALLOW', name, held, rule);
    if (rule) forbidden ??= new Ruling(false, 'ROLE_FORBID', name, held, rule);
  }
  return forbidden ?? new Ruling(false, 'NO_RULE', name);
}

function grantMatches(
  { grant }: HeldGrant,
  allows: boolean,
  permission: Matchable,
  conditions: Conditions,
): boolean {
  return (
    (grant.effect === 'ALLOW') === allows &&
    covers(grant.permission, permission) &&
    applies(grant, allows, null, conditions)
  );
}

/** Whether a permission, CRUD name, alias or wildcard stands for this permission. */
export function covers(pattern: string, permission: Matchable): boolean {
  const prefix = wildcardPrefix(pattern);
  return prefix === undefined ? permission.names.includes(pattern) : permission.name.startsWith(prefix);
}
