import { errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey, type JWTVerifyOptions } from 'jose';
import { LRUCache } from 'lru-cache';
import { RostraError, quote } from '../../model/errors.js';
import { isObject } from '../../model/json.js';
import type { Identity } from '../../runtime/caller.js';
import { parseIdentity } from '../../runtime/identity.js';
import type { Runtime } from '../../runtime/runtime.js';
import { createRemoteKeySet } from './key-set.js';
import type { ServerSettings } from '../settings.js';

const PUBLIC_KEY_ALGORITHMS = 'RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519'.split(
  ' ',
);

/**
 * The tolerance for a provider's clock that runs ahead. `verify` checks the expiry again, with no tolerance.
 */
const SKEW_SECONDS = 5;
/** A provider can withdraw a key, so with a JWKS a cached token is verified again after this long. */
const RECHECK_MS = 60_000;
const MAX_CACHED_CHARACTERS = 8_000_000;
const MAX_EXPIRY = Date.UTC(9999, 0);

export function badToken(why: string): RostraError {
  return new RostraError('UNAUTHENTICATED', `The bearer token was refused: ${why}.`);
}

/** Verifies people's JWTs, and caches the valid ones. */
export class TokenVerifier {
  readonly #keys: JWTVerifyGetKey;
  readonly #options: JWTVerifyOptions;
  readonly #verified = new LRUCache<string, { identity: Identity; until: number }>({
    maxSize: MAX_CACHED_CHARACTERS,
    sizeCalculation: (_value, token) => 200 + token.length,
  });

  constructor(
    private readonly runtime: Runtime,
    private readonly settings: ServerSettings,
  ) {
    const { jwtSecret, jwksUrl } = settings;
    const secret = jwtSecret === undefined ? undefined : new TextEncoder().encode(jwtSecret);
    const remote = jwksUrl === undefined ? undefined : createRemoteKeySet(jwksUrl);
    // jose has checked the algorithm by now, so a public key is never used as a secret.
    this.#keys = (header, token) => (header.alg === 'HS256' ? secret! : remote!(header, token));
    this.#options = {
      algorithms: [...(secret ? ['HS256'] : []), ...(remote ? PUBLIC_KEY_ALGORITHMS : [])],
      issuer: settings.jwtIssuer,
      audience: settings.jwtAudience,
      requiredClaims: ['exp'],
      clockTolerance: SKEW_SECONDS,
    };
  }

  /**
   * Returns a valid token's identity. Throws `UNAUTHENTICATED`, or `UNAVAILABLE` if the keys cannot be
   * fetched.
   */
  async verify(token: string): Promise<Identity> {
    const now = this.runtime.now();
    const cached = this.#verified.get(token);
    if (cached && cached.until > now) return cached.identity;

    const identity = this.identityFromClaims(await this.#verifyClaims(token, now));
    const expiresAt = identity.expiresAt ?? 0;
    if (expiresAt <= now) throw badToken('it has expired');
    const until = this.settings.jwksUrl === undefined ? expiresAt : Math.min(expiresAt, now + RECHECK_MS);
    this.#verified.set(token, { identity, until });
    return identity;
  }

  /**
   * Returns the identity that the claims describe. They must already be verified, here or by a trusted
   * caller.
   */
  identityFromClaims(claims: Readonly<Record<string, unknown>>): Identity {
    const { jwtSubjectClaim, jwtSubjectType, jwtRolesClaim } = this.settings;
    const id = readClaim(claims, jwtSubjectClaim);
    if (typeof id !== 'string' && !Number.isSafeInteger(id))
      throw badToken(`its ${quote(jwtSubjectClaim)} claim is missing, or is neither text nor a safe integer`);
    const roles = jwtRolesClaim === undefined ? undefined : readClaim(claims, jwtRolesClaim);
    const { exp } = claims;
    try {
      return parseIdentity(this.runtime, {
        subject: `${jwtSubjectType}:${String(id)}`,
        claims,
        roles: roles == null ? undefined : [roles].flat(),
        expiresAt:
          typeof exp === 'number' ? new Date(Math.max(0, Math.min(exp * 1000, MAX_EXPIRY))) : undefined,
      });
    } catch (error) {
      throw error instanceof RostraError ? badToken(error.message.replace(/\.$/, '')) : error;
    }
  }

  async #verifyClaims(token: string, now: number): Promise<JWTPayload> {
    const options = { ...this.#options, currentDate: new Date(now) };
    try {
      return (await jwtVerify(token, this.#keys, options)).payload;
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw this.#translateError(error);
      // The token names no key, and the provider has several, as it does during a rotation.
      for await (const key of error) {
        try {
          return (await jwtVerify(token, key, options)).payload;
        } catch (next) {
          if (!(next instanceof errors.JWSSignatureVerificationFailed)) throw this.#translateError(next);
        }
      }
      throw badToken('its signature is wrong');
    }
  }

  #translateError(error: unknown): RostraError {
    if (error instanceof RostraError) return error;
    if (error instanceof errors.JWTExpired) return badToken('it has expired');
    if (error instanceof errors.JWTClaimValidationFailed) {
      const claim =
        { exp: 'expiry', iss: 'issuer', aud: 'audience', nbf: 'start' }[error.claim] ?? error.claim;
      if (error.reason === 'missing') return badToken(`it has no ${claim}`);
      return badToken(error.claim === 'nbf' ? 'it is not valid yet' : `its ${claim} is wrong`);
    }
    if (error instanceof errors.JOSEAlgNotAllowed) {
      return badToken(
        this.#options.algorithms?.length
          ? 'its algorithm is not accepted'
          : 'this server has neither ROSTRA_JWT_SECRET nor ROSTRA_JWKS_URL',
      );
    }
    if (error instanceof errors.JWSSignatureVerificationFailed) return badToken('its signature is wrong');
    if (error instanceof errors.JWKSNoMatchingKey) return badToken('the identity provider has no such key');
    return badToken('it is neither a valid JWT nor a known key');
  }
}

/**
 * Reads a claim by its whole name, or else as a dotted path. The whole name wins, because some names are
 * URLs.
 */
function readClaim(claims: Readonly<Record<string, unknown>>, name: string): unknown {
  if (Object.hasOwn(claims, name)) return claims[name];
  return name
    .split('.')
    .reduce<unknown>(
      (value, key) => (isObject(value) && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined),
      claims,
    );
}
