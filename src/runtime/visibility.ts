import { assignmentsOn, isRestriction } from '../engine/assignments.js';
import { decideWithInputs } from '../engine/decide.js';
import type { Scope } from '../engine/scope.js';
import { scopesWithAssignments, type Principal } from '../engine/subject.js';
import { RostraError } from '../model/errors.js';
import type { BuiltInPermission } from '../model/names.js';
import { GLOBAL, TENANT, typeOf } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import type { OperationContext } from './operation-context.js';
import { principalsToAuthorize } from './principals.js';

const MANAGING_PERMISSIONS: readonly BuiltInPermission[] = [
  'authz:roster:read',
  'authz:roles:read',
  'authz:decisions:read',
  'authz:roleables:write',
  'authz:tenants:write',
];

/**
 * A roleable is visible to whoever holds something on it or on a roleable above it, or may manage it.
 * A role on `global` alone is not enough, since everybody may have one.
 */
function isVisibleTo(ctx: OperationContext, principal: Principal, scope: Scope): boolean {
  const assignments = ctx.assignments(principal, scope);
  if (assignments.suspension) return false;
  if (
    [...assignments.roles, ...assignments.grants].some(
      (held) => held.on.ref !== GLOBAL && !isRestriction(held),
    )
  )
    return true;
  return MANAGING_PERMISSIONS.some((permission) => decideWithInputs(assignments, permission).allowed);
}

export function isVisible(ctx: OperationContext, scope: Scope): boolean {
  return ctx.principals.every((principal) => isVisibleTo(ctx, principal, scope));
}

/** Throws unless the caller may see the roleable. The error is the same whether or not it exists. */
export async function requireVisible(ctx: OperationContext, scope: Scope): Promise<void> {
  for (const principal of principalsToAuthorize(ctx.principals)) {
    if (isVisibleTo(ctx, principal, scope)) continue;
    if (ctx.assignments(principal, scope).suspension) throw refusal('SUSPENDED', '', scope.ref);
    if (scope.type === TENANT && (await isInside(ctx, principal, scope))) continue;
    throw new RostraError('FORBIDDEN', `You hold nothing that lets you see ${scope.ref}.`);
  }
}

/** Loads the tenants that the subject is in, itself or through a group, and the scopes where it holds something. */
export async function loadOccupiedScopes(ctx: OperationContext, who: Principal | string): Promise<Scope[]> {
  const subject = ctx.subject(who);
  const tenants = subject.holderPaths.map(({ holder }) => holder.ref).filter((ref) => typeOf(ref) === TENANT);
  const held = scopesWithAssignments(subject);
  await ctx.load({ scopes: [...tenants, ...held] });
  return [
    ...tenants.map((ref) => ctx.scope(ref)).filter((scope) => scope.record),
    ...held.map((ref) => ctx.scope(ref)).filter((scope) => assignmentsOn(subject, scope).length > 0),
  ];
}

/** Whether the principal is a member of the tenant or of one above it, or holds something within it. */
async function isInside(ctx: OperationContext, principal: Principal, tenant: Scope): Promise<boolean> {
  if (
    ctx
      .subject(principal)
      .holderPaths.some(({ holder }) => tenant.isWithin(holder.ref) && typeOf(holder.ref) === TENANT)
  ) {
    return true;
  }
  return (await loadOccupiedScopes(ctx, principal)).some((scope) => scope.isWithin(tenant.ref));
}

/** Whether the caller may choose this tenant for a request: they are a member, or hold something in or above it. */
export async function mayChooseTenant(ctx: OperationContext, tenant: Scope): Promise<boolean> {
  if (tenant.tenant !== tenant) return false;
  for (const principal of ctx.principals) {
    const { roles, grants } = ctx.assignments(principal, tenant);
    if (roles.length + grants.length === 0 && !(await isInside(ctx, principal, tenant))) return false;
  }
  return true;
}
