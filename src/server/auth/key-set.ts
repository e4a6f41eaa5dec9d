import { setTimeout as sleep } from 'node:timers/promises';
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { RostraError } from '../../model/errors.js';

/** Tokens with made-up key ids make the server ask the provider no more often than this. */
const COOLDOWN_MS = 1000;
/** A key that the provider has withdrawn is believed no longer than this. */
const MAX_AGE_MS = 300_000;
const TIMEOUT_MS = 3000;

/** The identity provider's keys. When they cannot be had, that is `UNAVAILABLE`, and no fault of the token. */
export function createRemoteKeySet(url: string): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(new URL(url), {
    cooldownDuration: COOLDOWN_MS,
    cacheMaxAge: MAX_AGE_MS,
    timeoutDuration: TIMEOUT_MS,
  });
  return async (header, token) => {
    const mayBeStale = keys.coolingDown;
    try {
      return await keys(header, token).catch(async (error: unknown) => {
        if (!(mayBeStale && error instanceof errors.JWKSNoMatchingKey)) throw error;
        // The key may be newer than the last fetch: its first tokens wait, rather than fail.
        await sleep(COOLDOWN_MS + 10);
        return keys(header, token);
      });
    } catch (cause) {
      if (cause instanceof errors.JWKSNoMatchingKey || cause instanceof errors.JWKSMultipleMatchingKeys)
        throw cause;
      throw new RostraError('UNAVAILABLE', "The identity provider's keys could not be fetched.", { cause });
    }
  };
}
