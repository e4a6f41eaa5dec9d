import { ConditionEvaluator } from '../../engine/conditions.js';
import { evaluatePermission } from '../../engine/decide.js';
import type { Scope } from '../../engine/scope.js';
import { isRestriction, type EffectiveAssignments } from '../../engine/assignments.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL, TENANT, idOf, typeOf } from '../../model/refs.js';
import { refusal, unauthenticated } from '../../model/refusal.js';
import type { Caller } from '../../runtime/caller.js';
import { OperationContext } from '../../runtime/operation-context.js';
import { findSubtree } from '../../store/queries/tree.js';

/** Says which tenants' rows an EntityManager may reach. */
export interface Tenancy {
  /**
   * Returns the tenants' ids, or null for all tenants. New rows get the first id. It throws if the
   * EntityManager may reach no tenant.
   */
  ids(): readonly string[] | null;
  /** The ref of the tenant whose id comes first. */
  readonly tenant?: string;
  /** It is set only by `forAllTenants`. Unlike `ids`, reading it never throws. */
  readonly allTenants?: true;
  /** Who gets the `creatorRole` of new rows. */
  readonly creator?: string | undefined;
  /** The caller of the session that the EntityManager was made for. */
  readonly caller?: Caller;
}

/** The tenancy of every EntityManager that did not come from `RostraOrm`. */
export const NO_TENANT: Tenancy = refusingTenancy(
  () =>
    new RostraError(
      'FORBIDDEN',
      'This EntityManager has no tenant. Get one from forSession, forTenant or forAllTenants.',
    ),
);

/**
 * Makes a tenancy that throws at the first use of a tenant's rows. It does not throw sooner, since a request
 * may need none.
 */
function refusingTenancy(error: () => RostraError, caller?: Caller): Tenancy {
  const ids = (): never => {
    throw error();
  };
  return { ids, ...(caller && { caller }) };
}

/** Checks once whether a session may enter its tenant. If it may not, the tenancy throws when it is used. */
export async function resolveSessionTenancy(caller: Caller, subTenants: boolean): Promise<Tenancy> {
  const { tenant } = caller.identity;
  if (caller.isAnonymous) return refusingTenancy(unauthenticated, caller);
  if (tenant == null)
    return refusingTenancy(() => new RostraError('FORBIDDEN', 'This request has no tenant.'), caller);

  const ctx = await OperationContext.open(caller, { scopes: [tenant] });
  const scope = ctx.scope(tenant);
  const perPrincipal = ctx.principals.map((principal) => ctx.assignments(principal, scope));
  if (perPrincipal.some(({ suspension }) => suspension))
    return refusingTenancy(() => refusal('SUSPENDED', '', tenant), caller);
  if (scope.tenant !== scope || !perPrincipal.every((assignments) => mayEnterTenant(assignments, ctx.now)))
    return refusingTenancy(() => new RostraError('FORBIDDEN', `You have no access to ${tenant}.`), caller);

  const suspendedIn = subTenants
    ? (await ctx.restrictedBelow(tenant)).filter((below) =>
        ctx.principals.some((principal) => ctx.assignments(principal, below).suspension),
      )
    : [];
  const ids = await listTenantIds(ctx, tenant, subTenants, suspendedIn);
  // An administrator from outside may create rows in a tenant, but strict tenancy does not let them hold roles
  // there.
  const mayOwn =
    ctx.policy.spec.tenancy === 'open' ||
    perPrincipal[0]?.subject.self.memberships.some(
      ({ group }) => typeOf(group) === TENANT && scope.isWithin(group),
    );
  return {
    ids() {
      if (caller.isAnonymous) throw unauthenticated();
      return ids;
    },
    tenant,
    creator: (mayOwn && caller.subject) || undefined,
    caller,
  };
}

/** Makes the tenancy of trusted work in one tenant. It checks only that the tenant is stored. */
export async function resolveTrustedTenancy(
  trusted: Caller,
  tenant: string,
  subTenants: boolean,
): Promise<Tenancy> {
  const ctx = await OperationContext.open(trusted, { scopes: [tenant] });
  ctx.requireStored(tenant);
  const ids = await listTenantIds(ctx, tenant, subTenants, []);
  return { ids: () => ids, tenant };
}

/**
 * Whether a subject belongs to the tenant, or holds something that applies in it. A deny does not count. What
 * is held on `global` counts only if it allows something here, because everybody may have a global role.
 */
function mayEnterTenant(assignments: EffectiveAssignments, now: number): boolean {
  const { subject, scope, roles, grants } = assignments;
  if (subject.holderPaths.some(({ holder }) => typeOf(holder.ref) === TENANT && scope.isWithin(holder.ref)))
    return true;
  if ([...roles, ...grants].some((held) => held.on.ref !== GLOBAL && !isRestriction(held))) return true;
  const evaluation = new ConditionEvaluator(assignments, {}, now);
  return scope.permissions.some(
    (permission) => evaluatePermission(assignments, permission, evaluation).allowed,
  );
}

/**
 * Lists the tenant's id and, with `subTenants`, those of the tenants below it, except in the `suspendedIn`
 * subtrees.
 */
async function listTenantIds(
  { sql }: OperationContext,
  tenant: string,
  subTenants: boolean,
  suspendedIn: Scope[],
): Promise<string[]> {
  const refs = new Set([tenant, ...(subTenants ? await findSubtree(sql, tenant, [TENANT]) : [])]);
  for (const { ref } of suspendedIn)
    for (const below of await findSubtree(sql, ref, [TENANT])) refs.delete(below);
  return [...refs].map(idOf);
}
