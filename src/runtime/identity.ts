import type { Identity } from './caller.js';
import { parse } from './input/validators.js';
import type { Runtime } from './runtime.js';

/** Validates the `SessionOptions` of a local or remote session. Roles outside `sessionRoles` are dropped. */
export function parseIdentity({ inputSchemas, policy }: Runtime, options: unknown): Identity {
  const { subject, tenant, claims, roles, expiresAt } = parse(inputSchemas.session, options);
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
