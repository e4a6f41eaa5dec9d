import { Evaluation } from '../../engine/conditions.js';
import { weigh } from '../../engine/decide.js';
import type { Scope } from '../../engine/scope.js';
import { restricts, type Standing } from '../../engine/assignments.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL, TENANT, idOf, typeOf } from '../../model/refs.js';
import { refusal, unauthenticated } from '../../model/refusal.js';
import type { Caller } from '../../runtime/caller.js';
import { Workspace } from '../../runtime/operation-context.js';
import { findSubtree } from '../../store/queries/tree.js';

/** Whose rows an EntityManager may reach. */
export interface Tenancy {
  /** The tenants' ids, first the one that new rows get; null for all. It throws when there are none. */
  ids(): readonly string[] | null;
  /** The ref of the first. */
  readonly tenant?: string;
  /** Who gets the `creatorRole` of new rows. */
  readonly creator?: string | undefined;
  /** The session that it was made for. */
  readonly caller?: Caller;
}

export const UNCHOSEN: Tenancy = refusing(
  () =>
    new RostraError(
      'FORBIDDEN',
      'This EntityManager has no tenant. Get one from forSession, forTenant or forAllTenants.',
    ),
);

/** A refusal waits for the first use of a tenant's rows, since a request may need none. */
function refusing(error: () => RostraError, caller?: Caller): Tenancy {
  const ids = (): never => {
    throw error();
  };
  return { ids, ...(caller && { caller }) };
}

export async function tenancyOfSession(caller: Caller, subTenants: boolean): Promise<Tenancy> {
  const { tenant } = caller.identity;
  if (caller.isAnonymous) return refusing(unauthenticated, caller);
  if (tenant == null)
    return refusing(() => new RostraError('FORBIDDEN', 'This request has no tenant.'), caller);

  const workspace = await Workspace.open(caller, { scopes: [tenant] });
  const scope = workspace.scope(tenant);
  const standings = workspace.principals.map((principal) => workspace.standing(principal, scope));
  if (standings.some(({ suspension }) => suspension))
    return refusing(() => refusal('SUSPENDED', '', tenant), caller);
  if (scope.tenant !== scope || !standings.every((standing) => admits(standing, workspace.now)))
    return refusing(() => new RostraError('FORBIDDEN', `You have no access to ${tenant}.`), caller);

  const closed = subTenants
    ? (await workspace.restrictedBelow(tenant)).filter((below) =>
        workspace.principals.some((principal) => workspace.standing(principal, below).suspension),
      )
    : [];
  const ids = await idsOf(workspace, tenant, subTenants, closed);
  // An administrator from outside may make things in a tenant, and may not hold roles there.
  const mayOwn =
    workspace.rulebook.policy.tenancy === 'open' ||
    standings[0]?.subject.self.memberships.some(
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

export async function tenancyOfTenant(
  trusted: Caller,
  tenant: string,
  subTenants: boolean,
): Promise<Tenancy> {
  const workspace = await Workspace.open(trusted, { scopes: [tenant] });
  workspace.stored(tenant);
  const ids = await idsOf(workspace, tenant, subTenants, []);
  return { ids: () => ids, tenant };
}

/** A deny opens nothing. Nor does a role on `global` that allows nothing here: everybody may have one. */
function admits(standing: Standing, now: number): boolean {
  const { subject, scope, roles, grants } = standing;
  if (subject.sources.some(({ holder }) => typeOf(holder.ref) === TENANT && scope.isWithin(holder.ref)))
    return true;
  if ([...roles, ...grants].some((held) => held.on.ref !== GLOBAL && !restricts(held))) return true;
  const evaluation = new Evaluation(standing, {}, now);
  return scope.permissions.some((permission) => weigh(standing, permission, evaluation).allowed);
}

async function idsOf(
  { sql }: Workspace,
  tenant: string,
  subTenants: boolean,
  closed: Scope[],
): Promise<string[]> {
  const refs = new Set([tenant, ...(subTenants ? await findSubtree(sql, tenant, [TENANT]) : [])]);
  for (const { ref } of closed) for (const below of await findSubtree(sql, ref, [TENANT])) refs.delete(below);
  return [...refs].map(idOf);
}
