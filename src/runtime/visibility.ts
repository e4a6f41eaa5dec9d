import type { Scope } from '../engine/scope.js';
import { holdingsOn, restricts } from '../engine/assignments.js';
import { scopesHeldBy, type Principal } from '../engine/subject.js';
import { RostraError } from '../model/errors.js';
import type { BuiltInPermission } from '../model/names.js';
import { GLOBAL, TENANT, typeOf } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { decide } from '../engine/decide.js';
import { Evaluation } from '../engine/conditions.js';
import type { Workspace } from './operation-context.js';

const MANAGING: readonly BuiltInPermission[] = [
  'authz:roster:read',
  'authz:roles:read',
  'authz:decisions:read',
  'authz:roleables:write',
  'authz:tenants:write',
];

/**
 * A roleable is open to whoever holds something on it or on a roleable above it, or may manage it.
 * A role on `global` alone is not enough: everybody may have one.
 */
function isOpenTo(workspace: Workspace, principal: Principal, scope: Scope): boolean {
  const standing = workspace.standing(principal, scope);
  if (standing.suspension) return false;
  if ([...standing.roles, ...standing.grants].some((held) => held.on.ref !== GLOBAL && !restricts(held)))
    return true;
  return MANAGING.some(
    (permission) => decide(standing, permission, new Evaluation(standing, {}, workspace.now)).allowed,
  );
}

export function maySee(workspace: Workspace, scope: Scope): boolean {
  return workspace.principals.every((principal) => isOpenTo(workspace, principal, scope));
}

/** The refusal is the same whether or not the roleable exists. */
export async function requireSight(workspace: Workspace, scope: Scope): Promise<void> {
  // The key comes first, as in `Workspace.refusing`.
  for (const principal of workspace.principals.toReversed()) {
    if (isOpenTo(workspace, principal, scope)) continue;
    if (workspace.standing(principal, scope).suspension) throw refusal('SUSPENDED', '', scope.ref);
    if (scope.type === TENANT && (await isInside(workspace, principal, scope))) continue;
    throw new RostraError('FORBIDDEN', `You hold nothing that lets you see ${scope.ref}.`);
  }
}

/** The tenants of which the subject is a member, itself or through a group, and the scopes where it holds something. */
export async function footholdsOf(workspace: Workspace, who: Principal | string): Promise<Scope[]> {
  const subject = workspace.subject(who);
  const tenants = subject.sources.map(({ holder }) => holder.ref).filter((ref) => typeOf(ref) === TENANT);
  const held = scopesHeldBy(subject);
  await workspace.load({ scopes: [...tenants, ...held] });
  return [
    ...tenants.map((ref) => workspace.scope(ref)).filter((scope) => scope.record),
    ...held.map((ref) => workspace.scope(ref)).filter((scope) => holdingsOn(subject, scope).length > 0),
  ];
}

/** Whether the principal is a member of the tenant or of one above it, or has a foothold within it. */
async function isInside(workspace: Workspace, principal: Principal, tenant: Scope): Promise<boolean> {
  if (
    workspace
      .subject(principal)
      .sources.some(({ holder }) => tenant.isWithin(holder.ref) && typeOf(holder.ref) === TENANT)
  ) {
    return true;
  }
  return (await footholdsOf(workspace, principal)).some((scope) => scope.isWithin(tenant.ref));
}

/** Whether the caller may choose this tenant for a request: they are a member, or hold something in or above it. */
export async function mayChoose(workspace: Workspace, tenant: Scope): Promise<boolean> {
  if (tenant.tenant !== tenant) return false;
  for (const principal of workspace.principals) {
    const { roles, grants } = workspace.standing(principal, tenant);
    if (roles.length + grants.length === 0 && !(await isInside(workspace, principal, tenant))) return false;
  }
  return true;
}
