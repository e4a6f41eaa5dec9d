import { setTimeout as sleep } from 'node:timers/promises';
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { RostraError } from '../../model/errors.js';

/** The least time between two fetches, so that tokens with made-up key ids cannot flood the provider. */
const COOLDOWN_MS = 1000;
/**
 * How long fetched keys are cached. A key that the provider has withdrawn stays in the cache for up to this
 * long.
 */
const MAX_AGE_MS = 300_000;
const TIMEOUT_MS = 3000;

/**
 * Returns a function that finds a token's key in the identity provider's JWKS. If the keys cannot be fetched
 * it throws `UNAVAILABLE`, because the token may well be valid.
 */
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
        // The key may be newer than the last fetch, so wait for the cooldown to end and fetch again.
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
