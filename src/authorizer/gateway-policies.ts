import { ConditionEvaluator } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import type { EffectiveAssignments } from '../engine/assignments.js';
import { assertDefined, unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import { identityActingFor } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { tenantBySlug } from '../operations/viewer.js';
import { OperationContext } from '../runtime/operation-context.js';

const SCOPED = /^(.*)@(global|tenant)$/s;

export interface PolicyQuestion {
  /** `SessionOptions`. */
  readonly session: unknown;
  /** Chooses the tenant as the `X-Tenant` header does, when the session names none. */
  readonly tenantSlug?: string | null | undefined;
  /** Without them, every name that has a meaning for this request. */
  readonly names?: readonly string[] | undefined;
}

/**
 * The names of a gateway's `@policy` that a subject holds. `name@global` and `name@tenant` are a permission
 * on that scope. A plain name is on the request's tenant or, if it asked for none, on `global`.
 */
export async function listGatewayPolicies(caller: Caller, question: PolicyQuestion): Promise<string[]> {
  const { principals, tenant: named, expiresAt } = identityActingFor(caller, question.session);
  const principal = assertDefined(principals?.[0]);
  const ctx = await OperationContext.open(caller, { holders: [principal.ref] });
  ctx.require('authz:decisions:read', GLOBAL);
  const subject = caller.as({ principals: [principal], expiresAt });
  if (subject.isAnonymous) return [];

  const { tenantSlug } = question;
  const tenant = named ?? (tenantSlug == null ? null : await tenantBySlug(subject, tenantSlug));
  await ctx.load({ scopes: [tenant ?? GLOBAL] });
  ctx.require('authz:decisions:read', tenant ?? GLOBAL);
  const onGlobal = ctx.assignments(principal, ctx.scope(GLOBAL));
  const onTenant = tenant === null ? undefined : ctx.assignments(principal, ctx.scope(tenant));
  // A slug that chooses nothing must not widen the scope.
  const onEither = onTenant ?? (tenantSlug == null ? onGlobal : undefined);

  const names = question.names ?? [
    ...namesOn(onEither),
    ...namesOn(onGlobal).map((name) => `${name}@global`),
    ...namesOn(onTenant).map((name) => `${name}@tenant`),
  ];
  // Listed names are read back too: a tenant may call a permission of its own `metrics@global`.
  return unique(names).filter((name) => {
    const [, permission = name, scope] = SCOPED.exec(name) ?? [];
    const assignments = scope === undefined ? onEither : scope === GLOBAL ? onGlobal : onTenant;
    return (
      assignments && decide(assignments, permission, new ConditionEvaluator(assignments, {}, ctx.now)).allowed
    );
  });
}

function namesOn(assignments: EffectiveAssignments | undefined): string[] {
  return unique(assignments?.scope.permissions.flatMap(({ names }) => names) ?? []);
}
