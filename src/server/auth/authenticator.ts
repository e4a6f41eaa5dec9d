import { timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Session } from '../../library/session.js';
import { RostraError, badInput } from '../../model/errors.js';
import { actFor } from '../../runtime/act-for.js';
import { API_KEY_PREFIX, findApiKey, hashApiKey } from '../../runtime/api-keys.js';
import { Caller, TRUSTED, type Identity } from '../../runtime/caller.js';
import type { Runtime } from '../../runtime/runtime.js';
import { isSuspendedEverywhere, tenantBySlug } from '../../runtime/request-checks.js';
import { RateLimiter } from '../limits/rate-limiter.js';
import type { ServerSettings } from '../settings.js';
import { TokenVerifier, badToken } from './token-verifier.js';

/** The parts of a request that authentication reads. A Fastify request has this shape. */
export interface IncomingRequest {
  readonly headers: IncomingHttpHeaders;
  readonly ip: string;
}

/** Says who sent a request. */
export interface Authentication {
  readonly kind: 'anonymous' | 'person' | 'service' | 'operator';
  /** Identifies the sender for rate limits, socket limits and logs. It holds no secret. */
  readonly callerId: string;
  readonly caller: Caller;
  /** Use it for this request only. It keeps the request's `readVersion`, so it may miss later writes. */
  readonly session: Session;
}

type VerifiedCredentials = Omit<Authentication, 'session'>;

const ANONYMOUS: Identity = { principals: null };

/**
 * Turns a request's headers into a caller. What it reads shares one `readVersion` with the request's
 * operation, so with a warm cache they cost one SQL statement together.
 */
export class Authenticator {
  readonly tokenVerifier: TokenVerifier;
  readonly #rateLimiter: RateLimiter;
  readonly #isAdminKey: (hash: string) => boolean;

  constructor(
    private readonly runtime: Runtime,
    settings: ServerSettings,
  ) {
    this.tokenVerifier = new TokenVerifier(runtime, settings);
    this.#rateLimiter = new RateLimiter(settings.limits);
    this.#isAdminKey = createSecretMatcher(settings.adminKey);
  }

  /**
   * Verifies the credentials, counts the request against its rate limit, refuses a suspended caller, and
   * chooses the tenant. A request with no credentials is anonymous.
   *
   * `actForOptions` holds the session options of the subject that a key acts for. If it is given, it also
   * chooses the tenant, in place of the tenant header.
   *
   * Throws `UNAUTHENTICATED` for bad credentials, `LIMIT_EXCEEDED` past the rate limit, `ACCOUNT_SUSPENDED`,
   * `FORBIDDEN` if the caller may not act for that subject, `BAD_USER_INPUT`, or `UNAVAILABLE`.
   */
  async authenticate(request: IncomingRequest, actForOptions?: unknown): Promise<Authentication> {
    const { kind, callerId, caller } = await this.verifyCredentials(request).catch((error: unknown) => {
      if (error instanceof RostraError && error.code === 'UNAUTHENTICATED')
        this.#rateLimiter.spend(identifyByAddress(request), 'rate');
      throw error;
    });
    this.#rateLimiter.spend(callerId, kind === 'service' || kind === 'operator' ? 'keyRate' : 'rate');
    const slug = readTenantSlug(request.headers);
    if (kind !== 'anonymous' && (await isSuspendedEverywhere(caller)))
      throw new RostraError('ACCOUNT_SUSPENDED', 'Your account is suspended.');
    if (actForOptions !== undefined) {
      const acting = await actFor(caller, actForOptions);
      return { kind, callerId, caller: acting, session: new Session(acting, true) };
    }
    const tenant = slug === undefined ? null : await tenantBySlug(caller, slug);
    const inTenant = tenant === null ? caller : caller.as({ ...caller.identity, tenant });
    return { kind, callerId, caller: inTenant, session: new Session(inTenant, true) };
  }

  /** Verifies only the credentials. It does not count against the caller's rate limit. */
  async verifyCredentials(request: IncomingRequest): Promise<VerifiedCredentials> {
    const { runtime } = this;
    const token = readBearerToken(request.headers);
    const anonymous = new Caller(runtime, ANONYMOUS);
    if (token === undefined)
      return { kind: 'anonymous', callerId: identifyByAddress(request), caller: anonymous };
    const hash = hashApiKey(token);
    if (this.#isAdminKey(hash))
      return { kind: 'operator', callerId: 'operator', caller: anonymous.as(TRUSTED) };
    if (token.startsWith(API_KEY_PREFIX)) {
      const key = await findApiKey(anonymous, hash);
      if (!key) throw badToken('the API key is unknown, revoked or expired');
      const identity = { principals: [{ ref: key.assignable }], expiresAt: key.until, isKey: true };
      return { kind: 'service', callerId: `key ${hash.slice(0, 16)}`, caller: anonymous.as(identity) };
    }
    const identity = await this.tokenVerifier.verify(token);
    return {
      kind: 'person',
      callerId: `person ${identity.principals?.[0]?.ref}`,
      caller: anonymous.as(identity),
    };
  }
}

/**
 * Returns a function that tests whether a hash is the secret's. It compares hashes in constant time, so its
 * timing reveals nothing about the secret, not even its length.
 */
export function createSecretMatcher(secret: string | undefined): (hash: string) => boolean {
  if (secret === undefined) return () => false;
  const own = Buffer.from(hashApiKey(secret));
  return (hash) => timingSafeEqual(Buffer.from(hash), own);
}

/**
 * Returns the bearer token, if any. A malformed header throws, because its sender did not mean to be
 * anonymous.
 */
export function readBearerToken({ authorization }: IncomingHttpHeaders): string | undefined {
  if (authorization === undefined || authorization === '') return undefined;
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (token === undefined)
    throw new RostraError(
      'UNAUTHENTICATED',
      'The Authorization header must be "Bearer", then a token or key.',
    );
  return token;
}

function identifyByAddress({ ip }: IncomingRequest): string {
  return `address ${ip}`;
}

/** Returns the slug in `X-Tenant` or `X-Account-Slug`. Throws `BAD_USER_INPUT` if the two differ. */
export function readTenantSlug(headers: IncomingHttpHeaders): string | undefined {
  const tenant = headers['x-tenant'] || undefined;
  const account = headers['x-account-slug'] || undefined;
  if (tenant !== undefined && account !== undefined && tenant !== account)
    throw badInput('X-Tenant and X-Account-Slug name different tenants.');
  return (tenant ?? account)?.toString();
}
