import { RostraError, badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Caller, Identity } from './caller.js';
import { parseIdentity } from './identity.js';
import { OperationContext } from './operation-context.js';

/** Throws unless the caller is an API key or trusted. Only a service may say who its users are; a person may not. */
export function requireService(caller: Caller, to: string): void {
  if (caller.principals.length > 0 && caller.identity.isKey !== true) {
    throw new RostraError('FORBIDDEN', `Only an API key or the operator may ${to}.`);
  }
}

/**
 * The identity of a key that acts for a session's subject. The session's claims and roles belong to the subject's
 * principal alone, so the key gains nothing by them.
 */
export function identityActingFor(caller: Caller, session: unknown): Identity {
  requireService(caller, 'act for a subject');
  const { principals, tenant, expiresAt } = parseIdentity(caller.runtime, session);
  const [subject] = principals ?? [];
  if (subject === undefined) throw badInput('subject: Expected a ref, such as "user:ada".');
  const own = caller.principals;
  // A check about oneself needs no permission, and counts the session's roles. A key could use that to promote itself.
  if (own.some(({ ref }) => ref === subject.ref) && subject.roles?.length) {
    throw new RostraError('FORBIDDEN', 'A key cannot give roles to its own assignable.');
  }
  const ends = [expiresAt, caller.identity.expiresAt].filter((time) => time !== undefined);
  return {
    principals: [subject, ...own],
    tenant,
    expiresAt: ends.length > 0 ? Math.min(...ends) : undefined,
  };
}

/**
 * Returns the caller for a whole request that a key sends for a subject. The refusals of such a request show what
 * the subject may do, so the key needs `authz:decisions:read`.
 */
export async function actFor(caller: Caller, session: unknown): Promise<Caller> {
  const identity = identityActingFor(caller, session);
  if (caller.principals.length > 0) {
    const on = identity.tenant ?? GLOBAL;
    const ctx = await OperationContext.open(caller, { scopes: [on] });
    if (!ctx.hasPermission('authz:decisions:read', on, identity.principals?.[0]?.ref)) {
      throw new RostraError(
        'FORBIDDEN',
        `The key needs "authz:decisions:read" on ${on} to act for a subject.`,
      );
    }
  }
  return caller.as(identity);
}
