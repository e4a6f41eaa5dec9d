import { covers } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { RostraError, badInput, quote } from '../model/errors.js';
import { wildcardPrefix } from '../model/names.js';
import type { Rule } from '../model/results.js';
import { didYouMean } from '../model/suggest.js';
import { compileCondition } from '../policy/condition.js';

/** Returns the role that a name means on a scope, or throws `NOT_FOUND` with the nearest name. */
export function requireRole(scope: Scope, name: string): DefinedRole {
  const role = scope.role(name);
  if (role) return role;
  const hint = didYouMean(
    name,
    scope.roles.map((each) => each.name),
  );
  throw new RostraError('NOT_FOUND', `There is no role ${quote(name)} on ${scope.ref}.${hint}`);
}

/** Returns a role that can be assigned on the scope. Without a name, it is the default role of the scope's type. */
export function requireAssignableRole(scope: Scope, name: string | null | undefined): DefinedRole {
  const wanted = name ?? scope.typeSpec?.defaultRole;
  if (wanted == null) throw badInput(`Give a role: the policy has no defaultRole for ${scope.type}.`);
  const role = requireRole(scope, wanted);
  if (role.canBeAssignedOn(scope.type)) return role;
  throw new RostraError(
    'ROLE_NOT_ASSIGNABLE',
    `The role ${quote(role.name)} can be assigned only on ${role.spec.types?.join(', ')}, not on ${scope.ref}.`,
  );
}

/** Whether a permission, CRUD name, alias or wildcard stands for something in the scope's catalogue. */
export function isInCatalogue(scope: Scope, pattern: string): boolean {
  if (pattern === '*') return true;
  if (wildcardPrefix(pattern) !== undefined)
    return scope.permissions.some((permission) => covers(pattern, permission));
  return scope.catalogue.expand(pattern)?.some((permission) => scope.supports(permission)) ?? false;
}

/** Refuses a rule that names nothing in the scope's catalogue, or whose condition does not compile. */
export function requireRule(scope: Scope, { permission, when }: Rule): void {
  if (!isInCatalogue(scope, permission)) {
    const hint = didYouMean(permission, new Set(scope.permissions.flatMap(({ names }) => names)));
    throw new RostraError('NOT_FOUND', `The catalogue of ${scope.ref} has no ${quote(permission)}.${hint}`);
  }
  if (when !== null) compileCondition(when);
}
