import type { EffectiveAssignments } from '../engine/assignments.js';
import { decideWithInputs } from '../engine/decide.js';
import { assertDefined, unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import { identityActingFor } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { OperationContext } from '../runtime/operation-context.js';
import { tenantBySlug } from '../runtime/request-checks.js';

const SCOPED = /^(.*)@(global|tenant)$/s;

export interface GatewayPolicyRequest {
  /** The subject's `SessionOptions`, not yet validated. */
  readonly session: unknown;
  /** Chooses the tenant as the `X-Tenant` header does, when the session names none. */
  readonly tenantSlug?: string | null | undefined;
  /** The names to test. Without them, every name that has a meaning for this request is tested. */
  readonly names?: readonly string[] | undefined;
}

/**
 * Lists the names in a gateway's `@policy` that a subject holds.
 * `name@global` and `name@tenant` are a permission
 * on that scope. A plain name is on the request's tenant or, if it asked for none, on `global`.
 */
export async function listGatewayPolicies(caller: Caller, request: GatewayPolicyRequest): Promise<string[]> {
  const { principals, tenant: named, expiresAt } = identityActingFor(caller, request.session);
  const principal = assertDefined(principals?.[0]);
  const ctx = await OperationContext.open(caller, { holders: [principal.ref] });
  ctx.require('authz:decisions:read', GLOBAL);
  const subject = caller.as({ principals: [principal], expiresAt });
  if (subject.isAnonymous) return [];

  const { tenantSlug } = request;
  const tenant = named ?? (tenantSlug == null ? null : await tenantBySlug(subject, tenantSlug));
  await ctx.load({ scopes: [tenant ?? GLOBAL] });
  ctx.require('authz:decisions:read', tenant ?? GLOBAL);
  const onGlobal = ctx.assignments(principal, ctx.scope(GLOBAL));
  const onTenant = tenant === null ? undefined : ctx.assignments(principal, ctx.scope(tenant));
  // A slug that matches no tenant must not fall back to `global`.
  const onDefault = onTenant ?? (tenantSlug == null ? onGlobal : undefined);

  const names = request.names ?? [
    ...listNames(onDefault),
    ...listNames(onGlobal).map((name) => `${name}@global`),
    ...listNames(onTenant).map((name) => `${name}@tenant`),
  ];
  // Even the names listed above are parsed, since a tenant may call one of its own permissions `metrics@global`.
  return unique(names).filter((name) => {
    const [, permission = name, scope] = SCOPED.exec(name) ?? [];
    const assignments = scope === undefined ? onDefault : scope === GLOBAL ? onGlobal : onTenant;
    return assignments && decideWithInputs(assignments, permission).allowed;
  });
}

function listNames(assignments: EffectiveAssignments | undefined): string[] {
  return unique(assignments?.scope.permissions.flatMap(({ names }) => names) ?? []);
}
