import { Evaluation } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import type { Standing } from '../engine/assignments.js';
import { present, unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import { identityActingFor } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { tenantBySlug } from '../operations/viewer.js';
import { Workspace } from '../runtime/operation-context.js';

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
export async function policiesOf(caller: Caller, question: PolicyQuestion): Promise<string[]> {
  const { principals, tenant: named, expiresAt } = identityActingFor(caller, question.session);
  const principal = present(principals?.[0]);
  const workspace = await Workspace.open(caller, { holders: [principal.ref] });
  workspace.require('authz:decisions:read', GLOBAL);
  const subject = caller.as({ principals: [principal], expiresAt });
  if (subject.isAnonymous) return [];

  const { tenantSlug } = question;
  const tenant = named ?? (tenantSlug == null ? null : await tenantBySlug(subject, tenantSlug));
  await workspace.load({ scopes: [tenant ?? GLOBAL] });
  workspace.require('authz:decisions:read', tenant ?? GLOBAL);
  const onGlobal = workspace.standing(principal, workspace.scope(GLOBAL));
  const onTenant = tenant === null ? undefined : workspace.standing(principal, workspace.scope(tenant));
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
    const standing = scope === undefined ? onEither : scope === GLOBAL ? onGlobal : onTenant;
    return standing && decide(standing, permission, new Evaluation(standing, {}, workspace.now)).allowed;
  });
}

function namesOn(standing: Standing | undefined): string[] {
  return unique(standing?.scope.permissions.flatMap(({ names }) => names) ?? []);
}
