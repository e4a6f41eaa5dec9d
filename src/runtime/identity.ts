import type { Identity } from './caller.js';
import { parse } from './input/validators.js';
import type { Runtime } from './runtime.js';

/** Checks `SessionOptions`, local or remote. Only the policy's `sessionRoles` count among its roles. */
export function parseIdentity({ inputs, policy }: Runtime, options: unknown): Identity {
  const { subject, tenant, claims, roles, expiresAt } = parse(inputs.session, options);
  const permitted = roles
    // Tokens that were issued before a rename still carry the old name.
    ?.map((role) => policy.spec.renamedRoles.get(role as string) ?? role)
    .filter((role): role is string => policy.spec.sessionRoles.has(role as string));
  return {
    principals: subject === null ? null : [{ ref: subject, claims: claims ?? undefined, roles: permitted }],
    tenant,
    expiresAt: expiresAt?.getTime(),
  };
}
