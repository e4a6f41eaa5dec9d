/* What roles say about the permissions of a scope's catalogue. */
import type { KnownPermission } from '../engine/catalogue.js';
import { BEST_CASE, WORST_CASE } from '../engine/conditions.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { findMatchingRule } from '../engine/match-rule.js';
import type { Scope } from '../engine/scope.js';
import { assertDefined } from '../model/collections.js';
import type { Connection, RoleComparison, RolePermission } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { exactlyOne } from '../runtime/input/validators.js';
import { requireRole } from '../runtime/look-up.js';
import { OperationContext } from '../runtime/operation-context.js';
import { pageInMemory, toConnection, type ParsedPage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';

type Filter = Pick<Parsed<'rolePermissions'>, 'effect' | 'direct'>;

/** Authorizes reading the roles and permissions of a scope. */
export async function authorizeDefinitions(caller: Caller, on: string): Promise<[Scope, Presenter]> {
  const ctx = await OperationContext.open(caller, { scopes: [on] });
  ctx.require('authz:roles:read', on);
  return [ctx.scope(on), new Presenter(ctx)];
}

/** Finds one permission of a scope's catalogue by its own name. A CRUD name or an alias finds nothing. */
export function findPermission(scope: Scope, name: string): KnownPermission | undefined {
  return scope.catalogue.expand(name)?.find((each) => each.name === name && scope.supports(each));
}

/**
 * The fields of GraphQL's `Role` pass its `owner` to the next three functions. They then find that very role, even
 * where an outer role has taken its name.
 */
function findRole(scope: Scope, name: string, owner: string | undefined): DefinedRole {
  const exact =
    owner === undefined
      ? undefined
      : scope.allRoles.find((each) => each.name === name && each.owner === owner);
  return exact ?? requireRole(scope, name);
}

export async function listRolePermissions(
  caller: Caller,
  { name, on, ...filter }: Parsed<'rolePermissions'>,
  page: ParsedPage,
  owner?: string,
): Promise<Connection<RolePermission>> {
  const [scope, presenter] = await authorizeDefinitions(caller, on);
  const role = findRole(scope, name, owner);
  const matches = scope.permissions.flatMap(
    (each) => describeRolePermission(role, each, scope, filter) ?? [],
  );
  return toConnection(
    page,
    pageInMemory(matches, page, ({ permission }) => permission),
    ({ permission }) => [permission],
    (match) => ({ ...match, role: presenter.role(role, scope) }),
  );
}

export async function checkRoleAllows(
  caller: Caller,
  input: Parsed<'roleAllows'>,
  owner?: string,
): Promise<boolean> {
  const given = exactlyOne(input, 'permission', 'anyOf', 'allOf');
  const [scope] = await authorizeDefinitions(caller, input.on);
  const role = findRole(scope, input.name, owner);
  const allows = (name: string): boolean =>
    scope.catalogue.expand(name)?.every((permission) => {
      const match = describeRolePermission(role, permission, scope, { effect: 'ALLOW' });
      return scope.supports(permission) && match?.conditional === false;
    }) ?? false;
  const names = [assertDefined(input[given])].flat();
  return given === 'anyOf' ? names.some(allows) : names.every(allows);
}

export async function compareRoleLevels(
  caller: Caller,
  { name, to, on }: Parsed<'compareRoles'>,
  owner?: string,
): Promise<RoleComparison> {
  const [scope] = await authorizeDefinitions(caller, on);
  const lead = findRole(scope, name, owner).level - requireRole(scope, to).level;
  return {
    higher: lead > 0,
    lower: lead < 0,
    equal: lead === 0,
    higherOrEqual: lead >= 0,
    lowerOrEqual: lead <= 0,
  };
}

/** Says how a role treats a permission. It returns undefined if no rule matches, or if the filter leaves it out. */
export function describeRolePermission(
  role: DefinedRole,
  permission: KnownPermission,
  scope: Scope,
  filter: Filter,
): Omit<RolePermission, 'role'> | undefined {
  const best = role.bypass ? undefined : findMatchingRule(role, permission, scope, BEST_CASE);
  const worst = role.bypass ? undefined : findMatchingRule(role, permission, scope, WORST_CASE);
  const rule = best ?? worst;
  if (role.suspends || (!rule && !role.bypass)) return undefined;
  const effect = rule?.allows === false ? 'FORBID' : 'ALLOW';
  const direct = rule !== undefined && rule.prefix === undefined;
  if ((filter.effect ?? effect) !== effect || (filter.direct ?? direct) !== direct) return undefined;
  return {
    permission: permission.name,
    effect,
    rule: rule ? { permission: rule.permission, when: rule.when } : null,
    direct,
    inheritedFrom: rule && rule.role !== role ? rule.role.name : null,
    conditional: best?.allows !== worst?.allows,
  };
}
