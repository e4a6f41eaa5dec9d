import { RostraError, quote } from './errors.js';
import type { GuardResult } from './authorizer.js';

export function unauthenticated(): RostraError {
  return new RostraError('UNAUTHENTICATED', 'You are not signed in.');
}

/** The error for a denied check. It is the same whether or not the scope exists. */
export function refusal(reason: GuardResult['reason'], permission: string, on: string): RostraError {
  if (reason === 'ANONYMOUS') return unauthenticated();
  if (reason === 'SUSPENDED') return new RostraError('ACCOUNT_SUSPENDED', 'Your account is suspended here.');
  return new RostraError('FORBIDDEN', `You need ${quote(permission)} on ${on}.`);
}

/** Throws unless the result is a yes. An anonymous caller has no result. */
export function requireAllowed(result: GuardResult | undefined, permission: string, on: string): void {
  if (!result?.allowed) throw refusal(result?.reason ?? 'ANONYMOUS', permission, on);
}
